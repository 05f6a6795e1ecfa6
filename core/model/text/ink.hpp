#pragma once

#include <span>

#include "core/model/text/font.hpp"

namespace tessera {

/// The area that some contours enclose, with no overlaps.
struct Ink {
  /// Its rims, with the ink on their left.
  std::vector<Contour> rims;
  /// One counter-clockwise outline for each piece. It reaches each of its holes along a slit.
  std::vector<Contour> faces;
};

/// By the non-zero winding rule. Its rims then move outwards by `growth` ems.
/// `is_long` chooses the way whose time grows only linearly with a run's length.
Ink ink_of(std::span<const Contour> contours, double growth = 0, bool is_long = false);

}  // namespace tessera
