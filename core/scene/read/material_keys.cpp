#include <algorithm>
#include <array>

#include "core/scene/read/key_rows.hpp"

namespace tessera {
namespace {

constexpr Range kPixelWidths{.low = 0, .high = 1024, .excludes_low = true};
constexpr Range kIndices{1, 1000};
constexpr Range kNanometres{0, 1e5};

template <std::size_t kCount>
constexpr auto with_texture_slots(const Key (&others)[kCount]) {
  std::array<Key, kCount + std::size(kTextureSlots)> keys{};
  std::ranges::transform(kTextureSlots, std::ranges::copy(others, keys.begin()).out,
                         [](const TextureSlot& slot) {
                           return Key{.name = slot.key,
                                      .form = "texture_use",
                                      .about = slot.about,
                                      .member = slot.slot,
                                      .needs = slot.needs,
                                      .companion = slot.companion};
                         });
  // A hint lists only the first keys, and "texture" belongs among them.
  std::rotate(keys.begin() + 1, keys.begin() + kCount, keys.begin() + kCount + 1);
  return keys;
}

constexpr Key kExactOutlinesKey = for_member<&Material::exact_outlines>(
    {"exact_outlines", "flag", "", "Whether rays keep outlines from showing through thin walls."});

constexpr Key kBackColorKey = for_member<&Material::back_color>(
    {"back_color", "color", "", "The colour of the faces' backs. By default that of their fronts."});

constexpr Key kMaterialValueKeys[] = {
    for_member<&Material::color>({"color", "color", "", "Multiplies the texture and the vertex colours."}),
    for_member<&Material::mapping>(
        choice_key("mapping", "", words_in<kMappingWords>(), "Decides which texture point a pixel shows.")),
    for_member<&Material::gaps>(
        {"gaps", "flag", "", "With forward-bilinear, sends one point per texel and leaves the holes."}),
    for_member<&Material::shading>(
        choice_key("shading", "", words_in<kShadingWords>(), "How the surface is lit.")),
    for_member<&Material::specular>({"specular", "color", "", "The colour of highlights."}),
    for_member<&Material::shininess>(
        {"shininess", "number", "", "The higher, the smaller the highlights.", {0, 1e6}}),
    for_member<&Material::emissive>(
        {"emissive", "color", "", "The light that a lit surface gives off itself."}),
    for_member<&Material::emissive_strength>(
        {"emissive_strength", "number", "", "Multiplies emissive.", {0, 1e6}}, Shading::kFlat),
    for_member<&Material::metallic>({"metallic", "number", "", "With pbr: 1 for a metal.", kUnit},
                                    Shading::kPbr),
    for_member<&Material::roughness>(
        {"roughness", "number", "", "With pbr: 0 for a mirror, 1 for a matt surface.", kUnit}, Shading::kPbr),
    for_member<&Material::normal_scale>(
        {"normal_scale", "number", "", "With phong or pbr: the strength of the normal map.", {-1000, 1000}},
        Shading::kPhong),
    for_member<&Material::occlusion_strength>(
        {"occlusion_strength", "number", "", "Unless unlit: the strength of the occlusion map.", kUnit},
        Shading::kFlat),
    for_member<&Material::ior>(
        {"ior",
         "number",
         "",
         "With pbr: the index of refraction, which sets how much a non-metal reflects.",
         {.low = kIndices.low, .high = kIndices.high, .zero_is_highest = true}},
        Shading::kPbr),
    for_member<&Material::specular_strength>(
        {"specular_strength", "number", "", "With pbr: scales a non-metal's reflection.", kUnit},
        Shading::kPbr),
    for_member<&Material::specular_color>(
        {"specular_color",
         "color",
         "",
         "With pbr: tints a non-metal's reflection, seen head-on. It may exceed 1.",
         {0, 100}},
        Shading::kPbr),
    for_member<&Material::clearcoat>(
        {"clearcoat", "number", "", "With pbr: the strength of a clear layer on top.", kUnit}, Shading::kPbr),
    along_with("clearcoat",
               for_member<&Material::clearcoat_roughness>(
                   {"clearcoat_roughness", "number", "", "With pbr: the roughness of the clear coat.", kUnit},
                   Shading::kPbr)),
    along_with("clearcoat_normal_texture", for_member<&Material::clearcoat_normal_scale>(
                                               {"clearcoat_normal_scale",
                                                "number",
                                                "",
                                                "With pbr: the strength of the clear coat's normal map.",
                                                {-1000, 1000}},
                                               Shading::kPbr)),
    for_member<&Material::sheen_color>(
        {"sheen_color", "color", "", "With pbr: the colour of cloth's soft rim. Black for none."},
        Shading::kPbr),
    along_with(
        "sheen_color",
        for_member<&Material::sheen_roughness>(
            {"sheen_roughness", "number", "", "With pbr: how far the sheen spreads.", kUnit}, Shading::kPbr)),
    for_member<&Material::iridescence>(
        {"iridescence", "number", "", "With pbr: the strength of a thin film's colours.", kUnit},
        Shading::kPbr),
    along_with("iridescence",
               for_member<&Material::iridescence_ior>(
                   {"iridescence_ior", "number", "", "With pbr: the film's index of refraction.", kIndices},
                   Shading::kPbr)),
    along_with("iridescence_thickness_texture",
               for_member<&Material::iridescence_thickness_minimum>(
                   {"iridescence_thickness_minimum", "number", "",
                    "With pbr: the film's nanometres where its texture is 0.", kNanometres},
                   Shading::kPbr)),
    along_with("iridescence",
               for_member<&Material::iridescence_thickness_maximum>(
                   {"iridescence_thickness_maximum", "number", "",
                    "With pbr: the film's nanometres where its texture is 1, or without one.", kNanometres},
                   Shading::kPbr)),
    for_member<&Material::anisotropy_strength>(
        {"anisotropy_strength", "number", "", "With pbr: how far highlights stretch, as on brushed metal.",
         kUnit},
        Shading::kPbr),
    along_with("anisotropy_strength",
               for_member<&Material::anisotropy_rotation>(
                   {"anisotropy_rotation", "number", "",
                    "With pbr: the way they stretch, in degrees counter-clockwise from the tangent."},
                   Shading::kPbr)),
    for_member<&Material::transmission>(
        {"transmission", "number", "", "With pbr: the share of light that passes through, as in glass.",
         kUnit},
        Shading::kPbr),
    along_with("transmission", for_member<&Material::thickness>(
                                   {"thickness", "number", "",
                                    "With pbr: above 0, a closed mesh of glass is solid.", kNotNegative},
                                   Shading::kPbr)),
    along_with("thickness", for_member<&Material::attenuation_color>(
                                {"attenuation_color", "color", "",
                                 "With pbr: what solid glass leaves of white after attenuation_distance."},
                                Shading::kPbr)),
    along_with("thickness", for_member<&Material::attenuation_distance>(
                                {"attenuation_distance", "number", "",
                                 "With pbr: in world units. By default no light is lost.", kPositive},
                                Shading::kPbr)),
    along_with("thickness", for_member<&Material::dispersion>(
                                {"dispersion",
                                 "number",
                                 "",
                                 "With pbr: how far solid glass parts colours, as 20 over its Abbe number.",
                                 {0, 100}},
                                Shading::kPbr)),
    kBackColorKey,
    for_member<&Material::cull>(
        choice_key("cull", "", words_in<kCullWords>(), "The side of the faces that is not drawn.")),
    for_member<&Material::alpha>(
        choice_key("alpha", "", words_in<kAlphaWords>(), "auto blends if anything is translucent.")),
    for_member<&Material::cutoff>(
        {"cutoff", "number", "", "With mask: the least alpha that is drawn.", kUnit}),
    for_member<&Material::draw>(
        choice_key("draw", "", words_in<kDrawWords>(), "Whether faces, edges or vertices are drawn.")),
    kExactOutlinesKey,
    for_member<&Material::line_color>(
        {"line_color", "color", "", "By default color, or black over shaded faces."}),
    for_member<&Material::line_width>({"line_width", "number", "", "In pixels.", kPixelWidths}),
    for_member<&Material::point_size>({"point_size", "number", "", "In pixels.", kPixelWidths}),
    for_member<&Material::ball_radius>({"ball_radius", "number", "",
                                        "In the object's own units. By default it suits the mesh's size.",
                                        kNotNegative}),
};

constexpr auto kMaterialKeys = with_texture_slots(kMaterialValueKeys);

constexpr auto kDecalKeys = [] {
  std::array<Key, 3 + kMaterialKeys.size()> keys{
      {{"frame", "texture_frame", "", "Lays it on the faces that are turned to this rectangle."},
       {"cylinder", "cylinder", "", "Wraps it round an axis."},
       {"material", "material_use", "",
        "A material, or the name of one, over which the other keys are merged."}}};
  std::ranges::copy(kMaterialKeys, keys.begin() + 3);
  return keys;
}();

constexpr Key kOverrideKeys[] = {
    without_default(for_member<&Material::mapping>(
        choice_key("mapping", "", words_in<kMappingWords>(), "As --mapping."))),
    without_default(for_member<&Material::shading>(
        choice_key("shading", "", words_in<kShadingWords>(), "As --shading."))),
    without_default(
        for_member<&Material::draw>(choice_key("draw", "", words_in<kDrawWords>(), "As --draw."))),
    without_default(kExactOutlinesKey),
    kBackColorKey,
    {"plain", "flag", "false",
     "Strips each material to its color, its alpha and its normal and occlusion maps."},
    {"color", "color", "", "Replaces each material's color. The two alphas multiply."},
    without_default(for_member<&Material::roughness>(
        {"roughness", "number", "", "With pbr: 0 for a mirror, 1 for a matt surface.", kUnit})),
    without_default(for_member<&Material::line_color>({"line_color", "color", "", "The colour of lines."})),
    without_default(
        for_member<&Material::line_width>({"line_width", "number", "", "In pixels.", kPixelWidths})),
    without_default(
        for_member<&Material::point_size>({"point_size", "number", "", "In pixels.", kPixelWidths})),
    without_default(for_member<&Material::ball_radius>(
        {"ball_radius", "number", "", "In each object's own units.", kNotNegative})),
};

}  // namespace

namespace sections {

constexpr Section kMaterial{"material", kMaterialKeys};
constexpr Section kDecal{"decal", kDecalKeys};
constexpr Section kOverride{"override", kOverrideKeys};

}  // namespace sections
}  // namespace tessera
