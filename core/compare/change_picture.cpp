#include "core/compare/change_picture.hpp"

#include <algorithm>
#include <numeric>

#include "core/math/transform.hpp"
#include "core/mesh/mesh_builder.hpp"
#include "core/mesh/winding.hpp"
#include "core/model/text/type_case.hpp"
#include "core/render/renderer.hpp"
#include "core/scene/evaluate/snapshot_at.hpp"
#include "core/scene/figures/rulers.hpp"

namespace tessera {
namespace {

enum ChangeMaterial : std::uint32_t { kGrey, kGreen, kRed };

std::vector<int> windings_at(const Surface& surface, std::span<const Vec3> points) {
  std::vector<int> windings(points.size());
  for_each_crossing(surface, points,
                    [&](std::size_t point, std::size_t /*triangle*/, int sign) { windings[point] += sign; });
  return windings;
}

/// A face that only `own` has bounds either solid that `other` lacks, or a hollow that `other` fills.
void sort_faces(const std::vector<std::array<Vec3, 3>>& faces, const Surface& own, const Surface& other,
                double step, std::vector<std::array<Vec3, 3>>& solid,
                std::vector<std::array<Vec3, 3>>& hollow) {
  std::vector<Vec3> behind, before;
  for (const auto& [a, b, c] : faces) {
    const Vec3 centre = (a + b + c) / 3.0, normal = unit_or_zero(glm::cross(b - a, c - a));
    behind.push_back(centre - step * normal);
    before.push_back(centre + step * normal);
  }
  const std::vector<int> inner = windings_at(own, behind), outer = windings_at(own, before),
                         others = windings_at(other, behind);
  for (std::size_t i = 0; i < faces.size(); ++i)
    (std::abs(others[i]) >= std::max({std::abs(inner[i]), std::abs(outer[i]), 1}) ? hollow : solid)
        .push_back(faces[i]);
}

std::shared_ptr<const Mesh> mesh_of_faces(const std::vector<std::array<Vec3, 3>>& faces) {
  RawMesh raw;
  for (const auto& [a, b, c] : faces) {
    const auto first = static_cast<std::uint32_t>(raw.positions.size());
    const Vec3 normal = unit_or_zero(glm::cross(b - a, c - a));
    raw.positions.insert(raw.positions.end(), {a, b, c});
    raw.normals.insert(raw.normals.end(), 3, normal != Vec3(0) ? normal : Vec3(0, 0, 1));
    if (a == b) raw.points.push_back(first);
    if (a != b && b == c) raw.lines.push_back({first, first + 1});
    if (a != b && b != c) raw.corners.insert(raw.corners.end(), {first, first + 1, first + 2});
  }
  return std::make_shared<const Mesh>(build_mesh(std::move(raw)));
}

void draw_legend(Snapshot& snapshot) {
  const Projector projector = Projector::of(snapshot);
  const double size = std::max(std::min(projector.size.x, projector.size.y) / 44, 9.0);
  Sketch sketch(snapshot, {}, std::make_shared<const TypeCase>(Font::built_in()));
  draw_axes(sketch, glm::transpose(snapshot.camera.axes), {3.7 * size, projector.size.y - 3.7 * size}, size);
  Vec2 place(size, 1.5 * size);
  for (const auto& [word, material] : {std::pair{"added", kGreen}, {"removed", kRed}}) {
    sketch.rectangle(place - Vec2(0, size / 2), place + Vec2(size, size / 2),
                     snapshot.materials[material].color);
    sketch.text(word, place + Vec2(1.5 * size, 0), size, Align::kLeft, sketch.ink());
    place.y += 1.5 * size;
  }
}

}  // namespace

ChangedFaces changed_faces(const Surface& before, const Surface& after, const Straying& gone,
                           const Straying& come, double allowed) {
  const double size = std::max(glm::length(before.bounds.size()), glm::length(after.bounds.size()));
  const double detail = size / 1500, step = std::max(std::min(allowed / 2, 1e-5 * size), 1e-9 * size);
  ChangedFaces faces;
  sort_faces(gone.pieces_beyond(allowed, detail), before, after, step, faces.removed, faces.added);
  sort_faces(come.pieces_beyond(allowed, detail), after, before, step, faces.added, faces.removed);
  return faces;
}

ChangeView::ChangeView(const Box& bounds, ViewAngles angles, bool z_up, const ImageSettings& image,
                       SimdLevel level)
    : size_(std::max(glm::length(bounds.size()), 1e-15)), level_(level) {
  empty_.image = {.width = image.width, .height = image.height, .background = Color(1), .samples = 16};
  const Mat3 axes = rotation_xyz({z_up ? 90 : 0, 0, 0}) * rotation_xyz({0, angles.yaw, 0}) *
                    rotation_xyz({-angles.pitch, 0, 0});
  const Vec3 extent = transform_box(Mat4(glm::transpose(axes)), bounds).size();
  const double span = std::max({extent.y, extent.x * image.height / image.width, 1e-3 * size_}) / 0.88;
  empty_.camera = {.eye = bounds.centre() + 2 * size_ * axes[2],
                   .axes = axes,
                   .orthographic = true,
                   .span = span,
                   .near = 0};
  empty_.lights = studio_lights(empty_.camera);
  for (Light& light : empty_.lights) light.intensity *= 0.6;
  empty_.lights.push_back({.type = LightType::kAmbient, .intensity = 0.4});
  empty_.materials = {{.color = color_from_srgb({0.86, 0.86, 0.86, 1}),
                       .is_plain_color = true,
                       .alpha = AlphaMode::kOpaque,
                       .draw = DrawStyle::kSolidOutline,
                       .exact_outlines = true,
                       .line_color = color_from_srgb({0.35, 0.35, 0.35, 1})},
                      {.color = color_from_srgb({0.05, 0.72, 0.2, 1}), .line_width = 2, .point_size = 3},
                      {.color = color_from_srgb({0.95, 0.13, 0.1, 1}), .line_width = 2, .point_size = 3}};
}

Snapshot ChangeView::with_model(std::span<const Instance> model) const {
  Snapshot snapshot = empty_;
  for (const Instance& instance : model)
    snapshot.instances.push_back({instance.mesh, instance.to_world, kGrey});
  return snapshot;
}

Image ChangeView::render(const Snapshot& snapshot) const {
  Image image;
  Renderer(level_).render(snapshot, image);
  return image;
}

Image ChangeView::draw(std::span<const Instance> model) const { return render(with_model(model)); }

Image ChangeView::draw_change(std::span<const Instance> model, const ChangedFaces& faces) const {
  Snapshot whole = with_model(model), changes = empty_;
  changes.image.background = Color(0);
  // A step towards the camera puts them before the grey faces that they lie on.
  const Mat4 nearer = affine_transform(Mat3(1), 1e-3 * size_ * empty_.camera.axes[2]);
  for (const auto& [list, material] : {std::pair{&faces.added, kGreen}, {&faces.removed, kRed}}) {
    if (!list->empty())
      whole.instances.push_back(
          changes.instances.emplace_back(Instance{mesh_of_faces(*list), nearer, material}));
  }
  draw_legend(whole);
  Image picture = render(whole);
  const Image through = render(changes);
  for (std::size_t i = 0; i < picture.rgba.size(); ++i) {
    constexpr int kShowing = 140;
    const int share = through.rgba[i | 3] * kShowing / 255;
    if (i % 4 != 3)
      picture.rgba[i] =
          static_cast<std::uint8_t>((picture.rgba[i] * (255 - share) + through.rgba[i] * share + 127) / 255);
  }
  return picture;
}

}  // namespace tessera
