#include "core/model/3mf/atlas.hpp"

#include <algorithm>

#include "core/image/color.hpp"

namespace tessera::three_mf {

std::optional<std::array<Float2, 3>> Atlas::add(glm::ivec2 size, const std::function<Vec3(Vec3)>& color_at) {
  // The corners lie on texels' centres, with one more texel all round for the filter.
  const glm::ivec2 room = size + 3;
  if (next_.x + room.x > kSide) next_ = {0, bottom_};
  if (next_.y + room.y > kSide) return {};
  for (int y = 0; y < room.y; ++y) {
    for (int x = 0; x < room.x; ++x) {
      const Vec2 along = glm::clamp(Vec2(x - 1, y - 1) / Vec2(size), 0.0, 1.0);
      if (along.x + along.y > 1 + 1.0 / size.x + 1.0 / size.y + 1e-9) break;
      const Vec3 color = color_at({1 - along.x - along.y, along.x, along.y});
      std::uint8_t* texel = &image_.rgba[4 * (static_cast<std::size_t>(next_.y + y) * kSide + next_.x + x)];
      for (int c = 0; c < 3; ++c) texel[c] = linear_to_byte(color[c]);
    }
  }
  const auto uv = [first = Float2(next_) + 1.5F](int x, int y) {
    return (first + Float2(x, y)) / float{kSide};
  };
  bottom_ = std::max(bottom_, next_.y + room.y);
  next_.x += room.x;
  return std::array{uv(0, 0), uv(size.x, 0), uv(0, size.y)};
}

Texture Atlas::finish() && {
  image_.opaque = true;
  // Smaller levels would mix the patches.
  return {std::make_shared<const Picture>(std::move(image_)), Filter::kBilinear, Wrap::kClamp, Wrap::kClamp};
}

}  // namespace tessera::three_mf
