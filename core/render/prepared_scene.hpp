#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <span>
#include <vector>

#include "core/path/emitters.hpp"
#include "core/render/mesh_lists.hpp"
#include "core/world/snapshot.hpp"

namespace tessera {

/// All that drawing needs and that no view changes. It outlasts subframes and frames for as long as the
/// instances and the materials stay as they are. Any thread may use it.
class PreparedScene {
 public:
  enum class Purpose { kZBuffer, kPainter, kShadow };

  /// The faces, the edges or the points of an instance, which become one draw.
  struct Piece {
    const Instance* instance;
    MeshPart part;
    const MeshLists* lists;
  };

  /// In a deep picture, 16-bit textures keep their bits.
  PreparedScene(std::span<const Instance> instances, std::span<const Material> materials, Purpose purpose,
                MeshCache& meshes, bool is_deep = false);

  static Purpose purpose_of(const Snapshot& snapshot) {
    return snapshot.image.visibility == Visibility::kPainter ? Purpose::kPainter : Purpose::kZBuffer;
  }

  bool is_of(const Snapshot& snapshot, bool is_deep) const;
  /// Whether the same meshes are in the same places, whatever they look like.
  bool is_placed_as(const Snapshot& snapshot) const;

  Purpose purpose() const { return purpose_; }
  std::span<const Piece> pieces() const { return pieces_; }
  std::uint32_t index_of(const Instance& instance) const {
    return static_cast<std::uint32_t>(&instance - instances_.data());
  }
  const BoundMaterial& material_of(const Instance& instance) const {
    const auto shaped = shaped_glass_.find(index_of(instance));
    return shaped != shaped_glass_.end() ? shaped->second : bound_[instance.material];
  }
  const TrianglePowers& triangle_powers() const { return triangle_powers_; }

  /// Of the last tree that rays needed. Null before the first.
  std::shared_ptr<const SceneTree::Shape> tree_shape() const;
  void keep_tree_shape(std::shared_ptr<const SceneTree::Shape> shape) const;

 private:
  std::vector<Instance> instances_;
  std::vector<Material> materials_;
  Purpose purpose_;
  bool is_deep_;
  std::vector<BoundMaterial> bound_;
  std::map<std::uint32_t, BoundMaterial> shaped_glass_;
  std::vector<Piece> pieces_;
  TrianglePowers triangle_powers_;
  mutable std::mutex mutex_;
  mutable std::shared_ptr<const SceneTree::Shape> tree_shape_;
};

/// Keeps the scene that was last prepared for a camera. Any thread may use it.
class PreparedSceneCache {
 public:
  std::shared_ptr<const PreparedScene> of(const Snapshot& snapshot, bool is_deep, MeshCache& meshes);

 private:
  std::mutex mutex_;
  std::shared_ptr<const PreparedScene> last_;
};

}  // namespace tessera
