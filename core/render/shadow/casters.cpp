#include "core/render/shadow/casters.hpp"

#include <algorithm>
#include <tuple>

#include "core/render/style.hpp"

namespace tessera {
namespace {

auto shadow_traits(const Material& m) {
  return std::tie(m.color.a, m.texture.picture, m.texture.filter, m.texture.wrap_u, m.texture.wrap_v,
                  m.texture.uses_second_uvs, m.texture.uv_transform, m.mapping, m.gaps, m.alpha, m.cutoff,
                  m.draw, m.ball_radius);
}

}  // namespace

Casters casters_of(const Snapshot& snapshot) {
  Casters casters;
  for (const Material& from : snapshot.materials) {
    const bool is_cut = from.texture && (from.gaps || !from.texture.picture->image().opaque);
    casters.materials.push_back(
        {.color = Color(1, 1, 1, from.color.a),
         .texture = is_cut ? from.texture : Texture(),
         .mapping = from.mapping,
         .gaps = from.gaps,
         .alpha = from.alpha,
         .cutoff = from.cutoff,
         .shading = Shading::kUnlit,
         .draw = from.draw == DrawStyle::kSolidWireframe ? DrawStyle::kSolid : from.draw,
         .ball_radius = from.ball_radius});
  }
  for (const Instance& instance : snapshot.instances) {
    const DrawStyle style = snapshot.materials[instance.material].draw;
    const bool has_body = style == DrawStyle::kBalls || is_drawn(*instance.mesh, MeshPart::kFaces, style);
    if (instance.layer == Layer::kWorld && has_body && !instance.mesh->bounds.empty())
      casters.instances.push_back(instance);
  }
  return casters;
}

bool cast_alike(const Casters& a, const Casters& b) {
  return std::equal(a.instances.begin(), a.instances.end(), b.instances.begin(), b.instances.end(),
                    [&](const Instance& from_a, const Instance& from_b) {
                      return from_a.mesh == from_b.mesh && from_a.to_world == from_b.to_world &&
                             shadow_traits(a.materials[from_a.material]) ==
                                 shadow_traits(b.materials[from_b.material]);
                    });
}

}  // namespace tessera
