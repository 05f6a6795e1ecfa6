#include "core/render/ray_targets.hpp"

#include <algorithm>
#include <map>

namespace tessera {
namespace {

SceneTree tree_of(const DrawList& list) {
  std::vector<TreeInstance> instances(list.shadings().size());
  tbb::parallel_for(std::size_t{0}, instances.size(), [&](std::size_t i) {
    const DrawShading& surface = list.shadings()[i];
    if (takes_rays(surface))
      instances[i] = {
          &list.lists_of(i).tree(), list.to_view(i),
          surface.draw->translucent || surface.bound->lobes.transmission || surface.hidden_from.shadows};
  });
  SceneTree tree(instances, list.view().axes, list.scene()->tree_shape());
  list.scene()->keep_tree_shape(tree.shape);
  return tree;
}

/// How far a ray from the eye goes until it leaves the solid. Nothing if it meets its outside first, or
/// misses it.
std::optional<float> way_out_of(std::int32_t solid, Float3 direction, const DrawList& list,
                                const SceneTree& tree, const TraceKernels& kernels) {
  constexpr int kMostLayers = 64;
  float distance = 0;
  for (int layer = 0; layer < kMostLayers; ++layer) {
    const Ray ray{.origin = direction * distance, .direction = direction};
    Hit hit;
    kernels.find_hits(tree, {&ray, 1}, {&hit, 1});
    if (hit.instance == kNoInstance) break;
    distance = (distance + hit.distance) * 1.0001F;
    if (hit.instance != solid) continue;
    const DrawShading& surface = list.shadings()[solid];
    const auto corner = [&](int k) {
      return glm::mat3(surface.to_view) *
             surface.mesh->vertices[surface.mesh->triangles[hit.triangle][k]].position;
    };
    if (glm::dot(glm::cross(corner(1) - corner(0), corner(2) - corner(0)), direction) * surface.handedness >
        0)
      return distance;
    break;
  }
  return {};
}

bool any_overlap(std::vector<Box> boxes) {
  std::ranges::sort(boxes, {}, [](const Box& box) { return box.low.x; });
  for (std::size_t i = 0; i < boxes.size(); ++i) {
    for (std::size_t k = i + 1; k < boxes.size() && boxes[k].low.x <= boxes[i].high.x; ++k) {
      if (glm::all(glm::lessThanEqual(glm::max(boxes[i].low, boxes[k].low),
                                      glm::min(boxes[i].high, boxes[k].high))))
        return true;
    }
  }
  return false;
}

}  // namespace

RayTargets::RayTargets(const DrawList& list, const TraceKernels& kernels)
    : prepared(list.scene()), tree(tree_of(list)), emitters(list.shadings(), prepared->triangle_powers()) {
  std::vector<Box> boxes;
  std::multimap<float, std::int32_t, std::greater<>> by_way_out;
  for (std::int32_t i = 0; i < std::ssize(list.shadings()); ++i) {
    const DrawShading& surface = list.shadings()[i];
    if (!takes_rays(surface) || !surface.bound->lobes.solid) continue;
    const Mesh& mesh = *surface.mesh;
    const Box box = transform_box(Mat4(list.view().axes) * list.to_view(i),
                                  {mesh.bounds.low - mesh.origin, mesh.bounds.high - mesh.origin});
    if (std::isfinite(glm::length(box.size()))) boxes.push_back({box.low - 1e-5, box.high + 1e-5});
    if (list.view().lens.orthographic || !box_holds_eye(mesh, list.to_view(i))) continue;
    // Askew, so that it meets no edge of a tidy scene.
    const Float3 way(0.36F, 0.48F, -0.8F);
    if (const auto ahead = way_out_of(i, way, list, tree, kernels);
        ahead && way_out_of(i, -way, list, tree, kernels))
      by_way_out.emplace(*ahead, i);
  }
  for (const auto& [distance, solid] : by_way_out) around_eye.push_back(solid);
  solids_may_touch = any_overlap(std::move(boxes));
}

TracedScene RayTargets::scene(const DrawList& list, const Lighting& lighting, const Kernels& kernels) const {
  return {.tree = tree,
          .surfaces = list.shadings(),
          .emitters = emitters,
          .lighting = lighting,
          .trace = kernels.trace,
          .shading = kernels.shading,
          .unit = list.view().unit,
          .around_eye = around_eye,
          .solids_may_touch = solids_may_touch};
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

bool has_sun(std::span<const Sky> skies) {
  return std::ranges::any_of(skies, [](const Sky& sky) { return sky.importance->peak > 30; });
}

}  // namespace tessera
