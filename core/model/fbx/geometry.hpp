#pragma once

#include "core/model/deform.hpp"
#include "core/model/fbx/document.hpp"

namespace tessera::fbx {

/// What deforms a geometry.
struct DeformerObjects {
  /// Each binds some vertices to one joint.
  std::vector<const Object*> clusters;
  /// The shapes of all its blend channels in turn. Each may have a percentage for each of its points.
  std::vector<std::pair<const Object*, std::vector<double>>> shapes;
};

/// The faces of a "Mesh" geometry by the number of their material, or the strokes of a "Line". The faces take
/// the uvs that `uv_set` names, or else the first.
std::map<std::size_t, Primitive> read_geometry(const Document& document, const Object& geometry,
                                               const DeformerObjects& deformers, std::string_view uv_set);

}  // namespace tessera::fbx
