#include "cad/patches.hpp"

#include <BRep_Tool.hxx>
#include <GeomAdaptor_Surface.hxx>
#include <Poly_PolygonOnTriangulation.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Edge.hxx>
#include <TopoDS_Vertex.hxx>
#include <algorithm>
#include <cmath>

namespace tessera::cad {
namespace {

/// Adding zero turns -0 into 0, which has other bits.
Float3 narrowed(const gp_XYZ& p) {
  return {static_cast<float>(p.X()) + 0.0F, static_cast<float>(p.Y()) + 0.0F,
          static_cast<float>(p.Z()) + 0.0F};
}

/// The normals of a face's surface, before the face's placement and orientation.
class Normals {
 public:
  Normals(const TopoDS_Face& face, const Poly_Triangulation& triangulation) : triangulation_(triangulation) {
    TopLoc_Location location;
    const Handle(Geom_Surface)& surface = BRep_Tool::Surface(face, location);
    if (surface && triangulation.HasUVNodes()) surface_.emplace(surface);
  }

  gp_Vec at(int node, const Poly_Triangle& triangle) const {
    if (surface_) {
      gp_XY middle;
      for (int i = 1; i <= 3; ++i) middle += triangulation_.UVNode(triangle(i)).XY() / 3;
      const gp_XY uv = triangulation_.UVNode(node).XY();
      // A pole or a tip has no normal, so it takes that of a point just inside the triangle.
      for (const double share : {0.0, 1e-3, 1.0}) {
        const gp_XY near = uv + (middle - uv) * share;
        gp_Pnt point;
        gp_Vec du, dv;
        surface_->D1(near.X(), near.Y(), point, du, dv);
        const gp_Vec normal = du.Crossed(dv);
        const double length = normal.Magnitude();
        if (length > 1e-7 * (du.SquareMagnitude() + dv.SquareMagnitude())) return normal / length;
      }
    }
    const gp_Pnt first = triangulation_.Node(triangle(1));
    const gp_Vec flat =
        gp_Vec(first, triangulation_.Node(triangle(2))).Crossed({first, triangulation_.Node(triangle(3))});
    return flat.Magnitude() > 0 ? flat / flat.Magnitude() : gp_Vec(0, 0, 1);
  }

 private:
  const Poly_Triangulation& triangulation_;
  std::optional<GeomAdaptor_Surface> surface_;
};

}  // namespace

void PatchMaker::share_edges(const TopoDS_Face& face, const Handle(Poly_Triangulation) & triangulation,
                             const TopLoc_Location& location, std::vector<Float3>& positions) {
  for (TopExp_Explorer edges(face, TopAbs_EDGE); edges.More(); edges.Next()) {
    const TopoDS_Edge& edge = TopoDS::Edge(edges.Current());
    const Handle(Poly_PolygonOnTriangulation) polygon =
        BRep_Tool::PolygonOnTriangulation(edge, triangulation, location);
    if (!polygon || polygon->NbNodes() < 2) continue;
    const int count = polygon->NbNodes();
    if (!edges_.IsBound(edge)) {
      std::vector<Float3> points(count);
      for (int i = 0; i < count; ++i) points[i] = positions[polygon->Node(i + 1) - 1];
      TopoDS_Vertex first, last;
      TopExp::Vertices(edge, first, last);
      if (!first.IsNull()) points.front() = narrowed(BRep_Tool::Pnt(first).XYZ());
      if (!last.IsNull()) points.back() = narrowed(BRep_Tool::Pnt(last).XYZ());
      if (BRep_Tool::Degenerated(edge)) points.assign(count, Float3(points.front()));
      edges_.Bind(edge, points);
    }
    const std::vector<Float3>& points = edges_.Find(edge);
    if (std::ssize(points) != count) continue;
    for (int i = 0; i < count; ++i) positions[polygon->Node(i + 1) - 1] = points[i];
  }
}

Patch PatchMaker::patch_of(const TopoDS_Face& face) {
  TopLoc_Location location;
  const Handle(Poly_Triangulation) triangulation = BRep_Tool::Triangulation(face, location);
  if (!triangulation) return {};
  const gp_Trsf& placement = location.Transformation();
  std::vector<Float3> positions(triangulation->NbNodes());
  for (int i = 0; i < triangulation->NbNodes(); ++i)
    positions[i] = narrowed(triangulation->Node(i + 1).Transformed(placement).XYZ());
  share_edges(face, triangulation, location, positions);

  const Normals normals(face, *triangulation);
  const bool is_reversed = face.Orientation() == TopAbs_REVERSED;
  const double normal_scale = (is_reversed ? -1 : 1) / std::abs(placement.ScaleFactor());
  Patch patch;
  std::vector<std::optional<std::uint32_t>> vertices(positions.size());
  for (int i = 1; i <= triangulation->NbTriangles(); ++i) {
    const Poly_Triangle& triangle = triangulation->Triangle(i);
    const auto position = [&](int corner) { return positions[triangle(corner) - 1]; };
    // The other two edges of such a triangle cancel, so it leaves no hole. One that is only flat must stay.
    if (position(1) == position(2) || position(2) == position(3) || position(3) == position(1)) continue;
    std::array<std::uint32_t, 3> corners{};
    for (int corner = 1; corner <= 3; ++corner) {
      std::optional<std::uint32_t>& vertex = vertices[triangle(corner) - 1];
      if (!vertex) {
        vertex = patch.positions.size();
        patch.positions.push_back(position(corner));
        patch.normals.push_back(
            narrowed(normals.at(triangle(corner), triangle).Transformed(placement).XYZ() * normal_scale));
      }
      corners[corner - 1] = *vertex;
    }
    if (is_reversed != placement.IsNegative()) std::swap(corners[1], corners[2]);
    patch.triangles.push_back(corners);
  }
  return patch;
}

}  // namespace tessera::cad
