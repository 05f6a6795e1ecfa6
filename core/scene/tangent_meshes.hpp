#pragma once

#include <array>
#include <memory>

#include "core/base/derived.hpp"
#include "core/base/lazy.hpp"
#include "core/model/tangents.hpp"

namespace tessera {

/// Copies of a mesh with tangents, each made on first use. Other materials keep the mesh as it is.
class TangentMeshes {
 public:
  explicit TangentMeshes(const Mesh& mesh) : mesh_(mesh) {}

  const std::shared_ptr<const Mesh>& along(UvSet set) const {
    return copies_[static_cast<std::size_t>(set)].get(
        [&] { return std::make_shared<const Mesh>(with_tangents(mesh_, set)); });
  }

 private:
  const Mesh& mesh_;
  std::array<Lazy<std::shared_ptr<const Mesh>>, 2> copies_;
};

using TangentCache = DerivedCache<Mesh, TangentMeshes>;

}  // namespace tessera
