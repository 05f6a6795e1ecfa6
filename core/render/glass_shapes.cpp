#include "core/render/glass_shapes.hpp"

#include <algorithm>
#include <utility>
#include <vector>

namespace tessera {
namespace {

Vec3 area_vector(const Mesh& mesh, const Triangle& corners, const Mat3& linear) {
  const auto at = [&](int k) { return linear * Vec3(mesh.vertices[corners[k]].position); };
  return 0.5 * glm::cross(at(1) - at(0), at(2) - at(0));
}

/// Over a closed surface, the faces' area vectors cancel. A box with no lid still counts as one.
struct Faces {
  Vec3 sum{0};
  double area = 0;

  bool is_open() const { return glm::length(sum) > 0.3 * area; }
};

Faces faces_of(const Mesh& mesh) {
  Faces faces;
  for (const Triangle& corners : mesh.triangles) {
    const Vec3 area = area_vector(mesh, corners, Mat3(1));
    faces = {faces.sum + area, faces.area + glm::length(area)};
  }
  return faces;
}

/// Thin, and with nearly all its area facing along a few axes: one mesh may hold the windows of several
/// walls.
bool is_pane(const Mesh& mesh, const Mat3& linear) {
  constexpr std::size_t kMostTriangles = 2048, kMostAxes = 6;
  if (mesh.triangles.size() > kMostTriangles) return false;
  std::vector<Vec3> areas;
  double volume = 0, total = 0;
  for (const Triangle& corners : mesh.triangles) {
    areas.push_back(area_vector(mesh, corners, linear));
    volume += glm::dot(areas.back(), linear * Vec3(mesh.vertices[corners[0]].position)) / 3;
    total += glm::length(areas.back());
  }
  const double thickness = 2 * std::abs(volume) / total;
  if (!(thickness < 0.06 * std::sqrt(total / 2))) return false;
  const auto length = [](const Vec3& area) { return glm::length(area); };
  double left = total;
  for (std::size_t k = 0; k < kMostAxes && left > 0.15 * total; ++k) {
    const Vec3 axis = glm::normalize(std::ranges::max(areas, {}, length));
    for (Vec3& area : areas) {
      if (std::abs(glm::dot(area, axis)) > 0.9999 * length(area))
        left -= length(std::exchange(area, Vec3(0)));
    }
  }
  return left <= 0.15 * total;
}

}  // namespace

std::map<std::uint32_t, BoundMaterial> shaped_glass(std::span<const Instance> instances,
                                                    std::span<const BoundMaterial> materials) {
  std::map<std::uint32_t, BoundMaterial> shaped;
  std::map<const Mesh*, Faces> of_meshes;
  // The sides of one solid may be separate parts of an object.
  std::map<std::pair<std::uint32_t, std::uint32_t>, Faces> of_objects;
  for (const Instance& instance : instances) {
    if (!materials[instance.material].lobes.solid) continue;
    const auto [entry, is_new] = of_meshes.try_emplace(instance.mesh.get());
    if (is_new) entry->second = faces_of(*instance.mesh);
    const Vec3 turned = Mat3(instance.to_world) * entry->second.sum;
    Faces& whole = of_objects[{instance.object, instance.material}];
    if (turned != Vec3(0)) whole.sum += glm::normalize(turned) * glm::length(entry->second.sum);
    whole.area += entry->second.area;
  }
  for (std::uint32_t i = 0; i < instances.size() && !of_meshes.empty(); ++i) {
    const Instance& instance = instances[i];
    const BoundMaterial& material = materials[instance.material];
    if (!material.lobes.solid) continue;
    const Mat3 linear(instance.to_world);
    if (const Faces& own = of_meshes[instance.mesh.get()];
        own.is_open() && of_objects[{instance.object, instance.material}].is_open()) {
      BoundMaterial& slab = shaped[i] = material;
      slab.lobes.solid = false;
      slab.slab =
          static_cast<float>(material.material->thickness * glm::length(linear * glm::normalize(own.sum)));
    } else if (is_pane(*instance.mesh, linear)) {
      (shaped[i] = material).is_pane = true;
    }
  }
  return shaped;
}

}  // namespace tessera
