#include "core/scene/figures/inspection.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "core/base/limits.hpp"
#include "core/base/system/path_text.hpp"
#include "core/base/text.hpp"
#include "core/math/transform.hpp"
#include "core/mesh/mesh_builder.hpp"
#include "core/scene/evaluate/measure.hpp"
#include "core/scene/figures/rulers.hpp"

namespace tessera {
namespace {

struct SheetView {
  std::string_view title;
  double yaw, pitch;
};

/// By rows. The two on the right show all six sides between them.
constexpr SheetView kSheetViews[] = {{"Top", 0, 90},
                                     {"From the front, right and above", 35, 28},
                                     {"Front", 0, 0},
                                     {"From the back, left and below", 215, -28}};

Mat3 turn_to(const SheetView& view) {
  return glm::transpose(rotation_xyz({0, view.yaw, 0}) * rotation_xyz({-view.pitch, 0, 0}));
}

/// The camera's space has one unit to a pixel, with the origin in the picture's middle.
class SheetLayout {
 public:
  SheetLayout(Vec2 picture, const Box& box, const Mat4& to_world)
      : size(std::min(picture.x, picture.y) / 56),
        panel(picture.x / 2, (picture.y - 9 * size) / 2),
        picture_(picture),
        box_(box),
        to_world_(to_world) {}

  Vec2 corner_of(int view) const { return panel * Vec2(view % 2, view < 2 ? 0 : 1); }

  /// From the world to the camera's space. The views of a column have one scale.
  Mat4 placement_of(int view) const {
    const Mat3 turn = turn_to(kSheetViews[view]) * std::min(scale_of(view), scale_of(view ^ 2));
    const Vec2 centre = corner_of(view) + panel / 2.0 + size * Vec2(-1.8, -0.3) - picture_ / 2.0;
    return affine_transform(turn,
                            Vec3(centre.x, -centre.y, 0) - turn * transform_point(to_world_, box_.centre()));
  }

  /// Of the lettering.
  double size;
  Vec2 panel;

 private:
  double scale_of(int view) const {
    const Vec3 extent = transform_box(Mat4(turn_to(kSheetViews[view])) * to_world_, box_).size();
    const double least = std::max(0.1 * glm::length(extent), 1e-15);
    const Vec2 room = glm::max(panel - size * Vec2(11.5, 7), 1.0);
    return std::min(room.x / std::max(extent.x, least), room.y / std::max(extent.y, least));
  }

  Vec2 picture_;
  Box box_;
  Mat4 to_world_;
};

/// Open ones in magenta, and non-manifold ones in blue.
std::shared_ptr<const Mesh> mesh_of_edges(const Survey& found) {
  RawMesh raw;
  for (const auto& [edges, color] : {std::pair{&found.open_edges, Vec4(0.85, 0, 0.75, 1)},
                                     {&found.non_manifold_edges, Vec4(0, 0.45, 1, 1)}}) {
    for (const auto& [from, to] : *edges) {
      const auto first = static_cast<std::uint32_t>(raw.positions.size());
      raw.positions.insert(raw.positions.end(), {from, to});
      raw.lines.push_back({first, first + 1});
    }
    raw.colors.resize(raw.positions.size(), color_from_srgb(color));
  }
  if (raw.lines.empty()) return nullptr;
  return std::make_shared<const Mesh>(build_mesh(std::move(raw)));
}

void place_views(const SheetLayout& layout, const Survey& found, Snapshot& snapshot) {
  const double depth = 10 * (layout.panel.x + layout.panel.y);
  const Mat3 turn = glm::transpose(snapshot.camera.axes);
  for (Light& light : snapshot.lights) light.direction = turn * light.direction;
  snapshot.camera = {.eye = {0, 0, 2 * depth},
                     .orthographic = true,
                     .span = static_cast<double>(snapshot.image.height),
                     .near = 0};
  snapshot.image.pixel_aspect = 1;
  snapshot.ground.reset();
  const std::vector<Instance> originals = std::exchange(snapshot.instances, {});
  if (std::ssize(originals) > limits::kInstances / 4)
    throw Error("--look inspect", fmt::format("the limit is {} meshes", limits::kInstances / 4));
  const auto edges = mesh_of_edges(found);
  snapshot.materials.push_back({.shading = Shading::kUnlit, .line_width = std::max(layout.size / 8, 1.0)});
  for (int view = 0; view < 4; ++view) {
    Mat4 placement = layout.placement_of(view);
    for (const Instance& instance : originals) {
      if (instance.layer == Layer::kWorld)
        snapshot.instances.emplace_back(instance).to_world = placement * instance.to_world;
    }
    // In front of everything, so that a hole on the far side shows too.
    placement[3].z += depth;
    if (edges)
      snapshot.instances.push_back(
          {edges, placement, static_cast<std::uint32_t>(snapshot.materials.size() - 1)});
  }
}

std::string title_of(const SceneData& scene) {
  const JsonValue* file = scene.contents.size() == 1 ? scene.objects[0].source->find("file") : nullptr;
  const std::string name =
      file != nullptr ? std::string(file->text()) : scene.document.sources().place(0).source;
  return printable_text(path_text(std::filesystem::path(name).filename()).substr(0, 200));
}

void write_facts(Sketch& sketch, const SceneData& scene, const Survey& found, std::int64_t triangles,
                 Vec3 extent, const SheetLayout& layout) {
  const Facts& facts = found.whole;
  const std::optional<Unit> unit = scene.unit();
  Vec2 place(layout.size, 2 * layout.panel.y);
  const auto write = [&](const std::string& text, double scale, Color color) {
    place.y += 1.55 * layout.size;
    const double room = 2 * layout.panel.x - 2 * layout.size, size = scale * layout.size;
    sketch.text(text, place, size * std::min(1.0, room / sketch.extent_of(text, size).x), Align::kLeft,
                color);
  };
  write(title_of(scene) +
            (scene.cap_materials.empty() ? "" : ": the views are cut, and these facts are of the whole"),
        1.25, sketch.ink());
  write(fmt::format("Size {} × {} × {}{} (X × Y × Z{})", legible_number(extent.x, 5),
                    legible_number(extent.y, 5), legible_number(extent.z, 5), unit_suffix(unit),
                    unit ? "" : "; the unit is not known"),
        1, sketch.ink());
  const std::string volume =
      facts.volume == 0 ? "No volume"
                        : fmt::format("Volume {}{}{}", legible_number(facts.volume, 5),
                                      unit_suffix(unit, "³"), facts.is_closed ? "" : " in closed shells");
  write(fmt::format("{}    Area {}{}", volume, legible_number(facts.area, 5), unit_suffix(unit, "²")), 1,
        sketch.ink());
  write(fmt::format("{}, {}, {}", counted(std::ssize(found.parts), "part"), counted(facts.shells, "shell"),
                    counted(triangles, "triangle")),
        1, sketch.ink());
  std::vector<std::string> faults = facts.faults();
  for (std::string& fault : faults)
    fault += fault.find("open") != std::string::npos                               ? " (magenta)"
             : fault.find("manifold") != std::string::npos                         ? " (blue)"
             : fault.find("flipped") != std::string::npos || fault == "inside out" ? " (backs are red)"
                                                                                   : "";
  if (faults.empty())
    return write("Solid: closed, and facing outwards", 1, color_from_srgb({0.08, 0.5, 0.16, 1}));
  write(fmt::format("Not a sound solid: {}", fmt::join(faults, ", ")), 1,
        color_from_srgb({0.78, 0.1, 0.1, 1}));
}

}  // namespace

void draw_inspection(const SceneData& scene, const Stage::PlacedFigure& placed, double frame,
                     const std::function<Sketch(const Stage::PlacedFigure&)>& sketch_for,
                     Snapshot& snapshot) {
  Warnings ignored;
  // The facts are of the objects, and not of what a section leaves.
  const std::vector<Instance> uncut = set_stage(scene, frame, ignored, Cuts::kNone).instances;
  const Survey found = survey(uncut, *scene.solids);
  const Box box = placed.figure->bounds.empty() ? Box{Vec3(0), Vec3(0)} : placed.figure->bounds;
  const SheetLayout layout({snapshot.image.width, snapshot.image.height}, box, placed.to_world);
  place_views(layout, found, snapshot);

  Sketch sketch = sketch_for(placed);
  const Color rule = glm::mix(sketch.paper(), sketch.ink(), 0.4);
  const Vec2 end = 2.0 * layout.panel;
  sketch.line({end.x / 2, 0}, {end.x / 2, end.y}, 1, rule);
  for (const double y : {end.y / 2, end.y}) sketch.line({0, y}, {end.x, y}, 1, rule);
  for (int view = 0; view < 4; ++view) {
    const Mat4 to_sheet = layout.placement_of(view) * placed.to_world;
    const Vec2 corner = layout.corner_of(view);
    sketch.text(kSheetViews[view].title, corner + layout.size * Vec2(1, 1.2), layout.size, Align::kLeft,
                sketch.ink());
    draw_axes(sketch, to_sheet,
              corner + Vec2(layout.panel.x - 3 * layout.size, layout.panel.y - 2.6 * layout.size),
              0.75 * layout.size);
    if (view != 3)
      draw_dimensions(sketch, Projector::of(snapshot), box, to_sheet, scene.unit(), 0.9 * layout.size);
  }
  std::int64_t triangles = 0;
  Box whole;
  for (const Instance& instance : uncut) {
    if (instance.layer != Layer::kWorld) continue;
    triangles += std::ssize(instance.mesh->triangles);
    whole.add(exact_bounds(*instance.mesh, glm::inverse(placed.to_world) * instance.to_world));
  }
  write_facts(sketch, scene, found, triangles, whole.empty() ? Vec3(0) : whole.size(), layout);
}

}  // namespace tessera
