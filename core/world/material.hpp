#pragma once

#include <optional>

#include "core/image/color.hpp"
#include "core/world/texture.hpp"

namespace tessera {

enum class Mapping { kScreenToPlane, kInverseQuadratic, kForwardBilinear, kAffine };
enum class Shading { kUnlit, kFlat, kGouraud, kPhong, kPbr };
enum class Cull { kNone, kBack, kFront };
/// `kAuto` blends if the colour, the texture or the vertex colours are translucent.
enum class AlphaMode { kAuto, kOpaque, kBlend, kMask };
enum class DrawStyle { kSolid, kWireframe, kHiddenLine, kSolidWireframe, kPoints, kBalls };

/// How a surface looks at one frame. Colours are in linear light.
struct Material {
  Color color{1};
  Texture texture;
  Mapping mapping = Mapping::kScreenToPlane;
  bool gaps = false;
  Cull cull = Cull::kNone;
  AlphaMode alpha = AlphaMode::kAuto;
  double cutoff = 0.5;

  Shading shading = Shading::kPhong;
  Vec3 specular{0};
  double shininess = 32;
  Vec3 emissive{0};
  Texture emissive_texture;

  double metallic = 0;
  double roughness = 0.5;
  /// Green scales `roughness` and blue `metallic`, as in glTF.
  Texture metallic_roughness_texture;
  Texture normal_texture;
  double normal_scale = 1;
  /// Red scales ambient and environment light.
  Texture occlusion_texture;
  double occlusion_strength = 1;

  DrawStyle draw = DrawStyle::kSolid;
  /// By default `color`, or black for `kSolidWireframe`.
  std::optional<Color> line_color;
  double line_width = 1;  ///< Pixels.
  double point_size = 1;  ///< Pixels.
  /// In the object's own units. By default a share of the mesh's size.
  std::optional<double> ball_radius;
};

}  // namespace tessera
