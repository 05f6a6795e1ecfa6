#include "core/mesh/shells.hpp"

#include <algorithm>
#include <map>

#include "core/math/numbering.hpp"
#include "core/mesh/winding.hpp"
#include "core/world/half_edges.hpp"

namespace tessera {
namespace {

/// Side `3 * t + k` of triangle `t` starts at its corner `k`.
std::vector<std::uint32_t> link_sides(const Surface& surface) {
  std::vector<Segment> sides;
  sides.reserve(3 * surface.triangles.size());
  for (const Triangle& t : surface.triangles) {
    // A collapsed triangle's sides become points, which meet no true side.
    for (int k = 0; k < 3; ++k) sides.push_back({t[k], is_collapsed(t) ? t[k] : t[(k + 1) % 3]});
  }
  return link_half_edges(sides, surface.points.size());
}

class ShellFinder {
 public:
  ShellFinder(const Surface& surface, const std::vector<bool>& starts_face)
      : surface_(surface), starts_face_(starts_face), links_(link_sides(surface)) {}

  Shells find() {
    const std::size_t count = surface_.triangles.size();
    shells_.shell_of.assign(count, kNoIndex);
    shells_.is_flipped.resize(count);
    for (std::uint32_t first = 0; first < count; ++first) {
      if (shells_.shell_of[first] != kNoIndex || is_collapsed(surface_.triangles[first])) continue;
      shells_.list.push_back(
          {.first_triangle = first, .outer = static_cast<std::uint32_t>(shells_.list.size())});
      for (seeds_ = {first}; !seeds_.empty();) {
        const std::uint32_t seed = seeds_.back();
        seeds_.pop_back();
        if (shells_.shell_of[seed] == kNoIndex) add_patch(seed);
      }
    }
    return std::move(shells_);
  }

 private:
  std::uint32_t start_of(std::uint32_t side) const { return surface_.triangles[side / 3][side % 3]; }
  Segment ends_of(std::uint32_t side) const {
    return {start_of(side), start_of(side - side % 3 + (side + 1) % 3)};
  }

  /// A patch is joined by edges of two sides, across which it is plain which way a neighbour should face.
  void add_patch(std::uint32_t seed) {
    shells_.shell_of[seed] = shells_.list.back().outer;
    patch_ = {seed};
    std::int64_t flipped_lead = 0;
    // The patch grows while it is walked.
    for (std::size_t next = 0; next != patch_.size();) {
      const std::uint32_t triangle = patch_[next++];
      if (starts_face_[triangle]) flipped_lead += shells_.is_flipped[triangle] ? 1 : -1;
      for (std::uint32_t side = 3 * triangle; side < 3 * triangle + 3; ++side) cross_side(side);
    }
    if (flipped_lead <= 0) return;
    for (const std::uint32_t triangle : patch_) shells_.is_flipped[triangle].flip();
  }

  void cross_side(std::uint32_t side) {
    const std::uint32_t other = links_[side];
    Shell& shell = shells_.list.back();
    if (other == side) {
      shell.is_closed = false;
      shells_.open_edges.push_back(ends_of(side));
    } else if (links_[other] != side) {
      seeds_.push_back(other / 3);
      // A ring rises, and so falls back only once.
      if (other > side) return;
      shells_.non_manifold_edges.push_back(ends_of(side));
      bool is_odd = true;
      for (std::uint32_t at = other; at != side; at = links_[at]) is_odd = !is_odd;
      if (is_odd) shell.is_closed = false;
    } else if (shells_.shell_of[other / 3] == kNoIndex) {
      shells_.shell_of[other / 3] = shell.outer;
      shells_.is_flipped[other / 3] = shells_.is_flipped[side / 3] != (start_of(side) == start_of(other));
      patch_.push_back(other / 3);
    }
  }

  const Surface& surface_;
  const std::vector<bool>& starts_face_;
  std::vector<std::uint32_t> links_, seeds_, patch_;
  Shells shells_;
};

/// Sums the signed tetrahedra between each triangle and a point of its shell. Returns the shells' bounds.
std::vector<Box> measure_shells(const Surface& surface, Shells& shells) {
  std::vector<Box> bounds(shells.list.size());
  for (std::size_t triangle = 0; triangle < surface.triangles.size(); ++triangle) {
    const std::uint32_t index = shells.shell_of[triangle];
    if (index == kNoIndex || !shells.list[index].is_closed) continue;
    Shell& shell = shells.list[index];
    const Vec3 apex = surface.points[surface.triangles[shell.first_triangle][0]];
    const auto [a, b, c] = surface.corners(triangle);
    shell.volume +=
        glm::dot(a - apex, glm::cross(b - apex, c - apex)) / (shells.is_flipped[triangle] ? -6 : 6);
    bounds[index].add(Box{glm::min(a, glm::min(b, c)), glm::max(a, glm::max(b, c))});
  }
  return bounds;
}

/// For each shell, -1 if it should face the other way. One that faces inwards is a cavity if it lies in
/// solid.
std::vector<int> find_cavities(const Surface& surface, Shells& shells, const std::vector<Box>& bounds) {
  std::vector<Shell>& list = shells.list;
  std::vector<int> turns(list.size(), 1);
  if (std::ranges::none_of(list, [](const Shell& shell) { return shell.volume < 0; })) return turns;

  std::vector<Vec3> probes;
  for (const Shell& shell : list) {
    const auto [a, b, c] = surface.corners(shell.first_triangle);
    probes.push_back((a + b + c) / 3.0);
  }
  // For each shell, how often each of those that may hold it winds round it.
  std::vector<std::map<std::uint32_t, int>> windings(list.size());
  for_each_crossing(surface, probes, [&](std::size_t inner, std::size_t triangle, int sign) {
    const std::uint32_t outer = shells.shell_of[triangle];
    if (outer == kNoIndex || !list[inner].is_closed ||
        std::abs(list[outer].volume) <= std::abs(list[inner].volume))
      return;
    if (bounds[outer].holds(bounds[inner].low) && bounds[outer].holds(bounds[inner].high))
      windings[inner][outer] += shells.is_flipped[triangle] ? -sign : sign;
  });
  for (std::size_t i = 0; i < list.size(); ++i) {
    int total = 0;
    std::uint32_t nearest = kNoIndex;
    for (const auto& [outer, winding] : windings[i]) {
      total += winding;
      if (winding != 0 &&
          (nearest == kNoIndex || std::abs(list[outer].volume) < std::abs(list[nearest].volume)))
        nearest = outer;
    }
    list[i].is_inside_out = total < 0 || (total == 0 && list[i].volume < 0);
    turns[i] = list[i].is_inside_out ? -1 : 1;
    if (turns[i] * list[i].volume < 0) list[i].outer = nearest;
  }
  for (std::size_t i = 0; i < list.size(); ++i) list[i].volume *= turns[i];
  return turns;
}

}  // namespace

bool Shells::is_closed() const { return std::ranges::all_of(list, &Shell::is_closed); }

Shells find_shells(const Surface& surface, const std::vector<bool>& starts_face) {
  Shells shells = ShellFinder(surface, starts_face).find();
  const std::vector<int> turns = find_cavities(surface, shells, measure_shells(surface, shells));
  shells.facing.resize(surface.triangles.size());
  for (std::size_t triangle = 0; triangle < surface.triangles.size(); ++triangle) {
    const std::uint32_t index = shells.shell_of[triangle];
    if (index != kNoIndex && shells.list[index].is_closed)
      shells.facing[triangle] =
          static_cast<std::int8_t>(shells.is_flipped[triangle] ? -turns[index] : turns[index]);
  }
  return shells;
}

}  // namespace tessera
