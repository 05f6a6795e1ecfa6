#pragma once

#include <optional>
#include <string>

#include "core/model/unit.hpp"
#include "core/scene/figures/sketch.hpp"

namespace tessera {

/// Three arrows round `centre`. `axes` are in the camera's space, and `size` is the lettering's.
void draw_axes(Sketch& sketch, const Mat3& axes, Vec2 centre, double size);

/// A dimension line beside the box for each axis that is not seen end-on.
void draw_dimensions(Sketch& sketch, const Projector& projector, const Box& box, const Mat4& to_world,
                     std::optional<Unit> unit, double size);

/// Such as " mm", or nothing.
inline std::string unit_suffix(std::optional<Unit> unit, std::string_view power = "") {
  return unit ? " " + std::string(word_for(*unit, kUnitWords)).append(power) : "";
}

}  // namespace tessera
