#pragma once

#include <array>
#include <memory>
#include <vector>

#include "core/base/derived.hpp"
#include "core/base/lazy.hpp"
#include "core/raster/clusters.hpp"
#include "core/render/mesh_edges.hpp"
#include "core/trace/tree.hpp"

namespace tessera {

/// The things in a mesh that can be drawn. The last depends on the view, so `MeshLists` has no list of it.
enum class MeshPart { kFaces, kEdges, kLines, kPoints, kVertices, kOutline };

/// For the painter's order: the centre of the triangle that each line of an outline lies on.
std::vector<Float3> centres_of(const Mesh& mesh, std::span<const Triangle> lines);

/// One of those as triples of vertices, in the form that `Primitive` describes.
class PrimitiveList {
 public:
  PrimitiveList(const Mesh& mesh, MeshPart part);
  PrimitiveList(const Mesh& mesh, std::vector<Triangle> primitives)
      : derived_(std::move(primitives)), primitives_(derived_), clusters_(mesh.vertices, primitives_) {}

  std::span<const Triangle> primitives() const { return primitives_; }
  const Clusters& clusters() const { return clusters_; }

 private:
  std::vector<Triangle> derived_;
  std::span<const Triangle> primitives_;
  Clusters clusters_;
};

/// What the renderer derives from a mesh, each on first use.
class MeshLists {
 public:
  explicit MeshLists(const Mesh& mesh) : mesh_(mesh) {}

  const PrimitiveList& list(MeshPart part) const;
  /// For each triangle or edge, the mean of its face's corners. For each line, its middle.
  const std::vector<Float3>& centres(MeshPart part) const;
  const MeshEdges& edges() const {
    return edges_.get([&] { return MeshEdges(mesh_); });
  }
  const MeshTree& tree() const {
    return tree_.get([&] { return MeshTree(mesh_); });
  }

 private:
  const Mesh& mesh_;
  std::array<Lazy<PrimitiveList>, 5> lists_;
  std::array<Lazy<std::vector<Float3>>, 3> centres_;
  Lazy<MeshEdges> edges_;
  Lazy<MeshTree> tree_;
};

/// Shares the lists of a mesh between its instances and between frames.
using MeshCache = DerivedCache<Mesh, MeshLists>;

}  // namespace tessera
