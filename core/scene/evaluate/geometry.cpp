#include "core/scene/evaluate/geometry.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "core/scene/evaluate/text_values.hpp"

namespace tessera {
namespace {

template <class Vector>
std::vector<Vector> as_vectors(const std::vector<double>& numbers, std::size_t width = Vector::length()) {
  std::vector<Vector> vectors(numbers.size() / width, Vector(0));
  for (std::size_t i = 0; i < numbers.size(); ++i)
    vectors[i / width][static_cast<int>(i % width)] = numbers[i];
  return vectors;
}

std::vector<Vec3> corners_by_size(const Geometry& quad, double frame) {
  const double x = (quad.width ? quad.width->at(frame) : quad.height->at(frame) * quad.aspect) / 2;
  const double y =
      (quad.height ? quad.height->at(frame) / 2 : x / quad.aspect) * (quad.dimensions == 2 ? -1 : 1);
  return {{-x, y, 0}, {x, y, 0}, {x, -y, 0}, {-x, -y, 0}};
}

Mesh text_at(const Geometry& geometry, double frame) {
  const TextTracks& tracks = *geometry.text;
  const auto text = tracks.values.animated()
                        ? std::make_shared<const Text>(
                              tracks.type, with_values(tracks.pattern, tracks.values.at(frame)).text)
                        : tracks.text;
  return text->mesh({tracks.size.at(frame), tracks.line_height.at(frame), tracks.depth.at(frame),
                     tracks.align, geometry.dimensions == 2, geometry.darkness, tracks.max_width.at(frame)});
}

Mesh quad_at(const Geometry& quad, double frame) {
  const std::vector<Vec3> corners =
      quad.width || quad.height ? corners_by_size(quad, frame) : quad.positions_at(frame);
  std::array<Vec2, 4> uvs{{{0, 0}, {1, 0}, {1, 1}, {0, 1}}};
  const std::vector<Vec2> given = as_vectors<Vec2>(quad.uvs.at(frame));
  std::copy(given.begin(), given.end(), uvs.begin());
  return build_quad({corners[0], corners[1], corners[2], corners[3]}, uvs);
}

Mesh shape_at(const Geometry& shape, double frame) {
  const Vec2 segments = glm::round(shape.segments.at(frame));
  return build_shape(static_cast<Shape>(shape.type),
                     {static_cast<int>(segments.x), static_cast<int>(segments.y)});
}

Mesh listed_mesh_at(const Geometry& geometry, double frame) {
  RawMesh raw{.positions = geometry.positions_at(frame),
              .normals = as_vectors<Float3>(geometry.normals.at(frame)),
              .uvs = as_vectors<Float2>(geometry.uvs.at(frame)),
              .colors = as_vectors<Float4>(geometry.colors.at(frame)),
              .corners = geometry.corners,
              .face_sizes = geometry.face_sizes};
  const auto count = static_cast<std::uint32_t>(raw.positions.size());
  // As a file's are, for `color_map`.
  if (!geometry.scalars.rest.empty()) raw.uvs = as_vectors<Float2>(geometry.scalars.at(frame), 1);
  if (geometry.type == ObjectType::kLines) {
    for (std::uint32_t i = 1; i < count; ++i) raw.lines.push_back({i - 1, i});
    if (geometry.closed && count > 2) raw.lines.push_back({count - 1, 0});
  } else if (raw.corners.empty()) {
    raw.points.resize(count);
    std::iota(raw.points.begin(), raw.points.end(), 0);
  }
  return build_mesh(std::move(raw), geometry.crease.at(frame));
}

/// The two vectors in the plane of `u` and `v` that each measure one of them as 1 and the other as 0.
std::pair<Vec3, Vec3> dual_pair(Vec3 u, Vec3 v) {
  const Vec3 normal = glm::cross(u, v);
  const double squared_area = glm::dot(normal, normal);
  return {glm::cross(v, normal) / squared_area, glm::cross(normal, u) / squared_area};
}

}  // namespace

bool Geometry::animated() const {
  return positions.animated() || normals.animated() || uvs.animated() || colors.animated() ||
         scalars.animated() || crease.animated() || segments.animated() ||
         (texture_frame && texture_frame->animated()) || (width && width->animated()) ||
         (height && height->animated()) || (text && text->animated());
}

std::vector<Vec3> Geometry::positions_at(double frame) const {
  return as_vectors<Vec3>(positions.at(frame), dimensions);
}

std::int64_t Geometry::most_triangles() const {
  if (text) return text->text->point_count() * (text->depth.rest > 0 || text->depth.animated() ? 4 : 1);
  if (width || height) return 2;
  if (!is_shape(type))
    return static_cast<std::int64_t>(std::max(corners.size() - 2 * face_sizes.size(), vertex_count()));
  Vec2 most = segments.rest;
  for (const Curve& curve : segments.curves) {
    for (const double frame : curve.frames) most = glm::max(most, segments.at(frame));
  }
  return static_cast<std::int64_t>(2 * most.x * most.y) * (type == ObjectType::kCube ? 6 : 1);
}

Mesh Geometry::build(double frame) const {
  Mesh mesh = is_shape(type)              ? shape_at(*this, frame)
              : type == ObjectType::kQuad ? quad_at(*this, frame)
              : type == ObjectType::kText ? text_at(*this, frame)
                                          : listed_mesh_at(*this, frame);
  if (texture_frame) return with_texture_frame(std::move(mesh), texture_frame->at(frame));
  return mesh;
}

Mesh with_model_texture_frame(const Mesh& mesh, const Mat4& to_model, const TextureFrame& frame) {
  if (to_model == Mat4(1)) return with_texture_frame(mesh, frame);
  const Mat3 linear(to_model);
  if (!std::isnormal(glm::determinant(linear))) return mesh;
  // The duals measure u and v, so it is they that pass through the part's transform, by its transpose.
  const auto [dual_u, dual_v] = dual_pair(frame.u, frame.v);
  const auto [u, v] = dual_pair(dual_u * linear, dual_v * linear);
  return with_texture_frame(mesh, {glm::inverse(linear) * (frame.origin - Vec3(to_model[3])), u, v});
}

}  // namespace tessera
