#include "core/mesh/bodies.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/chunks.hpp"
#include "core/mesh/mesh_steps.hpp"

namespace tessera {
namespace {

using TrianglesByLabel = std::map<std::uint32_t, std::shared_ptr<std::vector<std::uint32_t>>>;

TrianglesByLabel triangles_by_label(const Mesh& mesh) {
  TrianglesByLabel lists;
  for (std::uint32_t i = 0; i < mesh.labels.size(); ++i) {
    auto& list = lists[mesh.labels[i]];
    if (!list) list = std::make_shared<std::vector<std::uint32_t>>();
    list->push_back(i);
  }
  if (lists.empty()) lists[0];
  if (lists.size() == 1) lists.begin()->second = nullptr;
  return lists;
}

/// Whether it keeps angles, as far as a float tells.
bool is_similarity(const Mat3& linear) {
  const Mat3 gram = glm::transpose(linear) * linear;
  const Mat3 error = gram - Mat3(gram[0][0]);
  return glm::length(error[0]) + glm::length(error[1]) + glm::length(error[2]) < 1e-6 * gram[0][0];
}

template <class Value>
void append_bytes(std::string& bytes, const Value& value) {
  bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
}

std::shared_ptr<const Solid> make_solid(std::span<const Faces> faces) {
  std::vector<bool> starts_face;
  for (const Faces& some : faces) {
    for (std::size_t i = 0; i < some.size(); ++i)
      starts_face.push_back(i == 0 || face_of(*some.mesh, some.triangle(i)) !=
                                          face_of(*some.mesh, some.triangle(i - 1)));
  }
  Solid solid{weld(faces)};
  solid.shells = find_shells(solid.surface, starts_face);
  solid.facts = facts_of(solid.surface, solid.shells, starts_face);
  return std::make_shared<const Solid>(std::move(solid));
}

}  // namespace

Facts Body::facts() const {
  Facts facts = solid->facts.placed(solid_to_world);
  facts.bounds = {};
  for (const Vec3& point : solid->surface.points) facts.bounds.add(transform_point(solid_to_world, point));
  for (const Faces& some : faces) {
    if (some.size() > 0 && some.triangle(0) != 0) continue;
    for (const std::uint32_t point : some.mesh->points) facts.bounds.add(some.point(point));
    for (const auto [from, to] : some.mesh->lines) {
      facts.bounds.add(some.point(from));
      facts.bounds.add(some.point(to));
    }
  }
  return facts;
}

std::vector<Body> bodies_of_parts(std::span<const Instance> instances) {
  std::map<const Mesh*, TrianglesByLabel> labelled;
  std::map<std::uint32_t, Body> by_part;
  for (std::uint32_t i = 0; i < instances.size(); ++i) {
    const Instance& instance = instances[i];
    if (instance.layer != Layer::kWorld) continue;
    const auto [entry, fresh] = labelled.try_emplace(instance.mesh.get());
    if (fresh) entry->second = triangles_by_label(*instance.mesh);
    for (const auto& [label, triangles] : entry->second) {
      Body& body = by_part[instance.part + label];
      body.faces.push_back({instance.mesh, instance.to_world, triangles});
      body.instances.push_back(i);
      body.parts.push_back(instance.part + label);
    }
  }
  std::vector<Body> bodies;
  bodies.reserve(by_part.size());
  for (auto& [part, body] : by_part) bodies.push_back(std::move(body));
  return bodies;
}

void SolidCache::add_solid(Body& body) {
  std::vector<Faces> faces = body.faces;
  const Mat4 shared = faces[0].placement;
  const bool is_rigid = is_similarity(Mat3(shared)) &&
                        std::ranges::count(faces, shared, &Faces::placement) == std::ssize(faces);
  // No other body or frame is likely to have the same.
  if (!is_rigid) {
    body.solid = make_solid(faces);
    return;
  }

  body.solid_to_world = shared;
  std::string key;
  auto entry = std::make_shared<Entry>();
  for (Faces& some : faces) {
    some.placement = Mat4(1);
    append_bytes(key, reinterpret_cast<std::uintptr_t>(some.mesh.get()));
    append_bytes(key, some.chosen ? some.triangle(0) : 0);
    entry->meshes.emplace_back(some.mesh);
  }
  {
    const std::scoped_lock lock(mutex_);
    entry = entries_.try_emplace(key, entry).first->second;
  }
  body.solid = entry->solid.get([&] { return make_solid(faces); });
}

void SolidCache::add_solids(std::span<Body> bodies) {
  {
    // A new mesh may have come to the address of one that is gone.
    const std::scoped_lock lock(mutex_);
    std::erase_if(entries_, [](const auto& item) {
      return std::ranges::any_of(item.second->meshes, [](const auto& mesh) { return mesh.expired(); });
    });
  }
  run_jobs(bodies.size(), [&](std::size_t i) {
    if (!bodies[i].solid) add_solid(bodies[i]);
  });
}

std::vector<Body> SolidCache::with_open_parts_joined(std::vector<Body> bodies,
                                                     std::span<const Instance> instances) {
  std::vector<Body> joined;
  std::map<std::uint32_t, std::size_t> by_object;
  for (Body& body : bodies) {
    const std::uint32_t object = instances[body.instances[0]].object;
    if (body.solid->facts.is_closed || by_object.try_emplace(object, joined.size()).second) {
      joined.push_back(std::move(body));
      continue;
    }
    Body& first = joined[by_object[object]];
    first.faces.insert(first.faces.end(), body.faces.begin(), body.faces.end());
    first.instances.insert(first.instances.end(), body.instances.begin(), body.instances.end());
    first.parts.insert(first.parts.end(), body.parts.begin(), body.parts.end());
    first.solid = nullptr;
    first.solid_to_world = Mat4(1);
  }
  add_solids(joined);
  return joined;
}

Survey survey(std::span<const Instance> instances, SolidCache& cache) {
  std::vector<Body> bodies = bodies_of_parts(instances);
  cache.add_solids(bodies);
  Survey result;
  for (const Body& body : bodies) result.parts[body.parts[0]] = body.facts();
  for (const Body& body : cache.with_open_parts_joined(std::move(bodies), instances)) {
    result.whole.add(body.parts.front() == body.parts.back() ? result.parts[body.parts[0]] : body.facts());
    const std::vector<Vec3>& points = body.solid->surface.points;
    const auto placed = [&](Segment edge) {
      return std::array{transform_point(body.solid_to_world, points[edge[0]]),
                        transform_point(body.solid_to_world, points[edge[1]])};
    };
    std::ranges::transform(body.solid->shells.open_edges, std::back_inserter(result.open_edges), placed);
    std::ranges::transform(body.solid->shells.non_manifold_edges,
                           std::back_inserter(result.non_manifold_edges), placed);
  }
  return result;
}

}  // namespace tessera
