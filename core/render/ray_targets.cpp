#include "core/render/ray_targets.hpp"

#include <algorithm>

namespace tessera {
namespace {

SceneTree tree_of(const DrawList& list) {
  std::vector<TreeInstance> instances(list.shadings().size());
  tbb::parallel_for(std::size_t{0}, instances.size(), [&](std::size_t i) {
    const DrawShading& surface = list.shadings()[i];
    if (takes_rays(surface))
      instances[i] = {&list.lists_of(i).tree(), list.to_view(i),
                      surface.draw->translucent || surface.bound->lobes.transmission};
  });
  SceneTree tree(instances, list.view().axes, list.scene()->tree_shape());
  list.scene()->keep_tree_shape(tree.shape);
  return tree;
}

}  // namespace

RayTargets::RayTargets(const DrawList& list)
    : prepared(list.scene()), tree(tree_of(list)), emitters(list.shadings(), prepared->triangle_powers()) {}

TracedScene RayTargets::scene(const DrawList& list, const Lighting& lighting, const Kernels& kernels) const {
  return {.tree = tree,
          .surfaces = list.shadings(),
          .emitters = emitters,
          .lighting = lighting,
          .trace = kernels.trace,
          .shading = kernels.shading,
          .unit = list.view().unit};
}

bool needs_paths(const Snapshot& snapshot) {
  return snapshot.image.lighting == LightingMethod::kTraced ||
         (std::ranges::any_of(snapshot.materials, &Material::is_glass) &&
          std::ranges::any_of(snapshot.instances, [&](const Instance& instance) {
            return snapshot.materials[instance.material].is_glass();
          }));
}

std::vector<Sky> skies_of(const Lighting& lighting, RenderContext& context) {
  std::vector<Sky> skies;
  const auto add = [&](const Environment& environment) {
    if (environment.power == Float3(0)) return;
    const bool is_studio = environment.panorama == nullptr;
    const PanoramaMaps& maps = is_studio ? context.panoramas().of(context.studio()) : *environment.maps;
    skies.push_back({environment.power, environment.from_view,
                     is_studio ? context.studio().get() : environment.panorama, &maps.importance()});
  };
  add({.power = lighting.studio});
  for (const Environment& environment : lighting.environments) add(environment);
  return skies;
}

}  // namespace tessera
