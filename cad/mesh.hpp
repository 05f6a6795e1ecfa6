#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace tessera::cad {

struct Color {
  /// Linear.
  std::array<float, 4> rgba;

  /// In sRGB, as "cc0000".
  std::string hex() const;
  auto operator<=>(const Color&) const = default;
};

using Float3 = std::array<float, 3>;

/// Triangles that are counter-clockwise when seen from outside, in millimetres.
struct Patch {
  std::vector<Float3> positions;
  std::vector<Float3> normals;
  std::vector<std::array<std::uint32_t, 3>> triangles;

  void append(const Patch& other);
};

/// A body's triangles by the colour of their faces. Faces without a colour take the body's.
using Mesh = std::map<std::optional<Color>, Patch>;

std::size_t count_triangles(const Mesh& mesh);

/// Whether each edge is used equally often in both directions, once equal positions are welded.
bool is_closed(const Mesh& mesh);

/// Of a closed mesh. Negative if it faces inwards.
double signed_volume(const Mesh& mesh);

void turn_inside_out(Mesh& mesh);

/// Takes closed meshes that face outwards. Empties each one that bounds a cavity into the one around it.
void join_cavities(const std::vector<Mesh*>& meshes);

}  // namespace tessera::cad
