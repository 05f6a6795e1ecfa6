#pragma once

#include <span>
#include <vector>

#include "core/model/obj/statements.hpp"

namespace tessera::obj {

/// Moves the chunks' geometry into one finished mesh, so that normals are smooth and edges meet where
/// materials change. A file of nothing but vertices is a point cloud.
Mesh join_chunks(Statements& statements, Crease crease);

/// The elements from `begin` up to `end`.
struct ElementRange {
  ElementCounts begin;
  ElementCounts end;
};

/// Makes a mesh of each list of ranges, with only the vertices that it uses. Together they cover `whole`.
std::vector<Mesh> split_mesh(Mesh whole, std::span<const std::vector<ElementRange>> parts);

}  // namespace tessera::obj
