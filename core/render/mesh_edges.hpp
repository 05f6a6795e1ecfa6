#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/world/mesh.hpp"

namespace tessera {

struct OutlineEdges {
  /// In the form that `Primitive` describes.
  std::vector<Triangle> lines;
  /// For each, whether its faces form a groove.
  std::vector<bool> is_concave;
};

/// The edges of a mesh that an outline may follow: all but those within a flat face.
class MeshEdges {
 public:
  explicit MeshEdges(const Mesh& mesh);

  /// The borders, the edges that bend by more than `crease` degrees, and the silhouette: the edges between a
  /// face that is turned to the eye and one that is turned away. `eye` is among the mesh's positions, and has
  /// a fourth coordinate of 0 if it is infinitely far. The lines are as `Primitive` describes them, and
  /// `keeps_front` says which of its faces stands for an edge that has both kinds.
  OutlineEdges outline(Vec4 eye, double crease, bool keeps_front) const;

 private:
  struct Edge {
    /// Its side of each face, as three times the triangle plus the corner at which it starts.
    std::array<std::uint32_t, 2> sides;
    /// Of the angle by which it bends. -1 for a border.
    float cosine;
    /// Whether one face is wound against the other, so that their normals point to opposite sides.
    bool is_twisted;
  };

  std::optional<Edge> edge_at(std::uint32_t side, std::span<const Segment> sides,
                              std::span<const std::uint32_t> links) const;

  const Mesh& mesh_;
  /// For each triangle. Zero if it has no area.
  std::vector<Float3> normals_;
  /// In the chunks in which they were found.
  std::vector<std::vector<Edge>> edges_;
};

}  // namespace tessera
