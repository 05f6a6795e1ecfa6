#include "core/shade/bound_material.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

namespace tessera {

BoundMaterial::BoundMaterial(const Material& from)
    : material(&from),
      alpha(from.alpha == AlphaMode::kMask && from.cutoff <= 0 ? AlphaMode::kOpaque : from.alpha),
      gaps(from.gaps && from.mapping == Mapping::kForwardBilinear && from.texture) {
  std::vector<std::pair<Sampler*, TexelCoding>> wanted;
  const auto want = [&](Sampler& sampler, const Texture& texture, Filter filter, TexelCoding::Kind kind,
                        int cutoff = 0) {
    if (!texture) return;
    sampler.texture = &texture;
    sampler.filter = filter;
    wanted.push_back({&sampler, {kind, filter >= Filter::kTrilinear, cutoff}});
    is_textured = true;
    uses_second_uvs |= texture.uses_second_uvs;
  };

  Filter filter = gaps ? Filter::kNearest : from.texture.filter;
  if (alpha == AlphaMode::kMask && filter >= Filter::kTrilinear) {
    const double least_alpha = std::min(std::ceil(255 * from.cutoff / std::max(from.color.a, 1e-9)), 256.0);
    want(cutout, from.texture, filter, TexelCoding::kCutout, static_cast<int>(least_alpha));
    filter = Filter::kBilinear;
  }
  want(base, from.texture, filter,
       alpha == AlphaMode::kOpaque ? TexelCoding::kOpaqueColor : TexelCoding::kColor);
  if (from.shading != Shading::kUnlit) {
    want(emissive, from.emissive_texture, from.emissive_texture.filter, TexelCoding::kOpaqueColor);
    want(normal, from.normal_texture, from.normal_texture.filter, TexelCoding::kData);
    want(occlusion, from.occlusion_texture, from.occlusion_texture.filter, TexelCoding::kData);
  }
  if (from.shading == Shading::kPbr) {
    const Texture& texture = from.metallic_roughness_texture;
    want(metallic_roughness, texture, texture.filter, TexelCoding::kData);
  }
  for (const auto& [sampler, coding] : wanted) sampler->mipmap = sampler->texture->picture->mipmap(coding);
}

}  // namespace tessera
