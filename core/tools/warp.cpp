#include "core/tools/warp.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <memory>

#include "core/mesh/mesh_builder.hpp"
#include "core/render/renderer.hpp"
#include "core/tools/corners.hpp"
#include "core/tools/overlay.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

Quad2 rectangle_of(Vec2 size) { return {Vec2(0), Vec2(size.x, 0), size, Vec2(0, size.y)}; }

Vec2 lowest_of(const Quad2& q) { return glm::min(glm::min(q[0], q[1]), glm::min(q[2], q[3])); }
Vec2 highest_of(const Quad2& q) { return glm::max(glm::max(q[0], q[1]), glm::max(q[2], q[3])); }

/// A scene of one unlit screen quad.
Snapshot quad_scene(Image picture, const Quad2& corners, const Quad2& uvs, glm::ivec2 size,
                    const WarpSettings& settings) {
  const Texture texture{std::make_shared<const Picture>(std::move(picture)), settings.filter, Wrap::kClamp,
                        Wrap::kClamp};
  const Mesh quad =
      build_quad({Vec3(corners[0], 0), Vec3(corners[1], 0), Vec3(corners[2], 0), Vec3(corners[3], 0)}, uvs);
  return {.image = {.width = size.x,
                    .height = size.y,
                    .background = settings.background,
                    .samples = settings.samples},
          .materials = {{.textures = {Slot::kColor, texture},
                         .mapping = settings.mapping,
                         .shading = Shading::kUnlit}},
          .instances = {{.mesh = std::make_shared<const Mesh>(quad), .id = 1, .layer = Layer::kOver}}};
}

Image draw_scene(const Snapshot& snapshot, SimdLevel level) {
  Image image;
  Renderer(level).render(snapshot, image);
  return image;
}

/// The homography that takes the unit square to the quad, as a matrix on (x, y, 1).
///
/// In homogeneous coordinates it is linear, so the images of the corners make a parallelogram, as the square
/// does. They do when each corner is weighted by the area of the triangle of the other three.
Mat3 square_to_quad(const Quad2& quad) {
  const auto weighted = [&](int k) {
    return Vec3(quad[k], 1) * turn_at(quad, (k + 2) % 4) / turn_at(quad, 2);
  };
  return {weighted(1) - weighted(0), weighted(3) - weighted(0), weighted(0)};
}

/// Tilts the whole photo before a camera until its corners are those of the picture. Drawn as a screen quad
/// it could not reach past its own horizon, as most photos of a floor or a street do; in space, that part is
/// simply behind the camera.
Snapshot tilted_photo_scene(Image photo, const Quad2& corners, glm::ivec2 size,
                            const WarpSettings& settings) {
  const Quad2 whole_photo = rectangle_of({photo.width, photo.height});
  Snapshot snapshot = quad_scene(std::move(photo), whole_photo, kUnitSquare, size, settings);
  // With a span of 1, the point (s, t) of the picture lies on the ray ((s - 1/2)·aspect, 1/2 - t, -1).
  const double aspect = static_cast<double>(size.x) / size.y;
  const Mat3 square_to_ray{Vec3(aspect, 0, 0), Vec3(0, -1, 0), Vec3(-aspect / 2, 0.5, -1)};
  const Mat3 placed = square_to_ray * glm::inverse(square_to_quad(corners));
  const Vec3 normal = glm::normalize(glm::cross(placed[0], placed[1])) * glm::length(placed[0]);
  snapshot.instances[0].to_world = {Vec4(placed[0], 0), Vec4(placed[1], 0), Vec4(normal, 0),
                                    Vec4(placed[2], 1)};
  snapshot.instances[0].layer = Layer::kWorld;
  snapshot.camera.span = 1;
  snapshot.camera.near = 1;
  for (const Vec2 corner : corners)
    snapshot.camera.near = std::min(snapshot.camera.near, -(placed * Vec3(corner, 1)).z / 2);
  return snapshot;
}

}  // namespace

Image warp(Image picture, const Quad2& corners, glm::ivec2 size, const WarpSettings& settings) {
  return draw_scene(quad_scene(std::move(picture), corners, kUnitSquare, size, settings), settings.simd);
}

Image warp_onto(Image picture, const Quad2& corners, Image photo, WarpSettings settings) {
  const Vec2 size(photo.width, photo.height);
  const Vec2 from = glm::clamp(glm::floor(lowest_of(corners)), Vec2(0), size);
  const Vec2 to = glm::clamp(glm::ceil(highest_of(corners)), Vec2(0), size);
  if (from.x == to.x || from.y == to.y) return photo;
  Quad2 within = corners;
  for (Vec2& corner : within) corner -= from;
  settings.background = Color(0);
  const Image layer = warp(std::move(picture), within, to - from, settings);
  overlay(layer, from, photo);
  photo.render_revision = layer.render_revision;
  return photo;
}

Image rectify(Image photo, const Quad2& corners, glm::ivec2 size, const WarpSettings& settings) {
  if (settings.mapping == Mapping::kScreenToPlane) {
    return draw_scene(tilted_photo_scene(std::move(photo), corners, size, settings), settings.simd);
  }
  // The other mappings blend the corners, so their inverse is a rectangle with the corners as its uvs.
  Quad2 uvs = corners;
  for (Vec2& uv : uvs) uv /= Vec2(photo.width, photo.height);
  if (glm::min(lowest_of(uvs), 0.0) != Vec2(0) || glm::max(highest_of(uvs), 1.0) != Vec2(1)) {
    throw Error("--corners",
                fmt::format("a corner lies outside the {}x{} photo, which only screen-to-plane can rectify",
                            photo.width, photo.height));
  }
  return draw_scene(quad_scene(std::move(photo), rectangle_of(size), uvs, size, settings), settings.simd);
}

glm::ivec2 size_to_hold(const Quad2& corners) { return glm::max(glm::ceil(highest_of(corners)), 1.0); }

glm::ivec2 size_when_flat(const Quad2& corners) {
  const auto side = [&](int from, int to) { return glm::distance(corners[from], corners[to]); };
  return glm::max(glm::round(Vec2(std::max(side(0, 1), side(3, 2)), std::max(side(0, 3), side(1, 2)))), 1.0);
}

}  // namespace tessera
