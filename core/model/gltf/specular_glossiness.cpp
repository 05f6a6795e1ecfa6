#include <algorithm>
#include <cmath>

#include "core/model/gltf/materials.hpp"
#include "core/model/pictures.hpp"

namespace tessera::gltf {
namespace {

/// The share of light that a non-metal reflects head on.
constexpr double kDielectricReflectance = 0.04;

struct MetalMix {
  Vec3 base;
  double metallic = 0;
};

double perceived_brightness(Vec3 color) {
  return std::sqrt(glm::dot(color * color, Vec3{0.299, 0.587, 0.114}));
}

/// With r the dielectric reflectance and m the metallic share, the two models agree where
///     diffuse · (1 - most specular) = base · (1 - r) · (1 - m)   and   specular = r · (1 - m) + base · m.
/// Eliminating the base colour's brightness leaves a quadratic in m.
MetalMix metal_mix(Vec3 diffuse, Vec3 specular) {
  constexpr double r = kDielectricReflectance;
  const Vec3 scattered = diffuse * (1 - std::max({specular.r, specular.g, specular.b})) / (1 - r);
  const double shine = perceived_brightness(specular);
  const double b = perceived_brightness(scattered) + shine - 2 * r;
  const double m = shine <= r ? 0 : std::min((std::sqrt(b * b + 4 * r * (shine - r)) - b) / (2 * r), 1.0);
  const Vec3 from_diffuse = scattered / std::max(1 - m, 1e-6);
  const Vec3 from_specular = (specular - r * (1 - m)) / std::max(m, 1e-6);
  return {glm::clamp(glm::mix(from_diffuse, from_specular, m * m), 0.0, 1.0), m};
}

Vec3 light_of(TexelBytes texel) {
  return {byte_to_linear(texel[0]), byte_to_linear(texel[1]), byte_to_linear(texel[2])};
}

std::uint8_t level_of(double share) { return static_cast<std::uint8_t>(std::lround(255 * share)); }

}  // namespace

void convert_specular_glossiness(const SpecularGlossiness& old, Material& material) {
  if (!old.specular_texture) {
    const MetalMix mix = metal_mix(old.diffuse, old.specular);
    material.color = {mix.base, old.diffuse.a};
    material.textures[Slot::kColor] = old.diffuse_texture;
    material.metallic = mix.metallic;
    material.roughness = 1 - old.glossiness;
    return;
  }
  const auto mix_at = [&](TexelBytes diffuse, TexelBytes specular) {
    return metal_mix(Vec3(old.diffuse) * light_of(diffuse), old.specular * light_of(specular));
  };
  const auto base_at = [&](TexelBytes diffuse, TexelBytes specular) {
    const Vec3 base = mix_at(diffuse, specular).base;
    return TexelBytes{linear_to_byte(base.r), linear_to_byte(base.g), linear_to_byte(base.b), diffuse[3]};
  };
  material.color = {1, 1, 1, old.diffuse.a};
  material.metallic = material.roughness = 1;
  material.textures[Slot::kColor] =
      old.diffuse_texture
          ? merge_textures(old.diffuse_texture, old.specular_texture, base_at)
          : merge_textures(old.specular_texture, {},
                           [&](TexelBytes specular, TexelBytes white) { return base_at(white, specular); });
  material.textures[Slot::kMetallicRoughness] =
      merge_textures(old.specular_texture, old.diffuse_texture, [&](TexelBytes specular, TexelBytes diffuse) {
        return TexelBytes{255, level_of(1 - old.glossiness * specular[3] / 255),
                          level_of(mix_at(diffuse, specular).metallic), 255};
      });
}

}  // namespace tessera::gltf
