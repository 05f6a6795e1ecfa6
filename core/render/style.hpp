#pragma once

#include "core/render/mesh_lists.hpp"
#include "core/shade/draw_shading.hpp"
#include "core/world/snapshot.hpp"

// What a material makes of each part of a mesh.
namespace tessera {

bool is_drawn(const Mesh& mesh, MeshPart part, DrawStyle style);

Primitive primitive_for(MeshPart part, DrawStyle style);

/// Sets all that depends on the material rather than on the view.
void apply_style(const Instance& instance, MeshPart part, const BoundMaterial& bound, Draw& draw,
                 DrawShading& surface);

}  // namespace tessera
