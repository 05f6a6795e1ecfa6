#include "core/scene/read/shaping.hpp"

#include <algorithm>
#include <set>

#include "core/base/text.hpp"
#include "core/image/mean_color.hpp"
#include "core/image/picture.hpp"
#include "core/scene/read/values.hpp"

namespace tessera {
namespace {

/// A cap has no uvs, and is matt so that its colour shows from every side.
MaterialTracks cap_material(MaterialTracks material, const SectionTracks& section, double delay) {
  constexpr double kShade = 0.3;
  const Texture& texture = std::as_const(material.fixed.textures)[Slot::kColor];
  const Vec3 shade =
      kShade * (texture && !material.fixed.is_plain_color ? mean_color(texture.picture->image()) : Vec3(1));
  const auto change = [shade, color = section.color, delay](Material& now, double frame) {
    if (now.textures[Slot::kEmissive]) now.emissive = Vec3(0);
    now.textures = {};
    now.color = color ? color->at(frame - delay) : now.color * Color(shade, 1);
    now.is_plain_color |= color.has_value();
    now.mapping = Mapping::kScreenToPlane;
    now.gaps = false;
    now.metallic = now.clearcoat = now.iridescence = now.anisotropy_strength = 0;
    if (!color && now.is_glass()) return;
    now.roughness = 1;
    now.specular = Vec3(0);
    now.transmission = 0;
    if (color) now.alpha = AlphaMode::kAuto;
  };
  if (material.changes.empty() && !(section.color && section.color->animated())) {
    change(material.fixed, 0);
  } else {
    material.changes.emplace_back(change);
  }
  material.animates_anisotropy = false;
  material.sequence_length = 0;
  material.is_cap = true;
  return material;
}

void add_caps_for(SceneData& scene, const SectionTracks& section, double delay,
                  std::span<const SceneObject> objects) {
  const auto add = [&](std::uint32_t material) {
    // A cut is made to see inside, and an open mesh shows its backs there.
    if (Material* own = material != kNoIndex ? &scene.materials[material].fixed : nullptr;
        own != nullptr && own->is_from_model && own->cull == Cull::kBack)
      own->cull = Cull::kNone;
    const auto next = static_cast<std::uint32_t>(scene.materials.size());
    if (material != kNoIndex &&
        scene.cap_materials.try_emplace({section.color ? section.source : nullptr, material}, next).second)
      scene.materials.push_back(cap_material(scene.materials[material], section, delay));
  };
  std::set<std::uint32_t> seen;
  for (const SceneObject& object : objects) {
    add(object.material);
    if (object.content == kNoIndex || !seen.insert(object.content).second) continue;
    for (const Part& part : scene.contents[object.content].parts) add(part.material);
    for (const auto& [name, material] : scene.contents[object.content].materials_by_name) add(material);
    for (const PartStyle& style : scene.contents[object.content].styles) add(style.material);
  }
}

}  // namespace

std::optional<SectionTracks> read_section(const Node& node) {
  if (!node) return {};
  const Fields keys(node, sections::kSection);
  SectionTracks section{.point = read_track(keys["point"], Vec3(0)),
                        .normal = read_track(keys["normal"], Vec3(0, 0, 1)),
                        .source = &node.value()};
  if (keys["color"]) section.color = weighed_by_alpha(read_track(keys["color"], Color(1)));
  if (section.normal.rest == Vec3(0)) keys["normal"].fail("the normal is zero, which is no direction");
  return section;
}

std::unique_ptr<Shaping> read_shaping(const Fields& object) {
  if (!object["section"] && !object["unit"] && !object["fit"]) return nullptr;
  auto shaping = std::make_unique<Shaping>(
      Shaping{.section = read_section(object["section"]), .fit = read_optional_track(object["fit"], 1.0)});
  if (object["unit"] && object["file"]) {
    shaping->unit = object["unit"].choice(Unit::kMetre);
    const ModelFormat* format = model_format_of(object["file"].value().text());
    if (format == nullptr || !(format->unit || format->has_own_unit))
      object["unit"].fail(
          fmt::format("{} does not say what its unit is", in_quotes(object["file"].value().text())),
          "its lengths can only be scaled");
  }
  return shaping;
}

void add_cap_materials(SceneData& scene) {
  if (scene.section) add_caps_for(scene, *scene.section, 0, scene.objects);
  for (std::uint32_t i = 0; i < scene.objects.size(); ++i) {
    const SceneObject& object = scene.objects[i];
    if (object.shaping && object.shaping->section)
      add_caps_for(scene, *object.shaping->section, object.delay,
                   std::span(scene.objects).subspan(i, scene.end_of(i) - i));
  }
}

}  // namespace tessera
