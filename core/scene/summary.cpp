#include "core/scene/summary.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "core/scene/evaluate/snapshot_at.hpp"
#include "core/scene/scene_data.hpp"

namespace tessera {
namespace {

void count_instance(const Instance& instance, SceneSummary& summary) {
  const Mesh& mesh = *instance.mesh;
  summary.meshes += 1;
  summary.vertices += std::ssize(mesh.vertices);
  summary.faces +=
      mesh.polygons.starts.empty() ? std::ssize(mesh.triangles) : std::ssize(mesh.polygons.starts) - 1;
  summary.triangles += std::ssize(mesh.triangles);
  summary.lines += std::ssize(mesh.lines);
  summary.points += std::ssize(mesh.points);
  if (instance.layer != Layer::kWorld) return;
  // A turned box is larger than what it holds, so the vertices are used while that is quick.
  if (summary.vertices > 20'000'000) return summary.bounds.add(transform_box(instance.to_world, mesh.bounds));
  for (const Vertex& vertex : mesh.vertices) {
    summary.bounds.add(transform_point(instance.to_world, mesh.origin + Vec3(vertex.position)));
  }
}

void list_materials(const SceneData& scene, const Snapshot& snapshot, SceneSummary& summary) {
  std::map<const Picture*, std::size_t> numbers;
  for (std::size_t i = 0; i < snapshot.materials.size() && !scene.materials[i].is_cap; ++i) {
    const Material& material = snapshot.materials[i];
    summary.materials.push_back({scene.materials[i].name, word_for(material.shading, kShadingWords),
                                 word_for(material.mapping, kMappingWords),
                                 word_for(material.draw, kDrawWords)});
    for (const TextureSlot& slot : kTextureSlots) {
      const Picture* picture = material.textures[slot.slot].picture.get();
      if (picture == nullptr) continue;
      const auto [entry, fresh] = numbers.emplace(picture, summary.textures.size());
      if (fresh)
        summary.textures.push_back(
            {picture->image().width, picture->image().height, picture->image().opaque});
      summary.materials.back().textures.emplace_back(slot.key, entry->second);
    }
  }
}

}  // namespace

SceneSummary Scene::summary() const {
  Warnings ignored;
  const Snapshot first = snapshot_without_figures(*data_, *camera_, 0, ignored);
  SceneSummary summary{.objects = std::ssize(data_->objects),
                       .lights = data_->lights || data_->model_light_count > 0 ? std::ssize(first.lights) : 0,
                       .ground = first.ground};
  for (const Instance& instance : first.instances) {
    if (!instance.is_decal) count_instance(instance, summary);
  }
  for (const SceneObject& object : data_->objects)
    summary.decals += object.content != kNoIndex ? std::ssize(data_->contents[object.content].decals) : 0;
  list_materials(*data_, first, summary);
  std::set<std::vector<std::string>> variant_lists;
  for (const std::shared_ptr<const Model>& used : models()) {
    const Model& model = *used;
    summary.cameras.insert(summary.cameras.end(), model.rest.cameras.begin(), model.rest.cameras.end());
    summary.clips.insert(summary.clips.end(), model.clips.begin(), model.clips.end());
    summary.model_lights += std::ssize(model.rest.lights);
    for (const std::string& name : model.scalars) {
      if (std::ranges::count(summary.scalars, name) == 0) summary.scalars.push_back(name);
    }
    // A file is read once for each variant that is used.
    if (variant_lists.insert(model.variants).second)
      summary.variants.insert(summary.variants.end(), model.variants.begin(), model.variants.end());
  }
  return summary;
}

}  // namespace tessera
