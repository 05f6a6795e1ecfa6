#pragma once

#include <NCollection_DataMap.hxx>
#include <Poly_Triangulation.hxx>
#include <TopTools_ShapeMapHasher.hxx>
#include <TopoDS_Face.hxx>

#include "cad/mesh.hpp"

namespace tessera::cad {

/// Takes the triangles off the meshed faces of one body, so that they meet at identical positions.
class PatchMaker {
 public:
  /// Empty if the face has no triangles.
  Patch patch_of(const TopoDS_Face& face);

 private:
  void share_edges(const TopoDS_Face& face, const Handle(Poly_Triangulation) & triangulation,
                   const TopLoc_Location& location, std::vector<Float3>& positions);

  /// The points of each edge, as the first of its faces had them.
  NCollection_DataMap<TopoDS_Shape, std::vector<Float3>, TopTools_ShapeMapHasher> edges_;
};

}  // namespace tessera::cad
