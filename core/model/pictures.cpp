#include "core/model/pictures.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/base/chunks.hpp"
#include "core/base/limits.hpp"
#include "core/base/system/path_text.hpp"
#include "core/image/codecs.hpp"
#include "core/image/stored_picture.hpp"
#include "core/model/readers.hpp"

namespace tessera {
namespace {

std::size_t texel_index(double place, int size, Wrap wrap) {
  if (wrap == Wrap::kMirror) place = 1 - std::abs(place - 2 * std::floor(place / 2) - 1);
  if (wrap != Wrap::kClamp) place -= std::floor(place);
  return place > 0 ? static_cast<std::size_t>(std::min(place * size, size - 1.0)) : 0;
}

/// From a place in `main` to the place in `other` that shows with it.
Mat3 uvs_between(const Texture& main, const Texture& other) {
  const bool alike = main.uv_transform == other.uv_transform || glm::determinant(main.uv_transform) == 0;
  return alike ? Mat3{1} : other.uv_transform * glm::inverse(main.uv_transform);
}

/// Room for the detail of both, but a texture that repeats often does not make the result huge.
Image merged_layout(const Texture& main, const Texture& other) {
  Image merged{.width = main.picture->image().width, .height = main.picture->image().height};
  if (!other) return merged;
  const auto finer = [](int side, int other_side, double repeats) {
    const double wanted = std::min(std::max(4096.0, 1.0 * other_side), other_side * repeats);
    return std::max(side, static_cast<int>(wanted));
  };
  const Mat3 to_other = uvs_between(main, other);
  merged.width = finer(merged.width, other.picture->image().width, glm::length(to_other[0]));
  merged.height = finer(merged.height, other.picture->image().height, glm::length(to_other[1]));
  return merged;
}

}  // namespace

std::optional<std::filesystem::path> find_picture(Assets& assets, const std::filesystem::path& referrer,
                                                  std::string_view name) {
  std::optional<std::filesystem::path> path = assets.find(referrer, name);
  if (!path) {
    assets.warnings().add(path_text(referrer),
                          fmt::format("cannot find the texture \"{}\"; drawing without it", name));
  }
  return path;
}

std::uint64_t claimed_texels(std::string_view bytes) { return claimed_pixels(bytes, limits::kTextureSide); }

void check_model_texels(const std::filesystem::path& model, std::uint64_t texels) {
  check_model_count(model, texels, limits::kModelTexels, "texels in its textures");
}

std::shared_ptr<const Picture> decode_picture(std::string_view bytes, const std::string& name,
                                              SimdLevel level, bool heeds_profile) {
  StoredPicture stored = decode_stored(bytes, name, limits::kTextureSide, level);
  return std::make_shared<const Picture>(std::move(stored.image),
                                         heeds_profile ? profile_of(stored.tags) : nullptr);
}

TexelBytes nearest_texel(const Texture& texture, Vec2 uv) {
  if (!texture) return {255, 255, 255, 255};
  const Image& image = texture.picture->image();
  const std::size_t at = 4 * (texel_index(uv.y, image.height, texture.wrap_v) * image.width +
                              texel_index(uv.x, image.width, texture.wrap_u));
  return {image.rgba[at], image.rgba[at + 1], image.rgba[at + 2], image.rgba[at + 3]};
}

Texture with_mask(const Texture& colors, const Texture& mask) {
  const bool by_brightness = mask.picture->image().opaque;
  return merge_textures(mask, colors, [&](TexelBytes cover, TexelBytes color) {
    color[3] = by_brightness ? (cover[0] + cover[1] + cover[2]) / 3 : cover[3];
    return color;
  });
}

Texture merge_textures(const Texture& main, const Texture& other,
                       const std::function<TexelBytes(TexelBytes, TexelBytes)>& merge) {
  const Mat3 to_other = uvs_between(main, other);
  Image merged = merged_layout(main, other);
  const std::size_t width = merged.width;
  merged.rgba.resize(4 * width * merged.height);
  for_chunks(merged.rgba.size() / 4, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      const Vec2 uv = (Vec2{i % width, i / width} + 0.5) / Vec2{merged.width, merged.height};
      const TexelBytes texel = merge(nearest_texel(main, uv), nearest_texel(other, to_other * Vec3{uv, 1}));
      std::copy(texel.begin(), texel.end(), &merged.rgba[4 * i]);
    }
  });
  merged.opaque = true;
  for (std::size_t i = 3; merged.opaque && i < merged.rgba.size(); i += 4)
    merged.opaque = merged.rgba[i] == 255;

  Texture result = main;
  result.picture =
      std::make_shared<const Picture>(std::move(merged), (other ? other : main).picture->profile());
  return result;
}

std::uint64_t merged_texels(const Texture& main, const Texture& other) {
  const Image layout = merged_layout(main, other);
  return static_cast<std::uint64_t>(layout.width) * layout.height;
}

}  // namespace tessera
