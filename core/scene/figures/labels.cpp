#include "core/scene/figures/labels.hpp"

#include <algorithm>

#include "core/math/elementary.hpp"
#include "core/math/transform.hpp"
#include "core/mesh/mesh_builder.hpp"
#include "core/mesh/mesh_steps.hpp"
#include "core/scene/figures/sketch.hpp"

namespace tessera {
namespace {

/// The middle of the parts' own boxes, so that it turns with them.
std::optional<Vec3> centre_of(const Selection& selection, std::span<const Instance> instances) {
  Box centres;
  for (const Instance& instance : instances) {
    if (instance.layer != Layer::kWorld) continue;
    const Mesh& mesh = *instance.mesh;
    Box box = mesh.labels.empty() && selection.holds(instance.part, instance.material) ? mesh.bounds : Box();
    for (std::size_t i = 0; i < mesh.labels.size(); ++i) {
      if (!selection.holds(instance.part + mesh.labels[i], instance.material)) continue;
      for (const std::uint32_t corner : mesh.triangles[i])
        box.add(mesh.origin + Vec3(mesh.vertices[corner].position));
    }
    centres.add(transform_box(instance.to_world, box));
  }
  return centres.empty() ? std::nullopt : std::optional(centres.centre());
}

void add_cone(Vec3 from, Vec3 tip, double length, Float4 color, RawMesh& raw) {
  constexpr int kSides = 16;
  const Vec3 along = glm::normalize(tip - from), base = tip - length * along;
  const Vec3 u = glm::normalize(glm::cross(std::abs(along.x) < 0.7 ? Vec3(1, 0, 0) : Vec3(0, 1, 0), along)),
             v = glm::cross(along, u);
  const auto first = static_cast<std::uint32_t>(raw.positions.size());
  raw.positions.insert(raw.positions.end(), {tip, base});
  for (std::uint32_t i = 0; i < kSides; ++i) {
    const double angle = 360.0 * i / kSides;
    raw.positions.push_back(base +
                            0.36 * length * (exact::cos_degrees(angle) * u + exact::sin_degrees(angle) * v));
    const std::uint32_t a = first + 2 + i, b = first + 2 + (i + 1) % kSides;
    raw.corners.insert(raw.corners.end(), {first, a, b, first + 1, b, a});
  }
  raw.colors.resize(raw.positions.size(), color);
}

}  // namespace

void place_labels(const SceneData& scene, const std::map<std::uint32_t, Vec3>& anchors, Snapshot& snapshot) {
  const Projector projector = Projector::of(snapshot);
  const std::size_t count = snapshot.instances.size();
  for (std::size_t i = 0; i < count; ++i) {
    Instance text = snapshot.instances[i];
    const auto found = anchors.find(text.object);
    if (found == anchors.end()) continue;
    const Anchor& anchor = *scene.objects[text.object].anchor;
    const std::optional<Vec3> point =
        anchor.name != nullptr ? centre_of(anchor.parts, snapshot.instances) : found->second;
    const std::optional<Vec2> pixel = point ? projector.pixel_of(*point) : std::nullopt;
    if (!pixel || glm::clamp(*pixel, Vec2(0), projector.size) != *pixel || text.mesh->bounds.empty()) {
      snapshot.instances[i].opacity = 0;
      continue;
    }
    const Box box = transform_box(text.to_world, text.mesh->bounds);
    const double margin = 0.2 * std::min(box.size().x, box.size().y) + 1;
    const Vec2 shift =
        glm::max(margin - Vec2(box.low), glm::min(*pixel, projector.size - margin - Vec2(box.high)));
    snapshot.instances[i].to_world[3] += Vec4(shift, 0, 0);
    if (!anchor.has_leader) continue;
    const Vec2 end = glm::clamp(*pixel, Vec2(box.low) + shift - margin, Vec2(box.high) + shift + margin);
    const Color color = snapshot.materials[text.material].color;
    const double width = std::clamp(margin / 3, 1.0, 3.0);
    Sketch sketch(snapshot, std::move(text), nullptr);
    sketch.line(*pixel, end, width, color);
    sketch.dot(*pixel, 1.8 * width, color);
  }
  std::erase_if(snapshot.instances, [](const Instance& instance) { return instance.opacity == 0; });
}

void add_arrowheads(const SceneData& scene, Snapshot& snapshot) {
  const Camera& camera = snapshot.camera;
  const std::size_t count = snapshot.instances.size();
  for (std::size_t i = 0; i < count; ++i) {
    Instance head = snapshot.instances[i];
    const Arrow arrow = scene.contents[scene.objects[head.object].content].arrow;
    if (arrow == Arrow::kNone || head.mesh->lines.empty()) continue;
    const Material& material = snapshot.materials[head.material];
    Mesh shortened = *head.mesh;
    RawMesh cones;
    // A repeated point gives no direction.
    std::erase_if(shortened.lines, [&](const auto& line) {
      return shortened.vertices[line[0]].position == shortened.vertices[line[1]].position;
    });
    if (shortened.lines.empty()) continue;

    for (const auto& [end, line] :
         {std::pair{Arrow::kStart, shortened.lines.front()}, {Arrow::kEnd, shortened.lines.back()}}) {
      const std::uint32_t last = line[end == Arrow::kEnd ? 1 : 0], before = line[end == Arrow::kEnd ? 0 : 1];
      const Vec3 own_tip = head.mesh->vertices[last].position,
                 own_from = head.mesh->vertices[before].position;
      const Vec3 tip = transform_point(head.to_world, shortened.origin + own_tip),
                 from = transform_point(head.to_world, shortened.origin + own_from);
      const double depth = camera.orthographic ? 1 : glm::dot(camera.eye - tip, camera.axes[2]),
                   reach = glm::distance(from, tip);
      if ((arrow != end && arrow != Arrow::kBoth) || !(reach > 0) || !(depth > 0)) continue;
      const double wanted = (8 + 3.5 * material.line_width) * depth * camera.span / snapshot.image.height;
      const double length =
          shortened.lines.size() > 1 ? wanted : std::min(wanted, arrow == Arrow::kBoth ? reach / 2 : reach);
      add_cone(from, tip, length,
               shortened.colors.empty() || material.line_color ? Float4(1) : shortened.colors[last], cones);
      shortened.vertices[last].position = glm::mix(own_tip, own_from, std::min(0.9 * length / reach, 1.0));
    }
    if (cones.corners.empty()) continue;
    snapshot.instances[i].mesh = std::make_shared<const Mesh>(std::move(shortened));
    snapshot.materials.push_back(
        {.color = material.line_color.value_or(material.color), .shading = Shading::kUnlit});
    head.mesh = std::make_shared<const Mesh>(build_mesh(std::move(cones)));
    head.to_world = Mat4(1);
    head.material = static_cast<std::uint32_t>(snapshot.materials.size() - 1);
    snapshot.instances.push_back(std::move(head));
  }
}

}  // namespace tessera
