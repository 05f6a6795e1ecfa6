#pragma once

#include "core/world/mesh.hpp"

namespace tessera {

enum class UvSet { kFirst, kSecond };

/// The mesh with smooth tangents that follow u, by the rules of MikkTSpace (Mikkelsen, "Simulation of
/// Wrinkled Surfaces Revisited"). Corners share a tangent if they agree in position, normal and uv, and in
/// whether their face mirrors the texture. A vertex that needs two is copied to the end of the list.
/// Where the uvs give no direction the tangent is zero. A mesh without a second set uses its first.
Mesh with_tangents(Mesh mesh, UvSet set);

}  // namespace tessera
