#pragma once

#include <array>
#include <memory>
#include <string>

#include "core/math/vec.hpp"
#include "tessera/image.hpp"

namespace tessera {

/// How a file says that its values are to be read: by an ICC profile, or by the four bytes of PNG's cICP.
struct ColorTags {
  std::string icc;
  std::string cicp;
  /// Whether a PNG's gAMA says that its values are light itself. The other two come first.
  bool is_linear = false;
};

/// An RGB colour space that is made of a curve for each channel and a matrix, as those of cameras and
/// screens are.
struct ColorProfile {
  /// The light of each 8-bit level.
  std::array<std::array<double, 256>, 3> curves;
  /// From its light to that of sRGB.
  Mat3 to_srgb{1};
};

/// Null for sRGB in any of its many profiles, with any curve but a straight or a narrow one, and for tags
/// that are damaged or of another kind.
std::shared_ptr<const ColorProfile> profile_of(const ColorTags& tags);

/// A null profile is sRGB. Colours that `to` cannot hold are clipped. A change leaves 8 bits.
Image converted(Image image, const ColorProfile* from, const ColorProfile* to = nullptr);

/// To sRGB, for a picture of 16 bits, which it keeps.
Image converted_deep(Image image, const ColorProfile& from);

}  // namespace tessera
