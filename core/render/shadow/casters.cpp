#include "core/render/shadow/casters.hpp"

#include <algorithm>

#include "core/render/style.hpp"
#include "core/shade/lighting.hpp"

namespace tessera {

Casters casters_of(const Snapshot& snapshot) {
  Casters casters;
  for (const Material& from : snapshot.materials) {
    const Texture& texture = from.textures[Slot::kColor];
    const bool is_cut = texture && (from.gaps || !texture.picture->image().opaque);
    casters.materials.push_back({.color = Color(1, 1, 1, from.color.a),
                                 .textures = is_cut ? Textures(Slot::kColor, texture) : Textures(),
                                 .mapping = from.mapping,
                                 .gaps = from.gaps,
                                 .alpha = from.alpha,
                                 .cutoff = from.cutoff,
                                 .shading = Shading::kUnlit,
                                 .draw = has_lines_over_faces(from.draw) ? DrawStyle::kSolid : from.draw,
                                 .ball_radius = from.ball_radius});
    if (const Texture& matte = from.textures[Slot::kMatte])
      casters.materials.back().textures[Slot::kMatte] = matte;
    if (!from.is_glass()) continue;
    Material& glass = casters.materials.back();
    if (from.alpha == AlphaMode::kOpaque)
      glass = {.shading = Shading::kUnlit, .draw = glass.draw, .ball_radius = from.ball_radius};
    if (from.alpha != AlphaMode::kMask)
      glass.color.a *= 1 - kPassingGlass * from.transmission *
                               (1 - from.metallic * !from.textures[Slot::kMetallicRoughness]);
  }
  for (const Instance& instance : snapshot.instances) {
    const DrawStyle style = snapshot.materials[instance.material].draw;
    const bool has_body = style == DrawStyle::kBalls || is_drawn(*instance.mesh, MeshPart::kFaces, style);
    if (instance.layer == Layer::kWorld && !instance.hidden_from.shadows && has_body &&
        !instance.mesh->bounds.empty())
      casters.instances.push_back(instance);
  }
  return casters;
}

bool cast_alike(const Casters& a, const Casters& b) {
  return std::equal(a.instances.begin(), a.instances.end(), b.instances.begin(), b.instances.end(),
                    [&](const Instance& from_a, const Instance& from_b) {
                      return from_a.mesh == from_b.mesh && from_a.to_world == from_b.to_world &&
                             from_a.opacity == from_b.opacity && from_a.fade_group == from_b.fade_group &&
                             a.materials[from_a.material] == b.materials[from_b.material];
                    });
}

}  // namespace tessera
