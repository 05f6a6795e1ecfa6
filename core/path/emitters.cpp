#include "core/path/emitters.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "core/math/r2_sequence.hpp"

namespace tessera {
namespace {

float wrapped_texel(float u, Wrap wrap) {
  if (wrap == Wrap::kMirror) u = std::abs(u - 2 * std::floor(u / 2 + 0.5F));
  if (wrap == Wrap::kRepeat || (wrap == Wrap::kAuto && u != 1)) u -= std::floor(u);
  return u > 0 ? std::min(u, 0.999999F) : 0;
}

/// The nearest texel: noise in a lamp's light averages out.
const std::uint8_t* texel_at(const Texture& texture, const Mesh& mesh, const Triangle& corners,
                             Float3 barycentric) {
  Float2 uv{0};
  for (int k = 0; k < 3; ++k) {
    const bool second = texture.uses_second_uvs && !mesh.second_uvs.empty();
    uv += barycentric[k] * (second ? mesh.second_uvs[corners[k]] : mesh.vertices[corners[k]].uv);
  }
  uv = Float2(texture.uv_transform * Vec3(uv, 1));
  const Image& image = texture.picture->image();
  const auto x =
      static_cast<std::size_t>(wrapped_texel(uv.x, texture.wrap_u) * static_cast<float>(image.width));
  const auto y =
      static_cast<std::size_t>(wrapped_texel(uv.y, texture.wrap_v) * static_cast<float>(image.height));
  return &image.rgba[4 * (y * image.width + x)];
}

Float3 emission_at(const Material& material, const Mesh& mesh, const Triangle& corners, Float3 barycentric) {
  static const auto kLinear = [] {
    std::array<float, 256> table{};
    for (int level = 0; level < 256; ++level)
      table[level] = static_cast<float>(srgb_to_linear(level / 255.0));
    return table;
  }();
  Float3 glow = material.emissive * material.emissive_strength;
  if (const Texture& texture = material.textures[Slot::kEmissive]) {
    const std::uint8_t* texel = texel_at(texture, mesh, corners, barycentric);
    glow *= Float3(kLinear[texel[0]], kLinear[texel[1]], kLinear[texel[2]]);
  }
  if (material.alpha == AlphaMode::kOpaque) return glow;
  double alpha = material.color.a;
  if (const Texture& texture = material.textures[Slot::kColor])
    alpha *= texel_at(texture, mesh, corners, barycentric)[3] / 255.0;
  if (!mesh.colors.empty())
    alpha *= glm::dot(
        barycentric, Float3(mesh.colors[corners[0]].a, mesh.colors[corners[1]].a, mesh.colors[corners[2]].a));
  return glow * static_cast<float>(material.alpha == AlphaMode::kMask ? alpha >= material.cutoff : alpha);
}

/// Spreads the unit square evenly over a triangle.
Float3 barycentric_of(Float2 point) {
  const float root = std::sqrt(point.x);
  return {1 - root, root * (1 - point.y), root * point.y};
}

Vec3 twice_area(const Mesh& mesh, const Triangle& corners) {
  const auto at = [&](int k) { return Vec3(mesh.vertices[corners[k]].position); };
  return glm::cross(at(1) - at(0), at(2) - at(0));
}

/// A triangle whose glow the probes miss is never picked, and is then found by bounced rays alone.
std::vector<double> triangle_powers(const Material& material, const Mesh& mesh) {
  const int side = material.textures.empty() ? 1 : mesh.triangles.size() < 1000 ? 8 : 2;
  std::vector<double> powers{0};
  for (const Triangle& corners : mesh.triangles) {
    Float3 sum{0};
    for (int k = 0; k < side * side; ++k)
      sum += emission_at(material, mesh, corners,
                         barycentric_of((Float2(k / side, k % side) + 0.5F) / static_cast<float>(side)));
    powers.push_back(powers.back() +
                     glm::length(twice_area(mesh, corners)) * (sum.r + sum.g + sum.b) / (side * side));
  }
  return powers;
}

double chance_among(const std::vector<double>& powers, std::size_t index) {
  return (powers[index + 1] - powers[index]) / powers.back();
}

/// Leaves in `random` where within its share it fell.
std::size_t pick_by_power(const std::vector<double>& powers, double& random) {
  const double target = std::min(random, 1 - 1e-9) * powers.back();
  const std::size_t index = std::upper_bound(powers.begin(), powers.end(), target) - powers.begin() - 1;
  random = (target - powers[index]) / (powers[index + 1] - powers[index]);
  return index;
}

}  // namespace

std::shared_ptr<const std::vector<double>> TrianglePowers::of(const Mesh& mesh,
                                                              const Material& material) const {
  const std::scoped_lock lock(mutex_);
  std::shared_ptr<const std::vector<double>>& powers = powers_[{&mesh, &material}];
  if (!powers) powers = std::make_shared<const std::vector<double>>(triangle_powers(material, mesh));
  return powers;
}

Emitters::Emitters(std::span<const DrawShading> surfaces, const TrianglePowers& triangles)
    : indices_(surfaces.size(), -1) {
  for (std::size_t i = 0; i < surfaces.size(); ++i) {
    const DrawShading& surface = surfaces[i];
    const Material& material = surface.material();
    if (!takes_rays(surface) || surface.shading == Shading::kUnlit || material.emissive == Vec3(0)) continue;
    const std::shared_ptr<const Powers> powers = triangles.of(*surface.mesh, material);
    const Mat3 m(surface.to_view);
    const Mat3 cofactors(glm::cross(m[1], m[2]), glm::cross(m[2], m[0]), glm::cross(m[0], m[1]));
    // The first triangle's change in area stands for all. A wrong guess only adds noise.
    const Vec3 area = twice_area(*surface.mesh, surface.mesh->triangles[0]);
    const double power =
        powers->back() * glm::length(cofactors * (area == Vec3(0) ? Vec3(0, 0, 1) : glm::normalize(area)));
    if (!(power > 0 && std::isfinite(power))) continue;
    indices_[i] = static_cast<std::int32_t>(draws_.size());
    draws_.push_back({surface.mesh, &material, surface.to_view, surface.handedness, surface.opacity, powers});
    powers_.push_back(powers_.back() + power);
  }
}

std::vector<EmitterSample> Emitters::samples(int subframe) const {
  std::vector<EmitterSample> table(draws_.empty() ? 0 : kSide * kSide);
  // The grid is sheared, so that no two points share a column, and shifted by Roberts' R2 sequence.
  const Vec2 shift = r2_point(subframe);
  tbb::parallel_for(0, static_cast<int>(table.size()), [&](int k) {
    const Vec2 cell(k % kSide, k / kSide);
    table[k] = sample((cell + glm::fract(shift + Vec2(cell.y, cell.x) * (27.0 / kSide))) / double{kSide});
  });
  return table;
}

EmitterSample Emitters::sample(Vec2 random) const {
  double choice = random.x;
  const std::size_t index = pick_by_power(powers_, choice);
  const EmittingDraw& draw = draws_[index];
  const std::size_t triangle = pick_by_power(*draw.powers, choice);
  const Triangle& corners = draw.mesh->triangles[triangle];
  const Float3 barycentric = barycentric_of({choice, random.y});
  const auto at = [&](int k) { return draw.mesh->vertices[corners[k]].position; };
  const Float3 second = glm::mat3(draw.to_view) * (at(1) - at(0));
  const Float3 third = glm::mat3(draw.to_view) * (at(2) - at(0));
  const Float3 normal = glm::cross(second, third);
  const float length = glm::length(normal);
  if (!(length > 0)) return {};
  return {
      Float3(draw.to_view * Float4(at(0), 1)) + second * barycentric.y + third * barycentric.z,
      static_cast<float>(2 * chance_among(powers_, index) * chance_among(*draw.powers, triangle) / length),
      normal * (draw.handedness / length), culled_side(draw.material->cull),
      Float4(emission_at(*draw.material, *draw.mesh, corners, barycentric) * draw.opacity, 0)};
}

float Emitters::chance_of(std::int32_t draw, std::int32_t triangle) const {
  const std::int32_t index = indices_[draw];
  return index < 0 ? 0
                   : static_cast<float>(chance_among(powers_, index) *
                                        chance_among(*draws_[index].powers, triangle));
}

}  // namespace tessera
