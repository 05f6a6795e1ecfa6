#pragma once

#include <array>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "core/trace/hierarchy.hpp"
#include "core/trace/ray.hpp"
#include "core/world/mesh.hpp"

namespace tessera {

/// A leaf's triangles, side by side. Spare places repeat the last.
struct alignas(32) LeafBlock {
  /// By corner, then axis.
  float corners[3][3][kTreeWidth];
  std::int32_t indices[kTreeWidth];
};

/// A hierarchy whose leaves are blocks of triangles.
struct TriangleTree {
  using Corners = std::array<Float3, 3>;

  TriangleTree() = default;
  TriangleTree(Hierarchy tree, const std::function<Corners(std::size_t)>& corners_of);

  std::vector<TreeNode> nodes;
  std::vector<LeafBlock> blocks;
};

/// The tree of one mesh, which serves all its instances in every frame. The mesh must outlive it.
struct MeshTree {
  explicit MeshTree(const Mesh& source);

  const Mesh& mesh;
  /// The power of two by which the tree's corners are multiplied. Near 1, their products cannot overflow.
  double scale = 1;
  /// Whether it lies in one plane.
  bool is_flat = false;
  TriangleTree triangles;
};

struct TreeInstance {
  /// Null for one that rays pass.
  const MeshTree* mesh = nullptr;
  Mat4 to_view{1};
  bool is_translucent = false;
};

/// All that rays can meet. Rays are in view space, but the tree lies along the world's axes, where the boxes
/// of floors and walls are thin.
struct SceneTree {
  struct Shape;
  /// `axes` turns view space to the world's axes. The meshes' trees must outlive this one. `earlier` is of
  /// the same instances from another eye, and saves sorting them again. Hits do not depend on it.
  SceneTree(std::span<const TreeInstance> instances, const Mat3& axes,
            std::shared_ptr<const Shape> earlier = nullptr);

  bool is_flat(std::int32_t instance) const { return traits[instance].is_flat; }

  struct Traits {
    bool is_flat = false;
    bool is_translucent = false;
  };
  /// An instance that rays enter by being moved into its mesh's space.
  struct Placed {
    FloatMat4 to_mesh;
    const TriangleTree* triangles;

    std::int32_t instance;
  };

  /// A placed instance, or one block of it. Where large instances lie within each other, as those of a room
  /// that is parted by material do, one tree over their blocks saves entering each of them.
  struct Leaf {
    std::int32_t placed;
    std::int32_t block;

    bool operator==(const Leaf&) const = default;
  };
  static constexpr std::int32_t kWhole = -1;

  /// The same, as rays read it. A whole instance has no block.
  struct PlacedBlock {
    const LeafBlock* block;
    std::int32_t placed;
  };
  struct Owner {
    std::int32_t instance;
    std::int32_t triangle;
    bool operator==(const Owner&) const = default;
  };
  /// What does not depend on the eye.
  struct Shape {
    std::vector<std::int32_t> placed;
    std::vector<Leaf> leaves;
    std::vector<Owner> owners;
    Hierarchy of_placed, of_copies;
  };

  glm::mat3 from_view;
  std::vector<Traits> traits;
  std::vector<TreeNode> nodes;
  std::vector<PlacedBlock> leaves;
  std::vector<Placed> placed;
  /// The triangles of other instances, copied into the tree's own space: those that are too few to be worth
  /// entering, and those squashed so flat that there is no way back to their mesh.
  TriangleTree copies;
  std::vector<Owner> owners;
  std::shared_ptr<const Shape> shape;
};

}  // namespace tessera
