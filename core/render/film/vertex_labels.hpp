#pragma once

#include "core/world/mesh.hpp"

namespace tessera {

/// A mesh labels its triangles. This finds the label of an edge or a point from its vertices.
class VertexLabels {
 public:
  explicit VertexLabels(const Mesh& mesh) : vertices_(mesh.vertices.size()) {
    for (std::size_t i = 0; i < mesh.labels.size(); ++i) {
      for (const std::uint32_t corner : mesh.triangles[i]) {
        Entry& vertex = vertices_[corner];
        if (!vertex.is_used) vertex = {mesh.labels[i], true, false};
        vertex.is_shared |= vertex.label != mesh.labels[i];
      }
    }
  }

  /// An end on the border between parts yields to one that is not.
  std::uint32_t of(std::uint32_t start, std::uint32_t end) const {
    return vertices_[vertices_[start].is_shared ? end : start].label;
  }

 private:
  struct Entry {
    std::uint32_t label = 0;
    bool is_used = false;
    bool is_shared = false;
  };

  std::vector<Entry> vertices_;
};

}  // namespace tessera
