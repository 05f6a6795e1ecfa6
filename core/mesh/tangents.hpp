#pragma once

#include "core/base/derived.hpp"
#include "core/base/lazy.hpp"
#include "core/world/mesh.hpp"

namespace tessera {

enum class UvSet { kFirst, kSecond };

/// The mesh with smooth tangents that follow u, by the rules of MikkTSpace (Mikkelsen, "Simulation of
/// Wrinkled Surfaces Revisited"). Corners share a tangent if they agree in position, normal and uv, and in
/// whether their face mirrors the texture. A vertex that needs two is copied to the end of the list.
/// Where the uvs give no direction the tangent is zero. A mesh without a second set uses its first.
Mesh with_tangents(Mesh mesh, UvSet set);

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
