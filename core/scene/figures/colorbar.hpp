#pragma once

#include <string_view>
#include <vector>

#include "core/scene/evaluate/color_map.hpp"
#include "core/scene/figures/sketch.hpp"

namespace tessera {

/// The multiples of 1, 2 or 5 times a power of ten between the two, of which there are three to eight.
std::vector<double> round_ticks(double low, double high);

/// An upright bar, which ends at `right` with its ticks and title. Returns where it starts.
double draw_colorbar(Sketch& sketch, const ColorMap& map, Vec2 range, std::string_view title, double right,
                     Vec2 picture, double size);

}  // namespace tessera
