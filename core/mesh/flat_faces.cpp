#include "core/mesh/flat_faces.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "core/math/elementary.hpp"
#include "core/math/numbering.hpp"
#include "core/world/half_edges.hpp"

namespace tessera {
namespace {

/// Cosines: of 0.1°, which rounding in a text file reaches, and of 12° and 20°.
constexpr double kInOnePlane = 1 - 1.5e-6;
constexpr double kFilletStep = 0.978;
constexpr double kMitre = 0.94;
/// Neighbouring facets of a curve differ in area by less than this factor.
constexpr double kEvenSizes = 4;
/// A patch with more neighbours is the cap of a curve.
constexpr std::size_t kMostNeighbours = 8;

double cosine_between(Float3 one, Float3 other) { return glm::dot(Vec3(one), Vec3(other)); }

/// A large mesh of even triangles is spared the search. Smoothing reaches only one of them into a flat face.
bool may_show_flat_faces(std::span<const double> areas, double total) {
  if (areas.size() < 50'000) return true;
  double in_large = 0;
  for (const double area : areas)
    in_large += area * static_cast<double>(areas.size()) > 16 * total ? area : 0;
  return in_large > 0.02 * total;
}

}  // namespace

FlatFaces::FlatFaces(const CornerList& corners, const FaceShapes& shapes,
                     std::span<const std::uint32_t> places) {
  const double total = std::accumulate(shapes.areas.begin(), shapes.areas.end(), 0.0);
  if (!may_show_flat_faces(shapes.areas, total)) return;
  std::vector<Segment> sides;
  resize_large(sides, corners.size());
  for (std::uint32_t corner = 0; corner < corners.size(); ++corner)
    sides[corner] = {places[corners.vertex(corner)], places[corners.vertex(corners.neighbours(corner)[1])]};
  const std::vector<std::uint32_t> links = link_half_edges(sides, places.size());
  grow_patches(corners, shapes, links);
  find_flat_patches(corners, links, total);

  double flat = 0;
  for (const Patch& one : patches_) flat += one.is_flat && one.is_made() ? one.area : 0;
  if (flat < 0.05 * total) patch_of_.clear();
}

/// Each face is held against the patch's first, so that a gentle curve does not creep in.
void FlatFaces::grow_patches(const CornerList& corners, const FaceShapes& shapes,
                             std::span<const std::uint32_t> links) {
  patch_of_.assign(corners.faces(), kNoIndex);
  std::vector<std::uint32_t> waiting;
  for (std::uint32_t seed = 0; seed < corners.faces(); ++seed) {
    if (patch_of_[seed] != kNoIndex) continue;
    const auto index = patch_of_[seed] = static_cast<std::uint32_t>(patches_.size());
    Patch& grown = patches_.emplace_back(Patch{shapes.normals[seed]});
    double largest = 0;
    for (waiting = {seed}; !waiting.empty();) {
      const std::uint32_t face = waiting.back();
      waiting.pop_back();
      grown.area += shapes.areas[face];
      if (shapes.areas[face] > largest) grown.normal = shapes.normals[face];
      largest = std::max(largest, shapes.areas[face]);
      for (std::uint32_t corner = corners.start(face); corner < corners.start(face + 1); ++corner) {
        ++grown.corners;
        const std::uint32_t next = corners.face_of(links[corner]);
        if (patch_of_[next] != kNoIndex ||
            cosine_between(shapes.normals[seed], shapes.normals[next]) < kInOnePlane)
          continue;
        patch_of_[next] = index;
        waiting.push_back(next);
      }
    }
  }
}

void FlatFaces::find_flat_patches(const CornerList& corners, std::span<const std::uint32_t> links,
                                  double total) {
  const double soft = exact::cos_degrees(kDefaultCrease);
  Box bounds;
  // The pairs of patches of about one size that meet at a soft edge, and the length of that edge.
  Numbering<2> pairs(patches_.size());
  std::vector<double> lengths;
  for (std::uint32_t corner = 0; corner < corners.size(); ++corner) {
    bounds.add(corners.position(corner));
    const std::uint32_t one = patch_of_[corners.face_of(corner)];
    const std::uint32_t other = patch_of_[corners.face_of(links[corner])];
    const auto [least, most] = std::minmax(patches_[one].area, patches_[other].area);
    if (one >= other || most > kEvenSizes * least ||
        cosine_between(patches_[one].normal, patches_[other].normal) <= soft)
      continue;
    const std::uint32_t pair = pairs.number_of({one, other});
    lengths.resize(pairs.keys().size());
    lengths[pair] += glm::distance(corners.position(corner), corners.position(corners.neighbours(corner)[1]));
  }

  std::vector<Numbering<2>::Key> steps;
  std::vector<int> step_count(patches_.size());
  for (std::size_t i = 0; i < lengths.size(); ++i) {
    const auto [one, other] = pairs.keys()[i];
    const double width = std::min(patches_[one].area, patches_[other].area) / lengths[i];
    // The strips of a chamfer meet end to end.
    const bool is_mitre =
        width > 6 * lengths[i] && cosine_between(patches_[one].normal, patches_[other].normal) < kMitre;
    if (is_mitre || width > glm::length(bounds.size()) / 4) continue;
    steps.push_back({one, other});
    ++step_count[one];
    ++step_count[other];
  }
  for (Patch& one : patches_) one.is_flat = one.is_made() && one.area > 0;
  for (const auto [one, other] : steps) {
    if (step_count[one] + step_count[other] > 2) patches_[one].is_flat = patches_[other].is_flat = false;
  }
  find_corners(pairs.keys(), total);
}

/// Three large faces that all meet each other are a corner, as on a shallow frustum or a hipped roof. The
/// facets of a curve meet in fours, but for those round a cap, which has many neighbours.
void FlatFaces::find_corners(std::span<const Segment> pairs, double total) {
  const auto is_large = [&](std::uint32_t index) {
    return patches_[index].is_made() && patches_[index].area > 0.02 * total;
  };
  std::map<std::uint32_t, std::set<std::uint32_t>> neighbours;
  for (const auto [one, other] : pairs) {
    if (is_large(one)) neighbours[one].insert(other);
    if (is_large(other)) neighbours[other].insert(one);
  }
  std::erase_if(neighbours, [](const auto& entry) { return entry.second.size() > kMostNeighbours; });
  for (const auto& [index, around] : neighbours) {
    for (const auto& [second, beyond] : neighbours) {
      const auto closes = [&near = around, &neighbours](std::uint32_t third) {
        return near.contains(third) && neighbours.contains(third);
      };
      if (around.contains(second) && std::ranges::any_of(beyond, closes)) patches_[index].is_flat = true;
    }
  }
}

bool FlatFaces::are_parted(std::uint32_t face, std::uint32_t other) const {
  if (patch_of_.empty() || patch_of_[face] == patch_of_[other]) return false;
  const Patch& a = patch(face);
  const Patch& b = patch(other);
  if (a.is_flat && b.is_flat) return true;
  // A cone that chamfers a cylinder or a hole, rather than the first step of a fillet.
  const bool is_uneven = std::max(a.area, b.area) > kEvenSizes * std::min(a.area, b.area);
  return (a.is_flat || b.is_flat || (a.is_made() && b.is_made() && is_uneven)) &&
         cosine_between(a.normal, b.normal) < kFilletStep;
}

}  // namespace tessera
