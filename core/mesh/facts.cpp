#include "core/mesh/facts.hpp"

#include <cmath>

#include "core/base/text.hpp"

namespace tessera {

void Facts::add(const Facts& other) {
  if (const double total = area + other.area; total > 0) {
    const Vec3 step = other.centroid - centroid;
    const double share = other.area / total;
    spread =
        (1 - share) * spread + share * other.spread + share * (1 - share) * glm::outerProduct(step, step);
    centroid += share * step;
  }
  volume += other.volume;
  area += other.area;
  shells += other.shells;
  open_edges += other.open_edges;
  non_manifold_edges += other.non_manifold_edges;
  flipped_faces += other.flipped_faces;
  inside_out |= other.inside_out;
  is_closed &= other.is_closed;
  bounds.add(other.bounds);
}

Facts Facts::placed(const Mat4& placement) const {
  const Mat3 linear(placement);
  Facts facts = *this;
  facts.volume *= std::abs(glm::determinant(linear));
  facts.area *= glm::length(glm::cross(linear[0], linear[1]));
  facts.centroid = transform_point(placement, centroid);
  facts.spread = linear * spread * glm::transpose(linear);
  return facts;
}

std::vector<std::string> Facts::faults() const {
  std::vector<std::string> list;
  if (shells == 0) list.emplace_back("no faces");
  if (open_edges > 0) list.push_back(counted(open_edges, "open edge"));
  if (non_manifold_edges > 0) list.push_back(counted(non_manifold_edges, "non-manifold edge"));
  if (flipped_faces > 0) list.push_back(counted(flipped_faces, "flipped face"));
  if (inside_out) list.emplace_back("inside out");
  return list;
}

Facts facts_of(const Surface& surface, const Shells& shells, const std::vector<bool>& starts_face) {
  Facts facts{.shells = std::ssize(shells.list),
              .open_edges = std::ssize(shells.open_edges),
              .non_manifold_edges = std::ssize(shells.non_manifold_edges),
              .is_closed = shells.is_closed(),
              .bounds = surface.bounds};
  for (const Shell& shell : shells.list) {
    facts.volume += shell.volume;
    facts.inside_out |= shell.is_inside_out;
  }
  const Vec3 centre = surface.bounds.centre();
  Vec3 first(0);
  Mat3 second(0);
  for (std::size_t triangle = 0; triangle < surface.triangles.size(); ++triangle) {
    if (shells.is_flipped[triangle] && starts_face[triangle]) ++facts.flipped_faces;
    const std::array<Vec3, 3> corners = surface.corners(triangle);
    const Vec3 a = corners[0] - centre, b = corners[1] - centre, c = corners[2] - centre, sum = a + b + c;
    const double area = glm::length(glm::cross(b - a, c - a)) / 2;
    facts.area += area;
    first += area / 3 * sum;
    // The exact integral of p·pᵀ over a triangle, so that another triangulation gives the same.
    second += area / 12 *
              (glm::outerProduct(a, a) + glm::outerProduct(b, b) + glm::outerProduct(c, c) +
               glm::outerProduct(sum, sum));
  }
  if (facts.area > 0) {
    const Vec3 mean = first / facts.area;
    facts.centroid = centre + mean;
    facts.spread = second / facts.area - glm::outerProduct(mean, mean);
  }
  return facts;
}

}  // namespace tessera
