#include "core/scene/figures/sketch.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/math/elementary.hpp"
#include "core/math/transform.hpp"
#include "core/mesh/mesh_builder.hpp"

namespace tessera {
namespace {

double brightness_of(Color color) { return glm::dot(Vec3(color), Vec3(0.2126, 0.7152, 0.0722)); }

}  // namespace

Sketch::Sketch(Snapshot& snapshot, Instance model, std::shared_ptr<const TypeCase> type)
    : snapshot_(snapshot),
      model_(std::move(model)),
      type_(std::move(type)),
      first_material_(snapshot.materials.size()) {
  model_.layer = Layer::kOver;
}

Color Sketch::paper() const {
  const Color background = snapshot_.image.background;
  return background.a < 0.5 ? Color(1) : Color(Vec3(background), 1);
}

Color Sketch::ink() const {
  return brightness_of(paper()) > 0.2 ? color_from_srgb({0.11, 0.13, 0.16, 1})
                                      : color_from_srgb({0.95, 0.96, 0.97, 1});
}

void Sketch::add(Mesh mesh, Vec2 place, Color color) {
  if (mesh.triangles.empty()) return;
  std::vector<Material>& materials = snapshot_.materials;
  if (materials.size() == first_material_ || materials.back().color != color)
    materials.push_back({.color = color, .shading = Shading::kUnlit});
  Instance& instance = snapshot_.instances.emplace_back(model_);
  instance.mesh = std::make_shared<const Mesh>(std::move(mesh));
  instance.to_world = affine_transform(Mat3(1), Vec3(place, 0));
  instance.material = static_cast<std::uint32_t>(materials.size() - 1);
}

void Sketch::polygon(std::span<const Vec2> corners, Color color) {
  RawMesh raw{.face_sizes = {static_cast<std::uint32_t>(corners.size())}};
  for (const Vec2 corner : corners) raw.positions.emplace_back(corner, 0);

  raw.corners.resize(corners.size());
  std::iota(raw.corners.begin(), raw.corners.end(), 0);
  add(build_mesh(std::move(raw)), Vec2(0), color);
}

void Sketch::rectangle(Vec2 low, Vec2 high, Color color) {
  polygon(std::array{low, Vec2(high.x, low.y), high, Vec2(low.x, high.y)}, color);
}

void Sketch::gradient(Vec2 from, Vec2 to, int bands, const std::function<Color(double)>& color_at) {
  RawMesh raw;
  for (std::uint32_t i = 0; i <= static_cast<std::uint32_t>(bands); ++i) {
    const double share = static_cast<double>(i) / bands, y = from.y + share * (to.y - from.y);
    raw.positions.insert(raw.positions.end(), {Vec3(from.x, y, 0), Vec3(to.x, y, 0)});
    raw.colors.insert(raw.colors.end(), 2, color_at(share));
    if (i > 0)
      raw.corners.insert(raw.corners.end(), {2 * i - 2, 2 * i - 1, 2 * i + 1, 2 * i - 2, 2 * i + 1, 2 * i});
  }
  add(build_mesh(std::move(raw)), Vec2(0), Color(1));
}

void Sketch::line(Vec2 from, Vec2 to, double width, Color color) {
  if (from == to) return;
  const Vec2 along = glm::normalize(to - from), side = Vec2(-along.y, along.x) * (width / 2);
  polygon(std::array{from + side, to + side, to - side, from - side}, color);
}

void Sketch::dot(Vec2 centre, double radius, Color color) {
  std::array<Vec2, 12> corners{};
  for (int i = 0; i < 12; ++i)
    corners[i] = centre + radius * Vec2(exact::cos_degrees(30 * i), exact::sin_degrees(30 * i));
  polygon(corners, color);
}

void Sketch::arrow(Vec2 from, Vec2 to, double width, double head, Color color) {
  if (from == to) return;
  head = std::min(head, glm::distance(from, to));
  const Vec2 along = glm::normalize(to - from), side = Vec2(-along.y, along.x) * (0.35 * head),
             neck = to - along * head;
  line(from, neck + 0.1 * head * along, width, color);
  polygon(std::array{to, neck + side, neck - side}, color);
}

Vec2 Sketch::extent_of(std::string_view text, double size) const {
  const Text shaped(type_, text);
  return {shaped.lines().empty() ? 0 : shaped.lines()[0].width * size, size};
}

void Sketch::text(std::string_view text, Vec2 place, double size, Align align, Color color) {
  // Half the height of a capital.
  constexpr double kMiddle = 0.365;
  add(Text(type_, text)
          .mesh({.size = size,
                 .align = align,
                 .y_runs_down = true,
                 .darkness = std::max(1 - 4 * brightness_of(color), 0.0)}),
      {place.x, std::round(place.y + kMiddle * size)}, color);
}

void Sketch::label(std::string_view text, Vec2 centre, double size, Color color) {
  const Vec2 half = extent_of(text, size) / 2.0 + 0.15 * size;
  centre = glm::max(half, glm::min(centre, Vec2(snapshot_.image.width, snapshot_.image.height) - half));
  rectangle(centre - half, centre + half, paper() * Color(1, 1, 1, 0.85));
  this->text(text, centre, size, Align::kCenter, color);
}

std::string legible_number(double value, int digits) {
  std::string scientific = fmt::format("{:.{}e}", value, digits - 1);
  if (!std::isfinite(value)) return scientific;
  const int exponent = std::stoi(scientific.substr(scientific.find('e') + 1));
  if (exponent < -5 || exponent > 11) return fmt::format("{:.{}g}", value, digits);
  std::string text = fmt::format("{:.{}f}", value + 0.0, std::max(digits - 1 - exponent, 0));
  if (text.find('.') != std::string::npos) text.erase(text.find_last_not_of('0') + 1);
  if (text.ends_with('.')) text.pop_back();
  const std::size_t first = text.starts_with('-') ? 1 : 0;
  for (std::size_t end = std::min(text.find('.'), text.size()); exponent >= 4 && end > first + 3; end -= 3)
    text.insert(end - 3, ",");
  return text;
}

}  // namespace tessera
