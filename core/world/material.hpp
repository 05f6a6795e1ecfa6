#pragma once

#include <map>
#include <optional>
#include <string_view>

#include "core/base/word_table.hpp"
#include "core/image/color.hpp"
#include "core/image/mipmap.hpp"
#include "core/world/texture.hpp"

namespace tessera {

enum class Mapping { kScreenToPlane, kInverseQuadratic, kForwardBilinear, kAffine };
inline constexpr Word<Mapping> kMappingWords[] = {{Mapping::kScreenToPlane, "screen-to-plane"},
                                                  {Mapping::kInverseQuadratic, "inverse-quadratic"},
                                                  {Mapping::kForwardBilinear, "forward-bilinear"},
                                                  {Mapping::kAffine, "affine"}};

enum class Shading { kUnlit, kFlat, kGouraud, kPhong, kPbr };
inline constexpr Word<Shading> kShadingWords[] = {{Shading::kUnlit, "unlit"},
                                                  {Shading::kFlat, "flat"},
                                                  {Shading::kGouraud, "gouraud"},
                                                  {Shading::kPhong, "phong"},
                                                  {Shading::kPbr, "pbr"}};

enum class Cull { kNone, kBack, kFront };
inline constexpr Word<Cull> kCullWords[] = {
    {Cull::kNone, "none"}, {Cull::kBack, "back"}, {Cull::kFront, "front"}};

/// `kAuto` blends if the colour, the texture or the vertex colours are translucent.
enum class AlphaMode { kAuto, kOpaque, kBlend, kMask };
inline constexpr Word<AlphaMode> kAlphaWords[] = {{AlphaMode::kAuto, "auto"},
                                                  {AlphaMode::kOpaque, "opaque"},
                                                  {AlphaMode::kBlend, "blend"},
                                                  {AlphaMode::kMask, "mask"}};

enum class DrawStyle {
  kSolid,
  kWireframe,
  kHiddenLine,
  kSolidWireframe,
  kPoints,
  kBalls,
  kOutline,
  kSolidOutline
};
inline constexpr Word<DrawStyle> kDrawWords[] = {{DrawStyle::kSolid, "solid"},
                                                 {DrawStyle::kWireframe, "wireframe"},
                                                 {DrawStyle::kHiddenLine, "hidden-line"},
                                                 {DrawStyle::kSolidWireframe, "solid-wireframe"},
                                                 {DrawStyle::kPoints, "points"},
                                                 {DrawStyle::kBalls, "balls"},
                                                 {DrawStyle::kOutline, "outline"},
                                                 {DrawStyle::kSolidOutline, "solid-outline"}};

inline bool draws_outlines(DrawStyle style) {
  return style == DrawStyle::kOutline || style == DrawStyle::kSolidOutline;
}
/// Faces that show nothing but hide what is behind them.
inline bool has_blank_faces(DrawStyle style) {
  return style == DrawStyle::kHiddenLine || style == DrawStyle::kOutline;
}
inline bool has_lines_over_faces(DrawStyle style) {
  return style == DrawStyle::kSolidWireframe || style == DrawStyle::kSolidOutline;
}

/// What a material uses a texture for. `kTextureSlots` describes each.
enum class Slot {
  kColor,
  kEmissive,
  kMetallicRoughness,
  kNormal,
  kOcclusion,
  kClearcoat,
  kClearcoatRoughness,
  kClearcoatNormal,
  kSheenColor,
  kSheenRoughness,
  kSpecular,
  kSpecularColor,
  kIridescence,
  kIridescenceThickness,
  kAnisotropy,
  kTransmission,
  kThickness,
  kMatte
};

/// A material's textures. Most materials have few, so only those take room.
class Textures {
 public:
  Textures() = default;
  Textures(Slot slot, Texture texture) { textures_.emplace(slot, std::move(texture)); }

  Texture& operator[](Slot slot) { return textures_[slot]; }
  const Texture& operator[](Slot slot) const {
    static const Texture none;
    const auto found = textures_.find(slot);
    return found == textures_.end() ? none : found->second;
  }

  bool empty() const { return textures_.empty(); }
  bool operator==(const Textures&) const = default;

 private:
  std::map<Slot, Texture> textures_;
};

struct TextureSlot {
  Slot slot;
  std::string_view key;
  /// How its bytes are read. The colour's coding also depends on the alpha mode.
  TexelCoding::Kind coding;
  /// The simplest shading that uses it.
  Shading needs;
  std::string_view about;
  /// Another key, without which it has no effect.
  std::string_view companion{};
};

/// In the order of `Slot`. The scene's keys, the schema, `info` and the samplers all come from this.
inline constexpr TextureSlot kTextureSlots[] = {
    {Slot::kColor, "texture", TexelCoding::kColor, Shading::kUnlit, "A texture, or the name of one."},
    {Slot::kEmissive, "emissive_texture", TexelCoding::kOpaqueColor, Shading::kFlat,
     "Multiplies emissive, which is then white by default."},
    {Slot::kMetallicRoughness, "metallic_roughness_texture", TexelCoding::kData, Shading::kPbr,
     "With pbr: green scales roughness and blue metallic."},
    {Slot::kNormal, "normal_texture", TexelCoding::kData, Shading::kPhong,
     "With phong or pbr: a normal map in tangent space."},
    {Slot::kOcclusion, "occlusion_texture", TexelCoding::kData, Shading::kFlat,
     "Unless unlit: red scales ambient and environment light."},
    {Slot::kClearcoat, "clearcoat_texture", TexelCoding::kData, Shading::kPbr,
     "With pbr: red scales clearcoat.", "clearcoat"},
    {Slot::kClearcoatRoughness, "clearcoat_roughness_texture", TexelCoding::kData, Shading::kPbr,
     "With pbr: green scales clearcoat_roughness.", "clearcoat"},
    {Slot::kClearcoatNormal, "clearcoat_normal_texture", TexelCoding::kData, Shading::kPbr,
     "With pbr: the clear coat's own normal map.", "clearcoat"},
    {Slot::kSheenColor, "sheen_color_texture", TexelCoding::kOpaqueColor, Shading::kPbr,
     "With pbr: multiplies sheen_color.", "sheen_color"},
    {Slot::kSheenRoughness, "sheen_roughness_texture", TexelCoding::kAlphaData, Shading::kPbr,
     "With pbr: alpha scales sheen_roughness.", "sheen_color"},
    {Slot::kSpecular, "specular_texture", TexelCoding::kAlphaData, Shading::kPbr,
     "With pbr: alpha scales specular_strength."},
    {Slot::kSpecularColor, "specular_color_texture", TexelCoding::kOpaqueColor, Shading::kPbr,
     "With pbr: multiplies specular_color."},
    {Slot::kIridescence, "iridescence_texture", TexelCoding::kData, Shading::kPbr,
     "With pbr: red scales iridescence.", "iridescence"},
    {Slot::kIridescenceThickness, "iridescence_thickness_texture", TexelCoding::kData, Shading::kPbr,
     "With pbr: green runs from the film's minimum thickness to its maximum.", "iridescence"},
    {Slot::kAnisotropy, "anisotropy_texture", TexelCoding::kData, Shading::kPbr,
     "With pbr: red and green are a direction in tangent space, and blue scales anisotropy_strength.",
     "anisotropy_strength"},
    {Slot::kTransmission, "transmission_texture", TexelCoding::kData, Shading::kPbr,
     "With pbr: red scales transmission.", "transmission"},
    {Slot::kThickness, "thickness_texture", TexelCoding::kData, Shading::kPbr,
     "With pbr: glTF's map of thickness. Rays measure the real one instead.", "thickness"},
    {Slot::kMatte, "alpha_texture", TexelCoding::kData, Shading::kUnlit,
     "A separate matte: its alpha, or its brightness if it has none."},
};

/// How a surface looks at one frame. Colours are in linear light.
struct Material {
  Color color{1};
  Textures textures;
  /// Whether the colour's texture and the vertex colours give only their alpha.
  bool is_plain_color = false;
  /// A model's `alpha` is about its own colours, and says nothing of a `line_color`.
  bool is_from_model = false;
  /// Whether lines take the colour's texture too, as those of a colour map do.
  bool colors_lines = false;
  /// Replaces the colour, its texture and the vertex colours on the backs of faces. Its alpha is not used.
  std::optional<Color> back_color;
  Mapping mapping = Mapping::kScreenToPlane;
  bool gaps = false;
  Cull cull = Cull::kNone;
  AlphaMode alpha = AlphaMode::kAuto;
  double cutoff = 0.5;

  Shading shading = Shading::kPhong;
  Vec3 specular{0};
  double shininess = 32;
  Vec3 emissive{0};
  double emissive_strength = 1;

  double metallic = 0;
  double roughness = 0.5;
  double normal_scale = 1;
  double occlusion_strength = 1;

  // As in glTF's extensions.
  double ior = 1.5;
  double specular_strength = 1;
  Vec3 specular_color{1};
  double clearcoat = 0;
  double clearcoat_roughness = 0;
  double clearcoat_normal_scale = 1;
  Vec3 sheen_color{0};
  double sheen_roughness = 0;
  double iridescence = 0;
  double iridescence_ior = 1.3;
  double iridescence_thickness_minimum = 100;  ///< Nanometres.
  double iridescence_thickness_maximum = 400;
  double anisotropy_strength = 0;
  double anisotropy_rotation = 0;  ///< Degrees.
  double transmission = 0;
  /// Above 0, a closed mesh is solid.
  double thickness = 0;
  /// What is left of white light after `attenuation_distance`, in world units. By default nothing is lost.
  Vec3 attenuation_color{1};
  std::optional<double> attenuation_distance;
  double dispersion = 0;

  DrawStyle draw = DrawStyle::kSolid;
  /// Whether rays keep its outlines from showing through thin walls.
  bool exact_outlines = false;
  /// By default `color`, or black over shaded faces.
  std::optional<Color> line_color;
  double line_width = 1;  ///< Pixels.
  double point_size = 1;  ///< Pixels.
  /// In the object's own units. By default a share of the mesh's size.
  std::optional<double> ball_radius;

  bool is_glass() const { return shading == Shading::kPbr && transmission > 0; }
  bool operator==(const Material&) const = default;
};

}  // namespace tessera
