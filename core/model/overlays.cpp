#include "core/model/overlays.hpp"

#include <algorithm>
#include <functional>
#include <map>

#include "core/math/transform.hpp"
#include "core/mesh/doubled_faces.hpp"
#include "core/mesh/mesh_steps.hpp"

namespace tessera {
namespace {

/// Another animator, with the parts of each pose changed as those at rest were.
class ChangedAnimator : public Animator {
 public:
  ChangedAnimator(std::shared_ptr<const Animator> plain, std::function<void(Pose&)> change)
      : plain_(std::move(plain)), change_(std::move(change)) {}

  Pose pose_within_frame(std::size_t clip, double seconds, double step_seconds) const override {
    Pose pose = plain_->pose_within_frame(clip, seconds, step_seconds);
    change_(pose);
    return pose;
  }

 private:
  std::shared_ptr<const Animator> plain_;
  std::function<void(Pose&)> change_;
};

void change_poses(Model& model, std::function<void(Pose&)> change) {
  change(model.rest);
  if (model.animator) model.animator = std::make_shared<ChangedAnimator>(model.animator, std::move(change));
}

bool is_see_through(const Model& model, const ModelPart& part) {
  if (!part.material) return false;
  const Material& material = model.materials[*part.material].material;
  const Texture& texture = material.textures[Slot::kColor];
  if (material.alpha != AlphaMode::kAuto) return material.alpha != AlphaMode::kOpaque;
  return material.color.a < 1 || (texture && !texture.picture->image().opaque);
}

std::array<Vec3, 3> corners_of(const Mesh& mesh, const Triangle& triangle) {
  const auto at = [&](int k) { return mesh.origin + Vec3(mesh.vertices[triangle[k]].position); };
  return {at(0), at(1), at(2)};
}

/// Whether the middle of a triangle lies on one of the mesh's that is turned the same way.
bool lies_on(const std::array<Vec3, 3>& probe, const Mesh& mesh) {
  const Vec3 point = (probe[0] + probe[1] + probe[2]) / 3.0;
  const Vec3 out = unit_or_zero(glm::cross(probe[1] - probe[0], probe[2] - probe[0]));
  const double slack = 1e-6 * glm::length(mesh.bounds.size());
  if (!Box{mesh.bounds.low - slack, mesh.bounds.high + slack}.holds(point)) return false;
  return std::ranges::any_of(mesh.triangles, [&](const Triangle& triangle) {
    const Vec3 first = mesh.origin + Vec3(mesh.vertices[triangle[0]].position);
    if (!(std::abs(glm::dot(first - point, out)) <= slack)) return false;
    const auto [a, b, c] = corners_of(mesh, triangle);
    const auto is_left = [&](Vec3 from, Vec3 to) {
      return glm::dot(glm::cross(unit_or_zero(to - from), point - from), out) >= -slack;
    };
    return glm::dot(unit_or_zero(glm::cross(b - a, c - a)), out) > 0.9999 && is_left(a, b) && is_left(b, c) &&
           is_left(c, a);
  });
}

std::shared_ptr<const Mesh> lifted(Mesh mesh, double height) {
  for (Vertex& vertex : mesh.vertices)
    vertex.position = to_floats(Vec3(vertex.position) + height * Vec3(vertex.normal));
  measure_mesh(mesh);
  return std::make_shared<const Mesh>(std::move(mesh));
}

}  // namespace

void lift_overlays(Model& model) {
  std::vector<const ModelPart*> overlays, solids;
  for (const ModelPart& part : model.rest.parts) {
    if (!part.mesh->triangles.empty() && glm::determinant(part.to_model) != 0)
      (is_see_through(model, part) ? overlays : solids).push_back(&part);
  }
  if (overlays.empty()) return;
  Box whole;
  for (const ModelPart* solid : solids) whole.add(transform_box(solid->to_model, solid->mesh->bounds));
  struct Lift {
    std::size_t part;
    double height;
    std::shared_ptr<const Mesh> resting, lifted;
  };
  std::vector<Lift> lifts;
  // A forest of leaves is not worth searching.
  std::int64_t budget = 20'000'000;
  for (const ModelPart* overlay : overlays) {
    const Mesh& mesh = *overlay->mesh;
    const auto is_on_a_solid = [&](std::size_t triangle) {
      return budget > 0 && std::ranges::any_of(solids, [&](const ModelPart* solid) {
               const Mat4 to_solid = glm::inverse(solid->to_model) * overlay->to_model;
               std::array<Vec3, 3> probe = corners_of(mesh, mesh.triangles[triangle]);
               for (Vec3& corner : probe) corner = transform_point(to_solid, corner);
               if (glm::determinant(to_solid) < 0) std::swap(probe[1], probe[2]);
               budget -= 20 + (solid->mesh->bounds.holds(probe[0]) ? std::ssize(solid->mesh->triangles) : 0);
               return lies_on(probe, *solid->mesh);
             });
    };
    const std::size_t last = mesh.triangles.size() - 1;
    if (!is_on_a_solid(0) || !is_on_a_solid(last / 2) || !is_on_a_solid(last)) continue;
    const double height = std::min(1e-4 * glm::length(whole.size()) / glm::length(Vec3(overlay->to_model[0])),
                                   0.01 * glm::length(mesh.bounds.size()));
    budget -= std::ssize(mesh.vertices) * 10;
    lifts.push_back({static_cast<std::size_t>(overlay - model.rest.parts.data()), height, overlay->mesh,
                     lifted(mesh, height)});
  }
  if (lifts.empty()) return;
  change_poses(model, [lifts](Pose& pose) {
    for (const Lift& lift : lifts) {
      std::shared_ptr<const Mesh>& mesh = pose.parts[lift.part].mesh;
      mesh = mesh == lift.resting ? lift.lifted : lifted(*mesh, lift.height);
    }
  });
}

void cull_doubled_faces(Model& model) {
  // The two sides of a face are in one node.
  std::map<std::uint32_t, std::vector<std::size_t>> by_label;
  for (std::size_t i = 0; i < model.rest.parts.size(); ++i) by_label[model.rest.parts[i].label].push_back(i);
  std::map<std::size_t, std::size_t> one_sided;
  // For each part that has any: its material with one side, and its other triangles and those.
  std::map<std::size_t, std::pair<std::size_t, std::array<std::vector<std::uint32_t>, 2>>> sorted;
  for (const auto& [label, parts] : by_label) {
    if (parts.size() < 2) continue;
    Mesh joined;
    for (const std::size_t part : parts) {
      const Mesh& mesh = *model.rest.parts[part].mesh;
      const auto first = static_cast<std::uint32_t>(joined.vertices.size());
      for (const Vertex& vertex : mesh.vertices)
        joined.vertices.push_back({to_floats(mesh.origin + Vec3(vertex.position)), {}, {}});
      for (const Triangle& corners : mesh.triangles)
        joined.triangles.push_back({first + corners[0], first + corners[1], first + corners[2]});
    }
    const std::vector<bool> doubled = find_doubled_faces(joined);
    auto is_doubled = doubled.begin();
    for (const std::size_t index : doubled.empty() ? std::span<const std::size_t>() : parts) {
      const ModelPart& part = model.rest.parts[index];
      std::array<std::vector<std::uint32_t>, 2> triangles;
      for (std::uint32_t i = 0; i < part.mesh->triangles.size(); ++i)
        triangles[*is_doubled++ ? 1 : 0].push_back(i);
      if (triangles[1].empty() || !part.material) continue;
      const auto [entry, is_new] = one_sided.try_emplace(*part.material, model.materials.size());
      if (is_new)
        model.materials.emplace_back(NamedMaterial(model.materials[*part.material])).material.cull =
            Cull::kBack;
      sorted[index] = {entry->second, std::move(triangles)};
    }
  }
  if (sorted.empty()) return;
  change_poses(model, [sorted](Pose& pose) {
    for (const auto& [index, own] : sorted) {
      const auto& [material, triangles] = own;
      if (!triangles[0].empty()) {
        const std::shared_ptr<const Mesh> whole = pose.parts[index].mesh;
        pose.parts.emplace_back(ModelPart(pose.parts[index])).mesh =
            std::make_shared<const Mesh>(piece_of(*whole, triangles[0]));
        pose.parts[index].mesh = std::make_shared<const Mesh>(piece_of(*whole, triangles[1]));
      }
      pose.parts[index].material = material;
    }
  });
}

}  // namespace tessera
