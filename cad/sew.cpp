#include <fmt/core.h>

#include <BRepBndLib.hxx>
#include <BRepBuilderAPI_Sewing.hxx>
#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <Bnd_Box.hxx>
#include <NCollection_DataMap.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_ShapeMapHasher.hxx>
#include <TopoDS.hxx>
#include <algorithm>
#include <cmath>

#include "cad/limits.hpp"
#include "cad/model.hpp"

namespace tessera::cad {
namespace {

std::vector<Face> sew_within(double gap, const std::vector<Face>& faces, std::vector<Body>& bodies) {
  BRepBuilderAPI_Sewing sewing(gap);
  for (const Face& face : faces) sewing.Add(face.shape);
  sewing.Perform();
  if (sewing.SewedShape().IsNull()) return faces;

  NCollection_DataMap<TopoDS_Shape, std::optional<Color>, TopTools_ShapeMapHasher> colors;
  for (const Face& face : faces) {
    const TopoDS_Shape sewn = sewing.Modified(face.shape);
    for (TopExp_Explorer piece(sewn, TopAbs_FACE); piece.More(); piece.Next())
      colors.Bind(piece.Current(), face.color);
  }
  std::vector<Face> rest;
  const auto sort_out = [&](const TopoDS_Shape& shape, bool is_whole) {
    if (is_whole) bodies.push_back({Body::Kind::kShell});
    for (TopExp_Explorer face(shape, TopAbs_FACE); face.More(); face.Next()) {
      const std::optional<Color>* color = colors.Seek(face.Current());
      (is_whole ? bodies.back().faces : rest)
          .push_back({TopoDS::Face(face.Current()), color ? *color : std::nullopt});
    }
  };
  for (TopExp_Explorer shell(sewing.SewedShape(), TopAbs_SHELL); shell.More(); shell.Next())
    sort_out(shell.Current(), BRep_Tool::IsClosed(shell.Current()));
  // A sphere or a torus is closed by itself.
  for (TopExp_Explorer face(sewing.SewedShape(), TopAbs_FACE, TopAbs_SHELL); face.More(); face.Next())
    sort_out(face.Current(), BRep_Tool::IsClosed(gathered({{TopoDS::Face(face.Current())}})));
  return rest;
}

}  // namespace

TopoDS_Shell gathered(const std::vector<Face>& faces) {
  TopoDS_Shell shell;
  const BRep_Builder builder;
  builder.MakeShell(shell);
  for (const Face& face : faces) builder.Add(shell, face.shape);
  return shell;
}

void check_bounds(const Bnd_Box& box) {
  if (box.IsVoid()) return;
  if (!(box.CornerMin().XYZ().Modulus() < kMaxCoordinate && box.CornerMax().XYZ().Modulus() < kMaxCoordinate))
    throw Failure(
        fmt::format("a face is unbounded, or over the limit of {:g} mm from the origin", kMaxCoordinate));
}

Bnd_Box bounds_of(const std::vector<Face>& faces) {
  Bnd_Box box;
  for (const Face& face : faces) BRepBndLib::Add(face.shape, box);
  check_bounds(box);
  return box;
}

std::vector<Face> sew(const std::vector<Face>& faces, std::vector<Body>& bodies) {
  std::vector<Face> rest = faces;
  // Gaps as shares of the size. The narrow one goes first, because the wide one would swallow small faces.
  for (const double gap : {1e-6, 1e-4}) {
    const double size = std::sqrt(bounds_of(rest).SquareExtent());
    if (size > 0) rest = sew_within(std::max(gap * size, 1e-6), rest, bodies);
  }
  return rest;
}

}  // namespace tessera::cad
