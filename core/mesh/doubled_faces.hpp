#pragma once

#include <vector>

#include "core/world/mesh.hpp"

namespace tessera {

/// For each face, whether another has the same corners in the opposite order. SketchUp writes the two sides
/// of a face so. Empty if none has.
std::vector<bool> find_doubled_faces(const Mesh& mesh);

}  // namespace tessera
