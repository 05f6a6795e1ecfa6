#pragma once

#include <memory>

#include "core/base/word_table.hpp"
#include "core/image/picture.hpp"
#include "core/math/elementary.hpp"
#include "core/math/vec.hpp"

namespace tessera {

enum class Filter { kNearest, kBilinear, kTrilinear, kAnisotropic };
inline constexpr Word<Filter> kFilterWords[] = {{Filter::kNearest, "nearest"},
                                                {Filter::kBilinear, "bilinear"},
                                                {Filter::kTrilinear, "trilinear"},
                                                {Filter::kAnisotropic, "anisotropic"}};

enum class Wrap { kAuto, kRepeat, kClamp, kMirror };
inline constexpr Word<Wrap> kWrapWords[] = {
    {Wrap::kAuto, "auto"}, {Wrap::kRepeat, "repeat"}, {Wrap::kClamp, "clamp"}, {Wrap::kMirror, "mirror"}};

/// A picture and the way to sample it.
struct Texture {
  /// Null where a material has no such texture.
  std::shared_ptr<const Picture> picture;
  Filter filter = Filter::kAnisotropic;
  Wrap wrap_u = Wrap::kAuto;
  Wrap wrap_v = Wrap::kAuto;
  bool uses_second_uvs = false;
  /// The point sampled is `uv_transform * (u, v, 1)`.
  Mat3 uv_transform{1};
  /// Whether texels that are larger than a pixel show as squares, whatever the filter.
  bool magnifies_nearest = false;

  explicit operator bool() const { return picture != nullptr; }
  bool operator==(const Texture&) const = default;
};

/// As KHR_texture_transform: scales, then turns counter-clockwise as seen in the picture, then moves.
inline Mat3 texture_transform(Vec2 scale, double degrees, Vec2 offset) {
  const double cosine = exact::cos_degrees(degrees), sine = exact::sin_degrees(degrees);
  return {scale.x * Vec3{cosine, -sine, 0}, scale.y * Vec3{sine, cosine, 0}, Vec3{offset, 1}};
}

}  // namespace tessera
