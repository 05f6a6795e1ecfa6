#pragma once

#include <cstdint>

#include "core/mapping/face_map.hpp"
#include "core/raster/draw.hpp"
#include "core/shade/bound_material.hpp"
#include "core/world/snapshot.hpp"

namespace tessera {

/// What shading needs to know about a draw.
struct DrawShading {
  const Draw* draw = nullptr;
  const Mesh* mesh = nullptr;
  /// The list that the draw's clusters were made from.
  const Triangle* primitives = nullptr;
  /// For flat shading: the centre of each triangle's face.
  const Float3* face_centres = nullptr;
  const BoundMaterial* bound = nullptr;

  FloatMat4 to_view{1};
  FloatMat4 normals_to_view{1};
  /// -1 if `to_view` mirrors, else 1.
  float handedness = 1;
  /// Whether `to_view` changes angles.
  bool stretches = false;

  Shading shading = Shading::kUnlit;
  /// In linear light, with straight alpha.
  Float4 color{1};
  bool uses_textures = false;
  bool uses_vertex_colors = false;
  bool is_masked = false;
  bool has_back_color = false;
  bool has_matte = false;
  float opacity = 1;
  /// As in the instance.
  std::uint32_t fade_group = 0;
  /// Whether only its opacity lets anything show through.
  bool hides_its_group = false;
  /// Hides what is behind it, but for the background and backdrops.
  bool is_blank = false;
  /// A screen quad under the 3D picture.
  bool is_backdrop = false;
  HiddenFrom hidden_from;

  /// Whether texture points come from `mapping` face by face, rather than from the triangles' own weights.
  bool maps_faces = false;
  MappingRequest mapping;

  /// For the film's channels.
  std::uint32_t id = 0;
  std::uint32_t part = 0;
  std::uint32_t material_index = 0;
  std::uint32_t instance_index = 0;

  const Material& material() const { return *bound->material; }
  const Sampler& sampler(Slot slot) const { return (*bound)[slot]; }
};

}  // namespace tessera
