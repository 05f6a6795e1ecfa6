#include "cad/mesh.hpp"

#include <fmt/core.h>

#include <Bnd_Box.hxx>
#include <algorithm>
#include <cmath>
#include <gp_Pnt.hxx>
#include <numbers>

namespace tessera::cad {
namespace {

gp_XYZ widened(const Float3& p) { return {p[0], p[1], p[2]}; }

template <typename Visit>
void for_each_triangle(const Mesh& mesh, Visit visit) {
  for (const auto& [color, patch] : mesh) {
    for (const auto& [a, b, c] : patch.triangles)
      visit(patch.positions[a], patch.positions[b], patch.positions[c]);
  }
}

/// By the solid angle of the triangles, which unlike a ray has no special cases at edges.
bool surrounds(const Mesh& mesh, const gp_XYZ& point) {
  double angle = 0;
  for_each_triangle(mesh, [&](const Float3& p, const Float3& q, const Float3& r) {
    const gp_XYZ a = widened(p) - point, b = widened(q) - point, c = widened(r) - point;
    const double la = a.Modulus(), lb = b.Modulus(), lc = c.Modulus();
    angle += 2 * std::atan2(a.DotCross(b, c), la * lb * lc + a.Dot(b) * lc + b.Dot(c) * la + c.Dot(a) * lb);
  });
  return angle > 3 * std::numbers::pi;
}

struct Shell {
  explicit Shell(Mesh& whole) : mesh(&whole), volume(signed_volume(whole)) {
    const std::size_t stride = count_triangles(whole) / 16 + 1;
    std::size_t index = 0;
    for_each_triangle(whole, [&](const Float3& a, const Float3& b, const Float3& c) {
      for (const Float3& corner : {a, b, c}) box.Add(gp_Pnt(widened(corner)));
      if (index++ % stride == 0) samples.push_back((widened(a) + widened(b) + widened(c)) / 3);
    });
  }

  bool holds(const Shell& inner) const {
    return !box.IsOut(inner.box.CornerMin()) && !box.IsOut(inner.box.CornerMax()) &&
           std::ranges::all_of(inner.samples, [&](const gp_XYZ& point) { return surrounds(*mesh, point); });
  }

  Mesh* mesh;
  double volume;
  Bnd_Box box;
  std::vector<gp_XYZ> samples;
  /// Set if this is the wall of a cavity.
  Mesh* owner = nullptr;
};

}  // namespace

std::string Color::hex() const {
  std::string text;
  for (int i = 0; i < 3; ++i) {
    const double linear = rgba[i];
    const double srgb = linear <= 0.0031308 ? 12.92 * linear : 1.055 * std::pow(linear, 1 / 2.4) - 0.055;
    // The bias makes 0.5 come out as 80 whichever way it was rounded to a float.
    text += fmt::format("{:02x}", std::lround(srgb * 255 + 1e-3));
  }
  return text;
}

void Patch::append(const Patch& other) {
  const auto first = static_cast<std::uint32_t>(positions.size());
  positions.insert(positions.end(), other.positions.begin(), other.positions.end());
  normals.insert(normals.end(), other.normals.begin(), other.normals.end());
  for (const auto& [a, b, c] : other.triangles) triangles.push_back({first + a, first + b, first + c});
}

std::size_t count_triangles(const Mesh& mesh) {
  std::size_t count = 0;
  for (const auto& [color, patch] : mesh) count += patch.triangles.size();
  return count;
}

bool is_closed(const Mesh& mesh) {
  std::vector<std::pair<Float3, Float3>> rising, falling;
  const auto add = [&](const Float3& from, const Float3& to) {
    (from < to ? rising : falling).emplace_back(std::minmax(from, to));
  };
  for_each_triangle(mesh, [&](const Float3& a, const Float3& b, const Float3& c) {
    add(a, b);
    add(b, c);
    add(c, a);
  });
  std::sort(rising.begin(), rising.end());
  std::sort(falling.begin(), falling.end());
  return rising == falling;
}

double signed_volume(const Mesh& mesh) {
  if (mesh.empty()) return 0;
  // Measured from a point of the mesh, the terms stay small however far away the origin is.
  const gp_XYZ apex = widened(mesh.begin()->second.positions.front());
  double sum = 0;
  for_each_triangle(mesh, [&](const Float3& a, const Float3& b, const Float3& c) {
    sum += (widened(a) - apex).DotCross(widened(b) - apex, widened(c) - apex);
  });
  return sum / 6;
}

void turn_inside_out(Mesh& mesh) {
  for (auto& [color, patch] : mesh) {
    for (auto& triangle : patch.triangles) std::swap(triangle[1], triangle[2]);
    for (Float3& normal : patch.normals) normal = {-normal[0], -normal[1], -normal[2]};
  }
}

void join_cavities(const std::vector<Mesh*>& meshes) {
  std::vector<Shell> shells;
  shells.reserve(meshes.size());
  for (Mesh* mesh : meshes) shells.emplace_back(*mesh);
  std::ranges::stable_sort(shells, std::greater(), &Shell::volume);
  for (std::size_t inner = 0; inner < shells.size(); ++inner) {
    // The smallest shell around this one decides: what lies in a cavity is a solid again.
    for (std::size_t outer = inner; outer-- > 0;) {
      if (!shells[outer].holds(shells[inner])) continue;
      if (!shells[outer].owner) shells[inner].owner = shells[outer].mesh;
      break;
    }
  }
  for (const Shell& shell : shells) {
    if (!shell.owner) continue;
    turn_inside_out(*shell.mesh);
    for (const auto& [color, patch] : *shell.mesh) (*shell.owner)[color].append(patch);
    shell.mesh->clear();
  }
}

}  // namespace tessera::cad
