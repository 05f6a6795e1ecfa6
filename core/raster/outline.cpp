#include "core/raster/outline.hpp"

#include <algorithm>
#include <cmath>

#include "core/raster/samples.hpp"

namespace tessera {
namespace {

/// A point of clip space is inside if its dot product with each of these is not negative.
std::array<Vec4, 6> clip_planes(const Draw& draw) {
  return {{{0, 0, -1, draw.nearest},
           {0, 0, 1, -draw.farthest},
           {1, 0, 0, kGuardBand},
           {-1, 0, 0, kGuardBand},
           {0, 1, 0, kGuardBand},
           {0, -1, 0, kGuardBand}}};
}

/// Always measured from the inside end, so that two faces cut their shared edge at the very same point.
Vec4 crossing(const Vec4& inside, const Vec4& outside, const Vec4& plane) {
  const double height = glm::dot(inside, plane);
  return inside + (outside - inside) * (height / (height - glm::dot(outside, plane)));
}

struct ClipPolygon {
  std::array<Vec4, 12> corners;
  int count = 0;

  void add(const Vec4& corner) {
    if (count < static_cast<int>(corners.size())) corners[count++] = corner;
  }
};

/// One step of Sutherland and Hodgman's method.
void cut(ClipPolygon& polygon, const Vec4& plane) {
  const auto is_inside = [&plane](const Vec4& corner) { return glm::dot(corner, plane) >= 0; };
  if (std::all_of(polygon.corners.begin(), polygon.corners.begin() + polygon.count, is_inside)) return;
  ClipPolygon kept;
  for (int i = 0; i < polygon.count; ++i) {
    const Vec4& a = polygon.corners[i];
    const Vec4& b = polygon.corners[(i + 1) % polygon.count];
    if (is_inside(a)) kept.add(a);
    if (is_inside(a) != is_inside(b)) kept.add(is_inside(a) ? crossing(a, b, plane) : crossing(b, a, plane));
  }
  polygon = kept;
}

/// The same float arithmetic as for small triangles, whose corners this must meet exactly.
Vec2 snapped(const Float4& corner) {
  const float per_w = 1 / corner.w;
  return glm::floor(Float2(corner) * per_w * static_cast<float>(kSubpixels) + 0.5F);
}

float finite_float(double value) {
  return std::isnan(value) ? 0 : static_cast<float>(std::clamp(value, -1e32, 1e32));
}

}  // namespace

std::optional<Outline> clip_triangle(const Draw& draw, const std::array<Float4, 3>& corners) {
  ClipPolygon polygon;
  for (const Float4& corner : corners) polygon.add(corner);
  for (const Vec4& plane : clip_planes(draw)) cut(polygon, plane);

  Outline outline;
  outline.count = polygon.count;
  Vec2 low(kGuardBand * kSubpixels);
  Vec2 high = -low;
  for (int i = 0; i < polygon.count; ++i) {
    const Vec2 corner = outline.corners[i] = snapped(polygon.corners[i]);
    if (!(std::abs(corner.x) + std::abs(corner.y) < 4 * kGuardBand * kSubpixels)) return {};
    low = glm::min(low, corner);
    high = glm::max(high, corner);
  }
  double area = 0;
  for (int i = 2; i < outline.count; ++i) {
    area += cross(outline.corners[i - 1] - outline.corners[0], outline.corners[i] - outline.corners[0]);
  }
  if (area == 0 || area * draw.culled_sign > 0) return {};
  if (area < 0) std::reverse(outline.corners.begin(), outline.corners.begin() + outline.count);
  const auto pixel = [](double subpixels) { return static_cast<int>(subpixels) >> kSubpixelBits; };
  outline.area = {pixel(low.x), pixel(low.y), pixel(high.x) + 1, pixel(high.y) + 1};
  return outline;
}

bool clip_line(const Draw& draw, Vec4& from, Vec4& to) {
  for (const Vec4& plane : clip_planes(draw)) {
    const bool from_inside = glm::dot(from, plane) >= 0;
    const bool to_inside = glm::dot(to, plane) >= 0;
    if (!from_inside && !to_inside) return false;
    if (!from_inside) from = crossing(to, from, plane);
    if (!to_inside) to = crossing(from, to, plane);
  }
  const auto is_in_band = [](const Vec4& end) {
    return std::abs(end.x) + std::abs(end.y) < 4 * kGuardBand * end.w;
  };
  return is_in_band(from) && is_in_band(to);
}

NearnessPlane nearness_plane(const Draw& draw, const std::array<Float3, 3>& positions, float push_back) {
  const Vec4 a = draw.exact_to_clip * Vec4(positions[0], 1);
  const Vec4 ab = draw.exact_to_clip * Vec4(Vec3(positions[1]) - Vec3(positions[0]), 0);
  const Vec4 ac = draw.exact_to_clip * Vec4(Vec3(positions[2]) - Vec3(positions[0]), 0);
  double low = draw.nearest;
  double high = draw.farthest;
  for (const Vec4& corner : {a, a + ab, a + ac}) {
    const double nearness = corner.w > 0 ? corner.z / corner.w : draw.nearest;
    low = std::min(low, nearness);
    high = std::max(high, nearness);
  }

  // The plane is the linear function of (x, y, w) that gives z at all three corners.
  const auto xyw = [](const Vec4& p) { return Vec3(p.x, p.y, p.w); };
  const Vec3 normal = glm::cross(xyw(ab), xyw(ac));
  const Vec3 plane =
      (a.z * normal + ab.z * glm::cross(xyw(ac), xyw(a)) + ac.z * glm::cross(xyw(a), xyw(ab))) /
      glm::dot(xyw(a), normal);
  const double push = std::min(high - low, push_back * (std::abs(plane.x) + std::abs(plane.y)));
  const double margin = 1e-5 * std::abs(low);
  return {finite_float(plane.z - push),
          {finite_float(plane.x), finite_float(plane.y)},
          finite_float(low - push - margin),
          finite_float(high - push + margin)};
}

float painter_nearness(const Draw& draw, int triangle) {
  const Vec4 centre = draw.exact_to_clip * Vec4(draw.painter_centres[triangle], 1);
  // Nearer than the near plane, 1/depth is continued by its tangent, since it would turn negative.
  const bool too_near = !draw.lens->orthographic && centre.w < draw.lens->near;
  return finite_float(too_near ? (2 - centre.w / draw.lens->near) / draw.lens->near : centre.z / centre.w);
}

}  // namespace tessera
