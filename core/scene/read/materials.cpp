#include "core/scene/read/materials.hpp"

#include <fmt/core.h>

#include <type_traits>

#include "core/base/suggest.hpp"
#include "core/base/text.hpp"
#include "core/image/codecs.hpp"
#include "core/scene/read/draws.hpp"
#include "core/scene/read/members.hpp"
#include "core/scene/read/override.hpp"
#include "core/scene/read/values.hpp"

namespace tessera {
namespace {

bool names_a_picture_file(const Node& node) {
  if (!node.is(JsonKind::kString)) return false;
  const std::filesystem::path name = node.text();
  return image_format_of(name) || has_video_extension(name);
}

std::string advise_file_key(const Node& name) {
  return fmt::format(R"(to use a file, write {{"file": {}}})", in_quotes(name.text()));
}

template <class Value>
const Value* look_up(const std::map<std::string_view, Value>& named, const Node& name,
                     std::string_view what) {
  if (const auto found = named.find(name.text()); found != named.end()) return &found->second;
  // A generated scene may have more names than are worth comparing with each fault.
  const std::size_t compared = name.faults().full() ? 0 : std::min<std::size_t>(named.size(), 1000);
  std::vector<std::string_view> known;
  for (auto entry = named.begin(); known.size() < compared; ++entry) known.push_back(entry->first);
  name.fail(fmt::format("unknown {} {}", what, in_quotes(name.text())),
            named.empty() ? fmt::format("define it under \"{}s\"", what) : suggest(name.text(), known));
  return nullptr;
}

void read_material_keys(const Fields& keys, MaterialTracks& material) {
  if (keys["emissive_texture"]) material.fixed.emissive = Vec3(1);
  material.animates_anisotropy = keys["anisotropy_strength"].is(JsonKind::kObject);
  read_members(keys, material);
}

std::string_view shading_text(Shading least) {
  if (least == Shading::kPbr) return R"("shading": "pbr")";
  return least == Shading::kPhong ? R"("shading": "phong" or "pbr")" : R"(a "shading" that is lit)";
}

}  // namespace

MaterialReader::MaterialReader(const Fields& scene, Library& library)
    : library_(library), override_(scene["override"], sections::kOverride), entries_(1) {
  // This reading finds the override's faults. `finish` repeats it for each material.
  MaterialTracks checked;
  apply_override(override_, false, checked);
  for (const auto& [name, node] : scene["textures"].entries()) named_textures_[name] = read_texture(node);
  for (const auto& [name, node] : scene["materials"].entries()) {
    named_materials_[name] = read_definition({node, sections::kMaterial});
    entries_.back().tracks.name = name;
  }
}

MaterialReader::TextureUse MaterialReader::read_texture(const Node& node, bool is_change) {
  if (names_a_picture_file(node)) {
    node.fail("unknown texture " + in_quotes(node.text()), advise_file_key(node));
    return {};
  }
  const Fields keys(node, sections::kTexture);
  TextureUse use;
  use.transform = TextureTransform::read(keys);
  use.sampling.filter = keys["filter"].choice(use.sampling.filter);
  use.sampling.wrap_u = use.sampling.wrap_v = keys["wrap"].choice(use.sampling.wrap_u);
  if (keys["checker"]) {
    keys.refuse({"file", "first"}, "to a checker");
    const Fields checker(keys["checker"], sections::kChecker);
    std::array<Color, 2> colors{Color(1), Color(0, 0, 0, 1)};
    if (checker["colors"].expect_list(2, "a list of 2 colours")) {
      for (std::size_t i = 0; i < 2; ++i) colors[i] = read_fixed_color(checker["colors"][i], colors[i]);
    }
    use.source = library_.request_checker(keys["checker"], checker["cells"].whole(8), colors);
  } else if (keys["file"]) {
    use.source = library_.request_picture(keys["file"], keys["first"]);
  } else if (is_change && !use.transform.empty()) {
    keys.refuse({"filter", "wrap", "first"}, R"(without "file" or "checker")");
  } else if (node.is(JsonKind::kObject)) {
    node.fail(R"(a texture needs "file" or "checker")");
  }
  return use;
}

void MaterialReader::read_textures(const Fields& fields, Entry& entry, bool are_changes) {
  for (const TextureSlot& slot : kTextureSlots) {
    const Node node = fields[slot.key];
    if (!node || (are_changes && node.is(JsonKind::kNull))) continue;
    const bool is_name =
        node.is(JsonKind::kString) && (named_textures_.contains(node.text()) || !names_a_picture_file(node));
    const TextureUse* named = is_name ? look_up(named_textures_, node, "texture") : nullptr;
    if (is_name && named == nullptr) continue;
    entry.textures.emplace_back(named != nullptr ? *named : read_texture(node, are_changes)).slot = slot.slot;
  }
}

void MaterialReader::warn_of_idle_keys(const Fields& fields, const Material& material) const {
  const auto warn_unless = [&](bool active, std::initializer_list<std::string_view> keys,
                               std::string_view need) {
    for (const std::string_view key : keys) {
      if (!active && fields[key]) fields[key].warn(fmt::format("\"{}\" has no effect without {}", key, need));
    }
  };
  const bool maps_forward = material.mapping == Mapping::kForwardBilinear || override_["mapping"];
  warn_unless(!material.gaps || (maps_forward && fields["texture"]), {"gaps"},
              maps_forward ? R"(a "texture")" : R"("mapping": "forward-bilinear")");
  warn_unless(material.alpha == AlphaMode::kMask, {"cutoff"}, R"("alpha": "mask")");
  for (const Fields::Field& field : fields.all()) {
    const Key& key = *field.key;
    // Like "emissive" itself, it may stay in a material that is switched to unlit.
    if (key.name == "emissive_texture") continue;
    warn_unless(material.shading >= key.needs || override_["shading"], {key.name}, shading_text(key.needs));
  }
  if (material.shading == Shading::kPbr || override_["shading"]) {
    const auto warn_without = [&](std::string_view factor, std::initializer_list<std::string_view> keys) {
      if (!fields[factor]) warn_unless(false, keys, in_quotes(factor));
    };
    for (const Fields::Field& field : fields.all()) {
      if (!field.key->companion.empty()) warn_without(field.key->companion, {field.key->name});
    }
    if (fields["thickness"]) {
      warn_without("attenuation_distance", {"attenuation_color"});
      warn_without("attenuation_color", {"attenuation_distance"});
    }
  }
  warn_unless(fields["emissive"] || fields["emissive_texture"], {"emissive_strength"}, R"("emissive")");
  warn_unless(material.draw == DrawStyle::kBalls || override_["draw"], {"ball_radius"}, R"("draw": "balls")");
}

void MaterialReader::warn_of_keys_idle_on_screen(const Node& definition, Handle handle) const {
  if (!definition.is(JsonKind::kObject)) return;
  const Material& material = entries_[handle].tracks.fixed;
  const auto warn_if = [&](bool is_idle, std::string_view key) {
    if (const JsonValue* value = definition.value().find(key); is_idle && value != nullptr)
      definition.faults().warn(*value, fmt::format("\"{}\" has no effect on a screen quad", key));
  };
  warn_if(material.shading != Shading::kUnlit, "shading");
  warn_if(material.cull != Cull::kNone, "cull");
  warn_if(material.draw != DrawStyle::kSolid, "draw");
  warn_if(material.emissive != Vec3(0), "emissive");
  warn_if(true, "emissive_texture");
  warn_if(material.shading >= Shading::kPhong, "normal_texture");
  warn_if(material.shading != Shading::kUnlit, "occlusion_texture");
  warn_if(material.specular != Vec3(0), "specular");
}

MaterialReader::Handle MaterialReader::read_definition(const Fields& fields) {
  const Node& node = fields.node();
  const std::size_t faults = node.faults().count();
  Entry entry;
  read_material_keys(fields, entry.tracks);
  read_textures(fields, entry);
  if (node.faults().count() == faults) warn_of_idle_keys(fields, entry.tracks.fixed);
  entries_.push_back(std::move(entry));
  return static_cast<Handle>(entries_.size() - 1);
}

MaterialReader::Handle MaterialReader::read_choice(const Node& node) {
  const Lottery lottery = read_options(node);
  std::vector<Handle> options;
  options.reserve(lottery.items.size());
  for (const Node& item : lottery.items) options.push_back(read(item));
  if (options.size() < 2) return options.empty() ? kDefault : options[0];
  // What depends on the material while the scene is read goes by the first.
  entries_.push_back({.tracks = entries_[options[0]].tracks,
                      .textures = entries_[options[0]].textures,
                      .options = options,
                      .chance = lottery.chance});
  return static_cast<Handle>(entries_.size() - 1);
}

MaterialReader::Handle MaterialReader::for_figure(Handle material,
                                                  const std::shared_ptr<const ColorMap>& map) {
  const auto [known, fresh] =
      for_figures_.try_emplace({material, map.get()}, static_cast<Handle>(entries_.size()));
  if (!fresh) return known->second;
  Entry entry = entries_[material];
  entry.used_as = {kNoIndex, kNoIndex};
  entry.is_figure = true;
  entry.color_map = map;
  entries_.push_back(std::move(entry));
  return known->second;
}

MaterialReader::Handle MaterialReader::read(const Node& material) {
  if (material && is_draw(material.value())) return read_choice(material);
  if (material.is(JsonKind::kString)) {
    const Handle* named = look_up(named_materials_, material, "material");
    return named != nullptr ? *named : kDefault;
  }
  if (!material.expect(JsonKind::kObject, "a material or the name of one")) return kDefault;
  std::string fingerprint;
  append_fingerprint(fingerprint, material.value());
  if (const auto found = inline_materials_.find(fingerprint); found != inline_materials_.end())
    return found->second;
  const std::size_t faults = material.faults().count();
  const Handle handle = read_definition({material, sections::kMaterial});
  if (material.faults().count() == faults) inline_materials_.emplace(std::move(fingerprint), handle);
  return handle;
}

MaterialReader::Handle MaterialReader::add(const NamedMaterial& material) {
  entries_.push_back({{{material.material}, 0, material.name}});
  entries_.back().tracks.fixed.is_from_model = true;
  return static_cast<Handle>(entries_.size() - 1);
}

MaterialReader::Handle MaterialReader::read_decal(const Fields& keys) {
  if (!keys["material"]) return read_definition(keys);
  const Handle material = read(keys["material"]);
  return patched(material, read_patch(keys));
}

MaterialReader::Patch MaterialReader::read_patch(const Fields& fields) {
  // This reading finds the faults. `patched` repeats it for each material.
  Entry checked;
  read_members(fields, checked.tracks);
  read_textures(fields, checked, true);
  patches_.emplace_back(fields, std::move(checked.textures));
  return static_cast<Patch>(patches_.size() - 1);
}

MaterialReader::Handle MaterialReader::patched(Handle material, Patch patch) {
  const auto [known, fresh] = patched_.try_emplace({material, patch}, static_cast<Handle>(entries_.size()));
  if (!fresh) return known->second;
  const auto& [fields, textures] = patches_[patch];
  Entry entry{entries_[material].tracks, entries_[material].textures};
  for (const Handle option : std::vector(entries_[material].options))
    entry.options.push_back(patched(option, patch));
  entry.chance = entries_[material].chance;
  Material& fixed = entry.tracks.fixed;
  for (const TextureSlot& slot : kTextureSlots) {
    const auto given = std::ranges::find(textures, slot.slot, &TextureUse::slot);
    if (fields[slot.key] && (given == textures.end() || given->source))
      std::erase_if(entry.textures, [&](const TextureUse& use) { return use.slot == slot.slot; });
    if (fields[slot.key].is(JsonKind::kNull)) fixed.textures[slot.slot] = {};
  }
  for (TextureUse use : textures) {
    // A new picture lies where the old one did.
    const Texture& old = std::as_const(fixed.textures)[use.slot];
    if (!use.source) {
      if (old || std::ranges::count(entry.textures, use.slot, &TextureUse::slot) > 0) {
        entry.textures.push_back(use);
      } else if (const std::string_view key = kTextureSlots[static_cast<std::size_t>(use.slot)].key;
                 !use.transform.empty()) {
        fields[key].warn(fmt::format(R"(the material has no "{}" to move)", key));
      }
      continue;
    }
    use.sampling.uses_second_uvs = old.uses_second_uvs;
    use.sampling.uv_transform = old.uv_transform;
    if (use.slot == Slot::kEmissive && fixed.emissive == Vec3(0)) fixed.emissive = Vec3(1);
    if (use.slot == Slot::kMatte && fixed.alpha == AlphaMode::kOpaque) fixed.alpha = AlphaMode::kBlend;
    entry.textures.push_back(use);
  }
  entry.tracks.animates_anisotropy |= fields["anisotropy_strength"].is(JsonKind::kObject);
  read_members(fields, entry.tracks);
  show_colored_backs(fields, fixed);
  for (const Fields::Field& field : fields.all()) {
    if (fixed.shading < field.key->needs && !override_["shading"] && field.value->kind != JsonKind::kNull)
      fields[field.key->name].warn(
          fmt::format("\"{}\" has no effect without {}", field.key->name, shading_text(field.key->needs)));
  }
  if (fields["color"] && fixed.color.a < 1 && fixed.alpha == AlphaMode::kOpaque && !fields["alpha"])
    fields["color"].warn(
        R"(the file makes this material opaque, so the colour's alpha needs "alpha": "blend")");
  entries_.push_back(std::move(entry));
  return known->second;
}

std::uint32_t MaterialReader::use(Handle material, bool on_screen, double delay) {
  Entry& entry = entries_[material];
  const auto may_change = [](const TextureUse& use) {
    return (use.source && use.source->sequence) || !use.transform.empty();
  };
  if (entry.tracks.changes.empty() && entry.options.empty() &&
      std::ranges::none_of(entry.textures, may_change))
    delay = 0;
  std::uint32_t& index = delay == 0
                             ? entry.used_as[on_screen ? 1 : 0]
                             : delayed_.try_emplace({material, on_screen, delay}, kNoIndex).first->second;
  if (index == kNoIndex) {
    index = static_cast<std::uint32_t>(used_.size());
    used_.emplace_back(material, on_screen, delay);
  }
  return index;
}

double MaterialReader::aspect_of(Handle material) const {
  const std::vector<TextureUse>& textures = entries_[material].textures;
  if (textures.empty()) return 1;
  const PictureSource& source = *textures.front().source;
  const SharedPicture picture = source.sequence ? source.sequence->at(0) : source.still;
  return static_cast<double>(picture->image().width) / picture->image().height;
}

double MaterialReader::darkness_of(Handle material) const {
  return std::max(1 - 4 * luminance(entries_[material].tracks.fixed.color), 0.0);
}

bool MaterialReader::shows_textures(std::uint32_t index) const {
  const Entry& entry = entries_[std::get<0>(used_[index])];
  const DrawStyle style = override_["draw"].choice(entry.tracks.fixed.draw);
  return !entry.textures.empty() && style != DrawStyle::kWireframe && !has_blank_faces(style);
}

bool MaterialReader::draws_any_outline() const {
  return draws_outlines(override_["draw"].choice(DrawStyle::kSolid)) ||
         std::ranges::any_of(entries_,
                             [](const Entry& entry) { return draws_outlines(entry.tracks.fixed.draw); });
}

MaterialTracks MaterialReader::tracks_of(Handle handle) const {
  const Entry& entry = entries_[handle];
  MaterialTracks material = entry.tracks;
  if (!entry.options.empty()) {
    std::vector<MaterialTracks> options;
    for (const Handle option : entry.options) options.push_back(tracks_of(option));
    material = {{options[0].fixed, {[options, chance = entry.chance](Material& now, double frame) {
                   now = options[chance.pick(own_frame(frame), options.size())].at(frame);
                 }}}};
    return material;
  }
  for (const TextureUse& use : entry.textures) {
    if (use.source) {
      material.fixed.textures[use.slot] = use.sampling;
      material.fixed.textures[use.slot].picture = use.source->still;
    }
    use.transform.apply_to(use.slot, material);
    if (!use.source || !use.source->sequence) continue;
    material.sequence_length = std::max(material.sequence_length, use.source->sequence->length());
    material.changes.emplace_back([use](Material& now, double frame) {
      now.textures[use.slot].picture = use.source->sequence->at(own_frame(frame));
    });
  }
  return material;
}

std::vector<MaterialTracks> MaterialReader::finish() const {
  std::vector<MaterialTracks> materials;
  materials.reserve(used_.size());
  for (const auto& [handle, on_screen, delay] : used_) {
    const Entry& entry = entries_[handle];
    MaterialTracks& material = materials.emplace_back(tracks_of(handle));
    if (entry.color_map)
      material.changes.emplace_back(
          [map = entry.color_map](Material& now, double frame) { map->apply_to(now, frame); });
    if (delay != 0) {
      for (auto& change : material.changes)
        change = [change, later = delay](Material& now, double frame) { change(now, frame - later); };
    }
    // A choice replaces the whole material, so what is said of all has to be said again at each frame.
    const bool is_choice = !entry.options.empty();
    if (override_.node() && (!entry.is_figure || entry.color_map))
      apply_override(override_, on_screen || entry.is_figure, material);
    if (override_.node() && is_choice) {
      material.changes.emplace_back([stated = material.fixed, mapping = !!override_["mapping"],
                                     shading = !!override_["shading"],
                                     draw = !!override_["draw"]](Material& now, double /*frame*/) {
        now.mapping = mapping ? stated.mapping : now.mapping;
        now.shading = shading ? stated.shading : now.shading;
        now.draw = draw ? stated.draw : now.draw;
        now.exact_outlines |= stated.exact_outlines;
      });
    }
    if (!on_screen) continue;
    const auto flatten = [](Material& now, double /*frame*/) {
      now.shading = Shading::kUnlit;
      now.draw = DrawStyle::kSolid;
      now.cull = Cull::kNone;
    };
    flatten(material.fixed, 0);
    if (is_choice) material.changes.emplace_back(flatten);
  }
  return materials;
}

std::vector<std::string> MaterialReader::unused_names() const {
  std::vector<bool> is_used(entries_.size());
  for (const Use& use : used_) is_used[std::get<0>(use)] = true;
  for (const auto& [source, copy] : for_figures_) is_used[source.first] = true;
  for (const auto& [source, copy] : patched_) is_used[source.first] = true;
  for (const Entry& entry : entries_) {
    for (const Handle option : entry.options) is_used[option] = true;
  }
  std::vector<std::string> names;
  for (const auto& [name, handle] : named_materials_) {
    if (!is_used[handle]) names.emplace_back(name);
  }
  return names;
}

}  // namespace tessera
