#pragma once

#include <array>
#include <functional>
#include <optional>

#include "core/world/texture.hpp"

namespace tessera::three_mf {

/// A picture in which each of many triangles has a patch of its own.
class Atlas {
 public:
  static constexpr int kSide = 2048;
  /// The most texels along a triangle's side.
  static constexpr int kLongest = kSide - 3;

  /// `size` counts the texels from the first corner to the other two. `color_at` takes the corners' weights,
  /// and gives linear light. Returns their uvs, or nothing if there is no room.
  std::optional<std::array<Float2, 3>> add(glm::ivec2 size, const std::function<Vec3(Vec3)>& color_at);

  Texture finish() &&;

 private:
  Image image_{
      .width = kSide, .height = kSide, .rgba = decltype(Image::rgba)(std::size_t{4} * kSide * kSide, 255)};
  /// Patches stand in rows. This is where the next one goes, and where its row ends so far.
  glm::ivec2 next_{0};
  int bottom_ = 0;
};

}  // namespace tessera::three_mf
