#include "core/shade/bound_material.hpp"

#include <algorithm>
#include <cmath>

namespace tessera {
namespace {

Lobes lobes_of(const Material& material) {
  if (material.shading != Shading::kPbr) return {};
  const Material plain;
  return {.specular = material.ior != plain.ior || material.specular_strength != 1 ||
                      material.specular_color != Vec3(1) || material.textures[Slot::kSpecular] ||
                      material.textures[Slot::kSpecularColor],
          .clearcoat = material.clearcoat > 0,
          .sheen = material.sheen_color != Vec3(0),
          .iridescence = material.iridescence > 0,
          .anisotropy = material.anisotropy_strength > 0,
          .transmission = material.is_glass(),
          .solid = material.is_glass() && material.thickness > 0};
}

}  // namespace

BoundMaterial::BoundMaterial(const Material& from)
    : material(&from),
      alpha(from.alpha == AlphaMode::kMask && from.cutoff <= 0 ? AlphaMode::kOpaque : from.alpha),
      gaps(from.gaps && from.mapping == Mapping::kForwardBilinear && from.textures[Slot::kColor]),
      lobes(lobes_of(from)) {
  if (from.textures.empty()) return;
  const auto bind = [&](const Texture& texture, Filter filter, TexelCoding::Kind kind, int cutoff = 0) {
    is_textured = true;
    uses_second_uvs |= texture.uses_second_uvs;
    return Sampler{texture.picture->mipmap({kind, filter >= Filter::kTrilinear, cutoff}), &texture, filter};
  };
  const auto bind_color = [&](const Texture& texture) {
    Filter filter = gaps ? Filter::kNearest : texture.filter;
    if (alpha == AlphaMode::kMask && filter >= Filter::kTrilinear) {
      const double least_alpha = std::min(std::ceil(255 * from.cutoff / std::max(from.color.a, 1e-9)), 256.0);
      cutout = bind(texture, filter, TexelCoding::kCutout, static_cast<int>(least_alpha));
      filter = Filter::kBilinear;
    }
    return bind(texture, filter,
                alpha == AlphaMode::kOpaque ? TexelCoding::kOpaqueColor : TexelCoding::kColor);
  };
  samplers.resize(std::size(kTextureSlots));
  for (const TextureSlot& slot : kTextureSlots) {
    const Texture& texture = from.textures[slot.slot];
    // Flat and Gouraud shading bind the normal map too. Any texture changes where a fragment is shaded.
    if (!texture || from.shading < (slot.slot == Slot::kNormal ? Shading::kFlat : slot.needs)) continue;
    samplers[static_cast<std::size_t>(slot.slot)] =
        slot.slot == Slot::kColor ? bind_color(texture) : bind(texture, texture.filter, slot.coding);
  }
}

}  // namespace tessera
