#include "core/model/3mf/layers.hpp"

#include <algorithm>
#include <cmath>

#include "core/image/color.hpp"
#include "core/model/pictures.hpp"

namespace tessera::three_mf {
namespace {

bool has_ended(const Paint& paint, Vec2 uv) {
  const auto is_out = [&](int axis) { return paint.ends[axis] && std::abs(uv[axis] - 0.5) > 0.5 + 1e-6; };
  return is_out(0) || is_out(1);
}

/// In sRGB's own values, from 0 to 1.
Vec4 filtered_texel(const Texture& texture, Vec2 uv) {
  const auto at = [&](Vec2 place) {
    const TexelBytes texel = nearest_texel(texture, place);
    return Vec4(texel[0], texel[1], texel[2], texel[3]) / 255.0;
  };
  if (texture.filter == Filter::kNearest) return at(uv);
  const Vec2 size(texture.picture->image().width, texture.picture->image().height);
  const Vec2 first = glm::floor(uv * size - 0.5) + 0.5, share = uv * size - first;
  const auto row = [&](int y) {
    return glm::mix(at((first + Vec2(0, y)) / size), at((first + Vec2(1, y)) / size), share.x);
  };
  return glm::mix(row(0), row(1), share.y);
}

}  // namespace

const Texture& Flattener::texture_of(const Paint& paint) const {
  return std::as_const(materials_[paint.material].material.textures)[Slot::kColor];
}

// The materials extension has colours and texels interpolated in sRGB (1.3), and layers blended in linear
// light (5).
std::optional<Color> Flattener::color_of(const Layer& layer, Vec3 weights) const {
  const Paint& first = *layer[0];
  if (first.is_material) return Color(Vec3(materials_[first.material].material.color), 1);
  Vec4 coded(0);
  Vec2 uv(0);
  for (int k = 0; k < 3; ++k) {
    coded += weights[k] * Vec4(layer[k]->srgb);
    uv += weights[k] * Vec2(layer[k]->uv);
  }
  if (has_ended(first, uv)) return {};
  return color_from_srgb(
      glm::clamp(texture_of(first) ? filtered_texel(texture_of(first), uv) : coded, 0.0, 1.0));
}

Vec3 Flattener::blended(std::span<const Layer> layers, Vec3 bare, Vec3 weights) const {
  const Vec3 under = color_of(layers[0], weights).value_or(Color(bare, 1));
  // Over a material, the other layers are blended first, and then laid on it.
  const bool is_on_material = layers[0][0]->is_material;
  Color sum(under, is_on_material ? 0 : 1);
  for (std::size_t i = 1; i < layers.size(); ++i) {
    const std::optional<Color> top = color_of(layers[i], weights);
    if (!top) continue;
    const bool multiplies = layers[i][0]->multiplies;
    if (i == 1 && is_on_material) {
      sum = {Vec3(*top), multiplies ? 1 : top->a};
    } else {
      sum = multiplies ? sum * *top : glm::mix(sum, Color(Vec3(*top), 1), top->a);
    }
  }
  return is_on_material ? glm::mix(under, Vec3(sum), sum.a) : Vec3(sum);
}

std::array<Paint, 3> Flattener::flatten(std::array<const Paint*, 3> corners, const Paint* own,
                                        std::size_t triangles) {
  std::vector<Layer> layers;
  for (std::size_t i = 0; i < corners[0]->layers.size(); ++i)
    layers.push_back({&corners[0]->layers[i], &corners[1]->layers[i], &corners[2]->layers[i]});
  if (layers.empty()) layers.push_back(corners);
  const auto ends = [](const Layer& layer) {
    return std::ranges::any_of(layer, [](const Paint* paint) { return has_ended(*paint, paint->uv); });
  };
  // An opaque texture on top hides the rest.
  if (const Layer top = layers.back();
      texture_of(*top[0]) && texture_of(*top[0]).picture->image().opaque && !top[0]->multiplies && !ends(top))
    layers = {top};

  const double share = 1 / std::sqrt(static_cast<double>(triangles));
  Vec2 size(0);
  for (const Layer& layer : layers) {
    const Texture& texture = texture_of(*layer[0]);
    for (int k = 0; k < 2; ++k) {
      if (texture && (layers.size() > 1 || ends(layer))) {
        const Vec2 texels = Vec2(layer[k + 1]->uv - layer[0]->uv) *
                            Vec2(texture.picture->image().width, texture.picture->image().height);
        size[k] = std::max({size[k], 1.5 * glm::length(texels), std::min(1024 * share, 256.0)});
      }
      // Vertex colours blend in linear light, which shows only across a steep step on a large triangle.
      const Float4 step = glm::abs(layer[k + 1]->srgb - layer[0]->srgb);
      if (const double steepest = std::max({step.r, step.g, step.b, step.a});
          steepest > 0.1 && triangles < 100'000)
        size = glm::max(size, std::min(32 * steepest, 1024 * share));
    }
  }
  if (size == Vec2(0) && layers.size() == 1) return {*layers[0][0], *layers[0][1], *layers[0][2]};

  const Vec3 bare = own == nullptr ? plain_model_material(false).color
                                   : materials_[own->material].material.color * Color(own->color);
  const auto color_at = [&](Vec3 weights) { return blended(layers, bare, weights); };
  const glm::ivec2 texels =
      glm::clamp(glm::ceil(size), 1.0, std::clamp(4096 * share, 2.0, 1.0 * Atlas::kLongest));
  if (layers.size() == 1 && !texture_of(*layers[0][0])) return bake_gradient(layers[0], texels);
  if (size != Vec2(0)) return bake(texels, color_at);
  if (!white_) white_ = add_plain_material(package_, materials_, "", Color(1));
  std::array<Paint, 3> flat;
  for (int k = 0; k < 3; ++k) flat[k] = {*white_, Float4(color_at(Mat3(1)[k]), 1)};
  return flat;
}

/// Its colours stay at the vertices, where a scene's own material finds them too. The texture only darkens
/// their blend in linear light to that in sRGB.
std::array<Paint, 3> Flattener::bake_gradient(const Layer& colors, glm::ivec2 size) {
  std::array<Paint, 3> paints = bake(size, [&](Vec3 weights) {
    // Just inside, so that a black corner has a ratio too.
    weights = glm::max(weights, 1e-3);
    weights /= weights.x + weights.y + weights.z;
    const Vec3 linear =
        Mat3(Vec3(colors[0]->color), Vec3(colors[1]->color), Vec3(colors[2]->color)) * weights;
    return glm::min((Vec3(color_of(colors, weights).value_or(Color(1))) + 1e-9) / (linear + 1e-9), 1.0);
  });
  for (int k = 0; k < 3; ++k) paints[k].color = colors[k]->color;
  return paints;
}

std::array<Paint, 3> Flattener::bake(glm::ivec2 size, const std::function<Vec3(Vec3)>& color_at) {
  for (;; finish()) {
    if (!atlas_) {
      package_.spend(std::uint64_t{4} * Atlas::kSide * Atlas::kSide);
      atlas_.emplace();
      atlas_material_ = add_plain_material(package_, materials_, "", Color(1));
    }
    if (const auto uvs = atlas_->add(size, color_at)) {
      const auto corner = [&](int k) { return Paint{atlas_material_, Float4(1), (*uvs)[k]}; };
      return {corner(0), corner(1), corner(2)};
    }
  }
}

void Flattener::finish() {
  if (atlas_) materials_[atlas_material_].material.textures[Slot::kColor] = std::move(*atlas_).finish();
  atlas_.reset();
}

}  // namespace tessera::three_mf
