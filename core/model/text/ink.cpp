#include "core/model/text/ink.hpp"

#include <clipper.hpp>

#include <algorithm>

#include "core/math/box.hpp"
#include "core/mesh/regions.hpp"

namespace tessera {
namespace {

using ClipperLib::IntPoint;
using ClipperLib::Path;
using ClipperLib::Paths;

/// Clipper works in whole numbers.
constexpr double kUnitsPerEm = 1 << 16;

Contour in_ems(const Path& path) {
  Contour contour;
  for (const IntPoint point : path) contour.push_back(Vec2(point.X, point.Y) / kUnitsPerEm);
  return contour;
}

/// By a quarter turn, one way or the other.
Path turned(Path path, int sign) {
  for (IntPoint& point : path) point = {-sign * point.Y, sign * point.X};
  return path;
}

/// `turn` says how the region has to be turned back.
void add_faces(Region region, int turn, Ink& ink) {
  const std::size_t most_rims = turn == 0 ? region.size() : 64;
  for (Region& piece : in_simple_pieces(std::move(region), most_rims)) {
    for (Path& rim : piece) rim = turn == 0 ? std::move(rim) : turned(std::move(rim), turn);
    ink.faces.push_back(in_ems(with_slits(std::move(piece))));
  }
}

}  // namespace

Ink ink_of(std::span<const Contour> contours, double growth, bool is_long) {
  Box box;
  for (const Contour& contour : contours) box.add(Vec3(contour.empty() ? Vec2(0) : contour[0], 0));
  // Clipper sweeps upwards, and each step costs as much as there are edges at that height.
  const int turn = is_long && box.size().x > box.size().y ? 1 : 0;
  ClipperLib::Clipper clipper;
  for (const Contour& contour : contours) {
    Path path;
    for (const Vec2 point : contour)
      path.emplace_back(std::llround(point.x * kUnitsPerEm), std::llround(point.y * kUnitsPerEm));
    clipper.AddPath(turn == 0 ? path : turned(path, turn), ClipperLib::ptSubject, true);
  }
  ClipperLib::PolyTree tree;
  clipper.Execute(ClipperLib::ctUnion, tree, ClipperLib::pftNonZero, ClipperLib::pftNonZero);
  if (growth > 0) {
    Paths rims;
    ClipperLib::ClosedPathsFromPolyTree(tree, rims);
    ClipperLib::ClipperOffset grower;
    grower.AddPaths(rims, ClipperLib::jtMiter, ClipperLib::etClosedPolygon);
    grower.Execute(tree, growth * kUnitsPerEm);
  }
  Ink ink;
  for (const ClipperLib::PolyNode* node = tree.GetFirst(); node != nullptr; node = node->GetNext())
    ink.rims.push_back(in_ems(turn == 0 ? node->Contour : turned(node->Contour, -turn)));
  for (Region& region : regions_in(tree)) add_faces(std::move(region), -turn, ink);
  return ink;
}

}  // namespace tessera
