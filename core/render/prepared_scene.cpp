#include "core/render/prepared_scene.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>

#include "core/render/glass_shapes.hpp"
#include "core/render/style.hpp"

namespace tessera {

PreparedScene::PreparedScene(std::span<const Instance> instances, std::span<const Material> materials,
                             Purpose purpose, MeshCache& meshes, bool is_deep)
    : instances_(instances.begin(), instances.end()),
      materials_(materials.begin(), materials.end()),
      purpose_(purpose),
      is_deep_(is_deep),
      bound_(materials.size()) {
  const MeshLists* lists = nullptr;
  const Mesh* last_mesh = nullptr;
  pieces_.reserve(instances_.size());
  for (const Instance& instance : instances_) {
    // Lines and points are sized in pixels, so this would still leave a dot.
    if (Mat3(instance.to_world) == Mat3(0)) continue;
    if (instance.mesh.get() != last_mesh) lists = &meshes.of(instance.mesh);
    last_mesh = instance.mesh.get();
    const Material& material = materials_[instance.material];
    bound_[instance.material].material = &material;
    for (const MeshPart part : {MeshPart::kFaces, MeshPart::kEdges, MeshPart::kOutline, MeshPart::kLines,
                                MeshPart::kPoints, MeshPart::kVertices}) {
      const bool is_left_out = purpose == Purpose::kShadow && is_stroke(primitive_for(part, material.draw));
      if (is_drawn(*instance.mesh, part, material.draw) && !is_left_out)
        pieces_.push_back({&instance, part, lists});
    }
  }

  // The first frame builds the mipmaps here. Later ones find them made.
  tbb::parallel_for(std::size_t{0}, bound_.size(), [&](std::size_t i) {
    if (bound_[i].material != nullptr) bound_[i] = BoundMaterial(materials_[i], is_deep);
  });
  if (purpose != Purpose::kShadow) shaped_glass_ = shaped_glass(instances_, bound_);
}

bool PreparedScene::is_of(const Snapshot& snapshot, bool is_deep) const {
  return is_deep == is_deep_ && purpose_of(snapshot) == purpose_ && snapshot.instances == instances_ &&
         snapshot.materials == materials_;
}

bool PreparedScene::is_placed_as(const Snapshot& snapshot) const {
  return std::ranges::equal(snapshot.instances, instances_, [](const Instance& a, const Instance& b) {
    return a.mesh == b.mesh && a.to_world == b.to_world;
  });
}

std::shared_ptr<const SceneTree::Shape> PreparedScene::tree_shape() const {
  const std::scoped_lock lock(mutex_);
  return tree_shape_;
}

void PreparedScene::keep_tree_shape(std::shared_ptr<const SceneTree::Shape> shape) const {
  const std::scoped_lock lock(mutex_);
  tree_shape_ = std::move(shape);
}

std::shared_ptr<const PreparedScene> PreparedSceneCache::of(const Snapshot& snapshot, bool is_deep,
                                                            MeshCache& meshes) {
  std::unique_lock lock(mutex_);
  std::shared_ptr<const PreparedScene> scene = last_;
  lock.unlock();
  if (scene && scene->is_of(snapshot, is_deep)) return scene;
  auto shape = scene && scene->is_placed_as(snapshot) ? scene->tree_shape() : nullptr;
  // The old one goes first, and with it what was derived from an earlier frame's poses.
  lock.lock();
  if (last_ == scene) last_ = nullptr;
  lock.unlock();
  scene = nullptr;
  meshes.sweep();
  scene = std::make_shared<const PreparedScene>(snapshot.instances, snapshot.materials,
                                                PreparedScene::purpose_of(snapshot), meshes, is_deep);
  scene->keep_tree_shape(std::move(shape));
  lock.lock();
  return last_ = scene;
}

}  // namespace tessera
