#include "core/shade/bound_material.hpp"

#include <algorithm>
#include <cmath>

#include "core/shade/fragment_batch.hpp"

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

bool have_same_taps(const Sampler& a, const Sampler& b) {
  const auto way_of = [](const Sampler& sampler) {
    const Texture& texture = *sampler.texture;
    return std::tuple(sampler.filter, texture.picture->image().width, texture.picture->image().height,
                      sampler.mipmap->level_count(), texture.wrap_u, texture.wrap_v, texture.uses_second_uvs,
                      texture.uv_transform, texture.magnifies_nearest);
  };
  return way_of(a) == way_of(b);
}

/// Of the maps that every shaded point of a pbr material reads.
void group_maps(BoundMaterial& bound) {
  std::vector<Slot> slots{Slot::kNormal, Slot::kMetallicRoughness, Slot::kOcclusion};
  if (bound.alpha != AlphaMode::kMask) slots.push_back(Slot::kColor);
  if (bound.material->emissive * bound.material->emissive_strength != Vec3(0))
    slots.push_back(Slot::kEmissive);
  static_assert(kMostGroupedMaps >= 5);
  std::erase_if(slots, [&](Slot slot) { return !bound[slot] || bound[slot].residue; });
  std::vector<Slot> members;
  for (const Slot leader : slots) {
    std::vector<Slot> alike = slots;
    std::erase_if(alike, [&](Slot slot) { return !have_same_taps(bound[leader], bound[slot]); });
    if (alike.size() > std::max<std::size_t>(members.size(), 1)) members = std::move(alike);
  }
  for (const Slot slot : members) {
    Sampler& sampler = bound.samplers[static_cast<std::size_t>(slot)];
    sampler.group_index = std::ranges::find(bound.group, sampler.mipmap.get()) - bound.group.begin();
    if (sampler.group_index == bound.group.size()) bound.group.push_back(sampler.mipmap.get());
    bound.group_leader = members.front();
  }
}

}  // namespace

BoundMaterial::BoundMaterial(const Material& from, bool is_deep)
    : material(&from),
      alpha(from.alpha == AlphaMode::kMask && from.cutoff <= 0 ? AlphaMode::kOpaque : from.alpha),
      gaps(from.gaps && from.mapping == Mapping::kForwardBilinear && from.textures[Slot::kColor]),
      lobes(lobes_of(from)) {
  if (from.textures.empty()) return;
  const auto bind = [&](const Texture& texture, Filter filter, TexelCoding::Kind kind, int cutoff = 0) {
    is_textured = true;
    uses_second_uvs |= texture.uses_second_uvs;
    const Picture& picture = *texture.picture;
    const auto mipmap = [&](TexelCoding::Bits bits) {
      return picture.mipmap({kind, filter >= Filter::kTrilinear, cutoff, bits});
    };
    const bool is_color = kind == TexelCoding::kColor || kind == TexelCoding::kOpaqueColor;
    if (!is_deep || !is_color || picture.image().low_bytes.empty())
      return Sampler{mipmap(TexelCoding::kHighBytes), &texture, filter};
    return Sampler{mipmap(TexelCoding::kRounded), &texture, filter, {}, mipmap(TexelCoding::kResidue)};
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
    const bool is_alpha = slot.slot == Slot::kMatte && !texture.picture->image().opaque;
    samplers[static_cast<std::size_t>(slot.slot)] =
        slot.slot == Slot::kColor
            ? bind_color(texture)
            : bind(texture, texture.filter, is_alpha ? TexelCoding::kAlphaData : slot.coding);
  }
  if (from.shading == Shading::kPbr) group_maps(*this);
}

}  // namespace tessera
