#pragma once

#include <Interface_Graph.hxx>

namespace tessera::cad {

/// Open CASCADE recurses through assemblies and visits every instance. So these fail, before it begins, if an
/// assembly holds itself or is over the limits.
void check_step_structure(const Interface_Graph& graph);
void check_iges_structure(const Interface_Graph& graph);

/// Fail if the number is over its limit.
void check_depth(int depth);
void check_nodes(std::size_t count);

}  // namespace tessera::cad
