#pragma once

#include <memory>

#include "core/image/picture.hpp"
#include "core/math/vec.hpp"

namespace tessera {

enum class Filter { kNearest, kBilinear, kTrilinear, kAnisotropic };
enum class Wrap { kAuto, kRepeat, kClamp, kMirror };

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
};

}  // namespace tessera
