#include "core/shade/vast_faces.hpp"

#include <algorithm>
#include <bit>

namespace tessera {
namespace {

/// A triangle in clip space, where the ray of the pixel (x, y) has the (x, y, w) of (x, y, 1).
class ClipTriangle {
 public:
  ClipTriangle(const DrawShading& surface, std::int32_t primitive) {
    const auto vertex = [&](int k) { return surface.mesh->vertices[surface.primitives[primitive][k]]; };
    const Mat4& to_clip = surface.draw->exact_to_clip;
    corner_ = to_clip * Vec4(vertex(0).position, 1);
    uv_ = vertex(0).uv;
    for (int k = 0; k < 2; ++k) {
      sides_[k] = to_clip * Vec4(Vec3(vertex(k + 1).position) - Vec3(vertex(0).position), 0);
      uv_sides_[k] = Vec2(vertex(k + 1).uv) - uv_;
    }
    const auto xyw = [](const Vec4& p) { return Vec3(p.x, p.y, p.w); };
    second_ = glm::cross(xyw(sides_[1]), xyw(corner_));
    third_ = glm::cross(xyw(corner_), xyw(sides_[0]));
    normal_ = glm::cross(xyw(sides_[0]), xyw(sides_[1]));
  }

  /// Of the second and third corners, by Cramer's rule, and held within the triangle.
  Vec2 weights_at(Vec2 pixel) const {
    const Vec3 ray(pixel, 1);
    const Vec2 weights = Vec2(glm::dot(ray, second_), glm::dot(ray, third_)) / glm::dot(ray, normal_);
    // The outline came from floats, and may be this far out. Pulling such points in would kink the texture.
    constexpr double kSlack = 1e-6;
    const double second = std::min(std::max(-kSlack, weights.x), 1 + kSlack);
    return {second, std::min(std::max(-kSlack, weights.y), 1 + kSlack - second)};
  }

  Vec4 point(Vec2 weights) const { return corner_ + sides_[0] * weights.x + sides_[1] * weights.y; }
  Vec2 uv(Vec2 weights) const { return uv_ + uv_sides_[0] * weights.x + uv_sides_[1] * weights.y; }

 private:
  Vec4 corner_;
  std::array<Vec4, 2> sides_{};
  Vec2 uv_;
  std::array<Vec2, 2> uv_sides_{};
  Vec3 second_, third_, normal_;
};

}  // namespace

void intersect_vast_faces(const DrawShading& surface, int first, unsigned lanes, FragmentBatch& batch) {
  const Lens& lens = *surface.draw->lens;
  const Vec2 per_scale = 1.0 / lens.scale;
  std::int32_t primitive = batch.primitive[first + std::countr_zero(lanes)];
  ClipTriangle triangle(surface, primitive);
  for (; lanes != 0; lanes &= lanes - 1) {
    const int i = first + std::countr_zero(lanes);
    if (batch.primitive[i] != primitive) {
      primitive = batch.primitive[i];
      triangle = ClipTriangle(surface, primitive);
    }
    const Vec2 weights = triangle.weights_at({batch.pixel[0][i], batch.pixel[1][i]});
    const Vec4 clip = triangle.point(weights);
    const Vec3 position((Vec2(clip) - lens.centre * clip.w) * per_scale,
                        lens.orthographic ? clip.z : -clip.w);
    const Vec2 uv = triangle.uv(weights);
    for (int k = 0; k < 3; ++k) batch.position[k][i] = static_cast<float>(position[k]);
    for (int k = 0; k < 2; ++k) {
      batch.barycentric[k][i] = static_cast<float>(weights[k]);
      batch.uvs.at[k][i] = static_cast<float>(uv[k]);
    }
  }
}

}  // namespace tessera
