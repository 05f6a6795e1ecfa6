#include "core/mesh/caps.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "core/base/chunks.hpp"
#include "core/math/ear_clipping.hpp"
#include "core/math/transform.hpp"
#include "core/mesh/mesh_steps.hpp"
#include "core/mesh/regions.hpp"

namespace tessera {
namespace {

using Cell = std::pair<ClipperLib::cInt, ClipperLib::cInt>;

/// Whole-number coordinates in the plane of the cut.
class PlaneGrid {
 public:
  PlaneGrid(std::span<const CapOutline> outlines, const HalfSpace& removed) {
    const Vec3 normal = removed.normal;
    u_ = glm::normalize(glm::cross(std::abs(normal.x) < 0.7 ? Vec3(1, 0, 0) : Vec3(0, 1, 0), normal));
    v_ = glm::cross(normal, u_);
    Box box;
    for (const CapOutline& outline : outlines) {
      for (const auto& side : outline.sides) box.add(transform_point(outline.to_world, side[0]));
    }
    centre_ = box.centre() - normal * (glm::dot(normal, box.centre()) - removed.offset);
    scale_ = std::ldexp(1.0, 28 - std::ilogb(std::max(glm::length(box.size()), 1e-200)));
  }

  Cell cell_of(Vec3 point) const {
    const Vec2 place =
        glm::clamp(Vec2(glm::dot(point - centre_, u_), glm::dot(point - centre_, v_)) * scale_, -1e9, 1e9);
    return {std::llround(place.x), std::llround(place.y)};
  }
  Vec3 point_of(Cell cell) const {
    return centre_ + (static_cast<double>(cell.first) * u_ + static_cast<double>(cell.second) * v_) / scale_;
  }

 private:
  Vec3 u_{0}, v_{0}, centre_{0};
  double scale_ = 1;
};

struct Loops {
  ClipperLib::Paths paths;
  /// In the cap's own space.
  std::map<Cell, Vec3> corners;
  Box box;
  double area = 0;
};

Loops chain_sides(const CapOutline& outline, const PlaneGrid& grid) {
  Loops loops;
  std::multimap<Cell, Cell> sides;
  for (const auto& [from, to] : outline.sides) {
    const Cell start = grid.cell_of(transform_point(outline.to_world, from));
    const Cell stop = grid.cell_of(transform_point(outline.to_world, to));
    loops.corners.emplace(start, from);
    if (start != stop) sides.emplace(start, stop);
    loops.box.add(Vec3(start.first, start.second, 0));
  }
  while (!sides.empty()) {
    const Cell start = sides.begin()->first;
    ClipperLib::Path path;
    for (auto side = sides.begin(); side != sides.end();) {
      path.emplace_back(side->first.first, side->first.second);
      const Cell next = side->second;
      sides.erase(side);
      if (next == start) {
        loops.area += ClipperLib::Area(path);
        loops.paths.push_back(std::move(path));
        break;
      }
      side = sides.lower_bound(next);
      if (side != sides.end() && side->first != next) break;
    }
  }
  return loops;
}

/// For each cap, the smaller ones whose boxes meet its own.
std::vector<std::vector<std::size_t>> smaller_neighbours(const std::vector<Loops>& caps) {
  std::vector<std::size_t> order(caps.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t i) { return caps[i].box.low.x; });
  std::vector<std::vector<std::size_t>> neighbours(caps.size());
  for (std::size_t i = 0; i < order.size(); ++i) {
    const Box& box = caps[order[i]].box;
    for (std::size_t j = i + 1; j < order.size() && caps[order[j]].box.low.x < box.high.x; ++j) {
      if (caps[order[j]].box.low.y >= box.high.y || caps[order[j]].box.high.y <= box.low.y) continue;
      const auto [first, second] = std::minmax(order[i], order[j]);
      // Rounding must not swap two equal ones from frame to frame.
      caps[second].area < 0.9999 * caps[first].area ? neighbours[first].push_back(second)
                                                    : neighbours[second].push_back(first);
    }
  }
  return neighbours;
}

Mesh mesh_of_cap(const ClipperLib::PolyTree& tree, const Loops& loops, const CapOutline& outline,
                 const PlaneGrid& grid, Vec3 normal) {
  constexpr std::size_t kMostRims = 256;
  const Mat4 to_own = glm::inverse(outline.to_world);
  const Float3 own_normal = unit_or_zero(glm::transpose(Mat3(outline.to_world)) * normal);
  const std::uint32_t second = glm::determinant(Mat3(outline.to_world)) < 0 ? 2 : 1;
  Mesh mesh;
  mesh.origin = outline.origin;
  for (Region& region : regions_in(tree)) {
    for (Region& piece : in_simple_pieces(std::move(region), kMostRims)) {
      const auto first = static_cast<std::uint32_t>(mesh.vertices.size());
      std::vector<Vec2> flat;
      for (const ClipperLib::IntPoint point : with_slits(std::move(piece))) {
        flat.emplace_back(point.X, point.Y);
        const auto known = loops.corners.find({point.X, point.Y});
        const Vec3 own = known != loops.corners.end()
                             ? known->second
                             : transform_point(to_own, grid.point_of({point.X, point.Y}));
        mesh.vertices.push_back({to_floats(own - mesh.origin), own_normal, Float2(0)});
      }
      if (flat.size() < 3) continue;
      std::vector<CornerTriple> triangles(flat.size() - 2);
      clip_ears(flat, triangles);
      for (const CornerTriple& t : triangles)
        mesh.triangles.push_back({first + t[0], first + t[second], first + t[3 - second]});
    }
  }
  measure_mesh(mesh);
  return mesh;
}

}  // namespace

std::vector<Mesh> fill_caps(std::span<const CapOutline> outlines, const HalfSpace& removed,
                            bool keeps_overlaps) {
  if (outlines.empty()) return {};
  const PlaneGrid grid(outlines, removed);
  std::vector<Loops> loops(outlines.size());
  run_jobs(outlines.size(), [&](std::size_t i) { loops[i] = chain_sides(outlines[i], grid); });
  const auto neighbours =
      keeps_overlaps ? std::vector<std::vector<std::size_t>>(loops.size()) : smaller_neighbours(loops);
  std::vector<Mesh> meshes(outlines.size());
  run_jobs(outlines.size(), [&](std::size_t i) {
    if (!std::isnormal(glm::determinant(Mat3(outlines[i].to_world)))) return;
    // Each corner of the rim stays, so that cap and mesh close up.
    ClipperLib::Clipper clipper(ClipperLib::ioPreserveCollinear);
    clipper.AddPaths(loops[i].paths, ClipperLib::ptSubject, true);
    for (const std::size_t smaller : neighbours[i])
      clipper.AddPaths(loops[smaller].paths, ClipperLib::ptClip, true);
    ClipperLib::PolyTree tree;
    clipper.Execute(ClipperLib::ctDifference, tree, ClipperLib::pftNonZero, ClipperLib::pftNonZero);
    meshes[i] = mesh_of_cap(tree, loops[i], outlines[i], grid, removed.normal);
  });
  return meshes;
}

}  // namespace tessera
