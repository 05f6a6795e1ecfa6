#include "core/scene/evaluate/successors.hpp"

#include <map>
#include <tuple>

namespace tessera {

Successors successors_of(const SceneData& scene, const Snapshot& now, const Snapshot& next) {
  using Identity = std::tuple<std::uint32_t, std::uint32_t, std::uint32_t>;
  const auto identity_of = [&](const Instance& instance) {
    // Figures make their materials as they go.
    return Identity(instance.object, instance.part,
                    std::min<std::uint32_t>(instance.material, scene.materials.size()));
  };
  // Those of one identity stay in their order.
  std::multimap<Identity, const Instance*> later;
  for (const Instance& instance : next.instances) later.emplace(identity_of(instance), &instance);

  Successors successors{Projector::of(now), Projector::of(next)};
  for (const Instance& instance : now.instances) {
    Successors::Of& of =
        successors.instances.emplace_back(Successors::Of{.mesh = instance.mesh,
                                                         .to_world = instance.to_world,
                                                         .is_on_screen = instance.layer != Layer::kWorld});
    const auto found = later.lower_bound(identity_of(instance));
    if (found == later.end() || found->first != identity_of(instance)) continue;
    const Instance& after = *found->second;
    later.erase(found);
    const SceneObject& object = scene.objects[instance.object];
    if (object.content == kNoIndex || object.jumps || scene.contents[object.content].sequence) continue;
    of.next_to_world = after.to_world;
    // A mesh that differs though its content does not has only been cut in another place.
    const Content& content = scene.contents[object.content];
    const bool deforms = content.animated() || content.arrow != Arrow::kNone;
    const bool is_alike = after.mesh->triangles.size() == instance.mesh->triangles.size() &&
                          after.mesh->lines.size() == instance.mesh->lines.size() &&
                          after.mesh->points.size() == instance.mesh->points.size();
    of.next_mesh = !deforms ? instance.mesh : is_alike ? after.mesh : nullptr;
  }
  return successors;
}

}  // namespace tessera
