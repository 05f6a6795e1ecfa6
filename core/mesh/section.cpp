#include "core/mesh/section.hpp"

#include <tbb/parallel_invoke.h>

#include <algorithm>
#include <map>
#include <optional>

#include "core/base/chunks.hpp"
#include "core/mesh/caps.hpp"

namespace tessera {
namespace {

/// The lowest and the highest that the instance's box comes.
std::pair<double, double> heights_of(const Instance& instance, const HalfSpace& removed) {
  const HalfSpace own = removed.before(instance.to_world);
  std::array<double, 8> heights{};
  for (int i = 0; i < 8; ++i) heights[i] = own.height_of(instance.mesh->bounds.corner(i));
  return {std::ranges::min(heights), std::ranges::max(heights)};
}

/// The bodies that may need caps.
std::vector<Body> bodies_met(std::span<const Instance> instances, const std::vector<bool>& is_met,
                             SolidCache& solids) {
  std::vector<Body> met, others;
  for (Body& body : bodies_of_parts(instances))
    (std::ranges::any_of(body.instances, [&](std::uint32_t i) { return is_met[i]; }) ? met : others)
        .push_back(std::move(body));
  solids.add_solids(met);
  if (std::ranges::all_of(met, [](const Body& body) { return body.solid->facts.is_closed; })) return met;
  // An open part may be closed by parts that the plane misses.
  met.insert(met.end(), others.begin(), others.end());
  std::ranges::sort(met, {}, [](const Body& body) { return body.parts[0]; });
  solids.add_solids(met);
  return solids.with_open_parts_joined(std::move(met), instances);
}

struct PendingCaps {
  std::vector<CapOutline> outlines;
  std::vector<Instance> instances;
  /// Summed over each outline's sides, by length, and that length.
  std::vector<std::pair<Vec4, double>> colors;
};

/// Shells whose first triangles come from the same mesh and part share a cap.
void gather_rims(const Body& body, std::span<const Instance> instances, const std::vector<CutMesh>& cuts,
                 PendingCaps& caps) {
  std::vector<std::size_t> firsts{0};
  for (const Faces& some : body.faces) firsts.push_back(firsts.back() + some.size());
  const Shells& shells = body.solid->shells;
  std::map<std::size_t, std::size_t> by_owner;
  for (std::size_t k = 0; k < body.faces.size(); ++k) {
    const Faces& some = body.faces[k];
    for (const Rim& rim : cuts[body.instances[k]].rims) {
      const std::size_t place =
          some.chosen ? std::ranges::lower_bound(*some.chosen, rim.triangle) - some.chosen->begin()
                      : rim.triangle;
      if (place == some.size() || some.triangle(place) != rim.triangle) continue;
      const std::int8_t facing = shells.facing[firsts[k] + place];
      if (facing == 0) continue;
      const Shell& shell = shells.list[shells.list[shells.shell_of[firsts[k] + place]].outer];
      const std::size_t owner = std::ranges::upper_bound(firsts, shell.first_triangle) - firsts.begin() - 1;
      const auto [entry, fresh] = by_owner.try_emplace(owner, caps.outlines.size());
      if (fresh) {
        caps.outlines.push_back({{}, body.faces[owner].placement, body.faces[owner].mesh->origin});
        caps.instances.push_back(instances[body.instances[owner]]);
        caps.instances.back().part = body.parts[owner];
        caps.colors.emplace_back(Vec4(0), 0);
      }
      CapOutline& outline = caps.outlines[entry->second];
      std::array<Vec3, 2> side{rim.from, rim.to};
      if ((facing < 0) != some.is_mirrored()) std::swap(side[0], side[1]);
      for (Vec3& end : side) {
        if (some.placement != outline.to_world)
          end = transform_point(glm::inverse(outline.to_world), transform_point(some.placement, end));
      }
      outline.sides.push_back(side);
      const double length = glm::distance(rim.from, rim.to);
      caps.colors[entry->second].first += length * Vec4(rim.color);
      caps.colors[entry->second].second += length;
    }
  }
}

}  // namespace

Sectioned cut_section(std::span<const Instance> instances, HalfSpace removed, bool keeps_overlaps,
                      SolidCache& solids) {
  Box bounds;
  for (const Instance& instance : instances) {
    if (instance.layer == Layer::kWorld) bounds.add(transform_box(instance.to_world, instance.mesh->bounds));
  }
  if (!bounds.empty()) removed.slack = 1e-6 * glm::length(bounds.size());
  std::vector<bool> is_met(instances.size()), is_whole(instances.size(), true);
  for (std::size_t i = 0; i < instances.size(); ++i) {
    if (instances[i].layer != Layer::kWorld || instances[i].mesh->bounds.empty()) continue;
    const auto [low, high] = heights_of(instances[i], removed);
    is_whole[i] = high < 0;
    is_met[i] = low < 0 && high >= 0;
  }

  std::vector<CutMesh> cuts(instances.size());
  std::vector<Body> bodies;
  tbb::parallel_invoke([&] { bodies = bodies_met(instances, is_met, solids); },
                       [&] {
                         run_jobs(instances.size(), [&](std::size_t i) {
                           if (is_met[i])
                             cuts[i] = cut_mesh(*instances[i].mesh, removed.before(instances[i].to_world));
                         });
                       });
  PendingCaps pending;
  for (const Body& body : bodies) gather_rims(body, instances, cuts, pending);

  Sectioned result;
  for (std::size_t i = 0; i < instances.size(); ++i) {
    if (!is_whole[i] && cuts[i].mesh.vertices.empty()) continue;
    result.kept.push_back(instances[i]);
    if (is_met[i]) result.kept.back().mesh = std::make_shared<const Mesh>(std::move(cuts[i].mesh));
  }
  std::vector<Mesh> caps = fill_caps(pending.outlines, removed, keeps_overlaps);
  for (std::size_t i = 0; i < caps.size(); ++i) {
    if (caps[i].triangles.empty()) continue;
    Instance& cap = result.caps.emplace_back(pending.instances[i]);
    if (!cap.mesh->colors.empty()) {
      caps[i].colors.assign(caps[i].vertices.size(), pending.colors[i].first / pending.colors[i].second);
      caps[i].has_translucent_colors = cap.mesh->has_translucent_colors;
    }
    cap.mesh = std::make_shared<const Mesh>(std::move(caps[i]));
  }
  return result;
}

}  // namespace tessera
