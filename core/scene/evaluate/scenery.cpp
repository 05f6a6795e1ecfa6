#include "core/scene/evaluate/scenery.hpp"

#include <algorithm>
#include <set>

#include "core/image/mean_color.hpp"
#include "core/math/transform.hpp"
#include "core/scene/evaluate/stage.hpp"

namespace tessera {
namespace {

/// Calls `visit(content, instances)` for the first object of each model.
template <class Visit>
void for_each_model(SceneData& scene, const Visit& visit) {
  if (std::ranges::none_of(scene.contents, [](const Content& content) { return content.model != nullptr; }))
    return;
  Warnings ignored;
  std::vector<Instance> instances = set_stage(scene, 0, ignored, Cuts::kNone).instances;
  std::erase_if(instances, [](const Instance& instance) {
    return instance.is_decal || instance.hidden_from.camera || instance.mesh->triangles.empty();
  });
  std::set<std::uint32_t> seen;
  for (std::size_t first = 0, end = 0; first < instances.size(); first = end) {
    while (end < instances.size() && instances[end].object == instances[first].object) ++end;
    const std::uint32_t content = scene.objects[instances[first].object].content;
    if (scene.contents[content].model && seen.insert(content).second)
      visit(scene.contents[content], std::span(instances).subspan(first, end - first));
  }
}

Box world_box(const Instance& instance) { return transform_box(instance.to_world, instance.mesh->bounds); }

void hide_part(Content& content, const Instance& instance, HiddenFrom from) {
  for (Part& part : content.parts) {
    if (part.mesh == instance.mesh) part.hidden_from = from;
  }
}

/// Whether it is blended, and near black wherever it shows.
bool is_dark_veil(const Material& material, const Mesh& mesh) {
  if (material.alpha == AlphaMode::kOpaque || material.alpha == AlphaMode::kMask || material.is_glass())
    return false;
  const Texture& texture = material.textures[Slot::kColor];
  const bool fades = material.textures[Slot::kMatte] || mesh.has_translucent_colors ||
                     (texture && !texture.picture->image().opaque);
  Vec3 color = Vec3(material.color) * (texture ? mean_color(texture.picture->image()) : Vec3(1));
  if (!mesh.colors.empty())
    color *= Vec3(std::ranges::max(mesh.colors, {}, [](const Float4& own) { return own.a; }));
  return fades && luminance(color) < 0.05 && material.emissive == Vec3(0);
}

/// From -1, if all that is drawn of its faces is turned to `centre`, to 1 if none is.
double outwardness(const Instance& instance, Cull cull, Vec3 centre) {
  const Mesh& mesh = *instance.mesh;
  const Vec3 middle = transform_point(glm::inverse(instance.to_world), centre) - mesh.origin;
  double sum = 0, total = 0;
  for (const Triangle& triangle : mesh.triangles) {
    const auto corner = [&](int k) { return Vec3(mesh.vertices[triangle[k]].position) - middle; };
    const double volume = glm::dot(corner(0), glm::cross(corner(1), corner(2)));
    sum += volume;
    total += std::abs(volume);
  }
  return total > 0 ? (cull == Cull::kBack ? sum : -sum) / total : 1;
}

/// On how many of its six sides `outer` reaches beyond `inner`.
int sides_beyond(const Box& outer, const Box& inner) {
  if (inner.empty()) return 6;
  const double slack = 1e-3 * glm::length(inner.size());
  int count = 0;
  for (int axis = 0; axis < 3; ++axis)
    count += (outer.low[axis] < inner.low[axis] - slack ? 1 : 0) +
             (outer.high[axis] > inner.high[axis] + slack ? 1 : 0);
  return count;
}

}  // namespace

void hide_shadow_cards(SceneData& scene, Warnings& warnings) {
  if (!scene.ground) return;
  for_each_model(scene, [&](Content& content, std::span<const Instance> instances) {
    Box whole;
    for (const Instance& instance : instances) whole.add(world_box(instance));
    for (const Instance& instance : instances) {
      const Box box = world_box(instance);
      const bool lies_under =
          box.high.y - whole.low.y < 0.03 * whole.size().y && box.size().y < 0.01 * glm::length(box.size());
      if (!lies_under || !is_dark_veil(scene.materials[instance.material].fixed, *instance.mesh)) continue;
      hide_part(content, instance, {true, true, true});
      warnings.add(scene.place_of(instance.object),
                   "the model's card with a baked shadow is left out, since the ground has a real one");
    }
  });
}

void open_enclosures(SceneData& scene) {
  if (scene.image.lighting != LightingMethod::kTraced || !scene.camera.is_framed) return;
  for_each_model(scene, [&](Content& content, std::span<const Instance> instances) {
    Box whole, inner, around;
    for (const Instance& instance : instances) whole.add(world_box(instance));
    std::vector<const Instance*> walls;
    for (const Instance& instance : instances) {
      const Material& material = scene.materials[instance.material].fixed;
      const bool is_wall = material.is_from_model && material.cull != Cull::kNone && !material.is_glass() &&
                           outwardness(instance, material.cull, whole.centre()) < -0.2;
      if (is_wall) walls.push_back(&instance);
      (is_wall ? around : inner).add(world_box(instance));
    }
    // The lining of a cup lies within its outside. Without a ground, only what surrounds all the rest counts.
    if (!scene.ground && (inner.empty() || sides_beyond(around, inner) < 5)) return;
    for (const Instance* wall : walls) {
      if (sides_beyond(world_box(*wall), inner) >= 2)
        hide_part(content, *wall, {.reflections = true, .shadows = true});
    }
  });
}

}  // namespace tessera
