#include "core/scene/read/model_uses.hpp"

#include <algorithm>

#include "core/base/suggest.hpp"
#include "core/base/text.hpp"
#include "core/scene/evaluate/stage.hpp"
#include "core/scene/read/values.hpp"

namespace tessera {

void ModelUses::read(const Fields& object, std::uint32_t index, const std::string& scalar, Content& content) {
  const ModelFormat* format = model_format_of(object["file"].value().text());
  ModelOptions options{.scalar = scalar};
  if (object["crease"]) options.crease = content.geometry->crease.rest;
  if (object["variant"].expect(JsonKind::kString, "the name of a variant"))
    options.variant = object["variant"].text();
  if (object["tolerance_mm"]) options.tolerance = object["tolerance_mm"].number(1);
  if (format == nullptr || !format->is_cad)
    object.refuse({"tolerance_mm"}, "to a file that is not STEP or IGES");
  options.plate = object["plate"].whole(0);
  if (format == nullptr || format->extension != ".3mf") object.refuse({"plate"}, "to a file that is not 3MF");
  const std::size_t faults = object.node().faults().count();
  const ModelSequence sequence = library_.request_models(object["file"], object["first"], options);
  content.sequence = sequence.all;
  content.model = sequence.all || object.node().faults().count() > faults
                      ? sequence.first
                      : library_.request_model(object["file"], options);
  if (sequence.all) object.refuse({"clip", "lights"}, "to a sequence");
  content.uses_lights = object["lights"].flag(false) && content.model;
  content.draws_lines = object["lines"].flag(true);
  content.explode = read_track(object["explode"], 0.0);
  content.has_moving_parts = content.explode.animated();
  if (!content.model) return;

  Use& use = uses_[index] = {.clip = object["clip"],
                             .variant = options.variant ? object["variant"] : Node(),
                             .unit = format != nullptr && format->has_own_unit ? object["unit"] : Node(),
                             .color_map = object["color_map"],
                             .scalar = scalar,
                             .has_styles = object["parts"] || object["explode"],
                             .parts = read_part_changes(object["parts"], materials_)};
  for (const auto& [name, node] : object["materials"].entries())
    use.materials.push_back({name, node, materials_.read_patch({node, sections::kMaterial})});
  if (content.uses_lights && !asks_for_lights_) asks_for_lights_ = object["lights"];
  if (object["crease"] && !materials_.draws_any_outline() && format != nullptr && !format->has_crease)
    object["crease"].warn(R"("crease" has no effect on glTF, whose missing normals are flat)");
}

std::shared_ptr<const Model> ModelUses::edited(const std::shared_ptr<const Model>& model, bool splits,
                                               bool draws_lines) {
  const auto has = [&](auto test) {
    return std::ranges::any_of(model->rest.parts, [&](const ModelPart& part) { return test(*part.mesh); });
  };
  splits = splits && has([](const Mesh& mesh) { return !mesh.labels.empty(); });
  draws_lines = draws_lines || !has([](const Mesh& mesh) {
                  return !mesh.triangles.empty() && (!mesh.lines.empty() || !mesh.points.empty());
                });
  if (!splits && draws_lines) return model;
  std::shared_ptr<const Model>& known = edited_[{model, splits, draws_lines}];
  if (known) return known;
  Model copy = draws_lines ? *model : with_only_faces(*model);
  return known = std::make_shared<const Model>(splits ? with_parts_split(std::move(copy)) : std::move(copy));
}

void ModelUses::check(Use& use, Content& content) {
  const bool names_a_part = std::ranges::any_of(
      use.materials, [](const MaterialChange& change) { return change.name.starts_with('#'); });
  content.model = edited(content.model, use.has_styles || names_a_part, content.draws_lines);
  const Model& model = *content.model;
  if (use.clip) {
    std::vector<std::string_view> names;
    names.reserve(model.clips.size());
    for (const Clip& known : model.clips) names.push_back(known.name);
    content.clip = use.clip.pick(names, "clip");
  }
  if (use.unit && !model.unit)
    use.unit.fail("the file's unit is none that Tessera knows", "its lengths can only be scaled");
  if (use.variant && std::ranges::count(model.variants, use.variant.text()) == 0) {
    const std::vector<std::string_view> names(model.variants.begin(), model.variants.end());
    use.variant.fail("the model has no variant " + in_quotes(use.variant.text()),
                     names.empty() ? "it has no variants" : suggest(use.variant.text(), names));
  }
  if (!use.scalar.empty() && std::ranges::none_of(model.scalars, [&](const std::string& name) {
        return is_scalar_named(name, use.scalar);
      })) {
    std::vector<std::string_view> names{"x", "y", "z"};
    names.insert(names.end(), model.scalars.begin(), model.scalars.end());
    use.color_map.faults().add(*use.color_map.value().find("by"),
                               "the model has no values named " + in_quotes(use.scalar),
                               suggest(use.scalar, names));
  }
  if (use.has_styles) style_parts(use.parts, materials_, content);
  if (!use.materials.empty()) use.materials_by_mesh = match_material_changes(use.materials, model);
}

void ModelUses::check() {
  for (auto& [index, use] : uses_) {
    if (!scene_.contents[index].model->rest.parts.empty()) check(use, scene_.contents[index]);
  }
}

void ModelUses::count_lights() {
  if (!asks_for_lights_) return;
  for (const SceneObject& object : scene_.objects) {
    if (object.content != kNoIndex && scene_.contents[object.content].uses_lights)
      scene_.model_light_count += scene_.contents[object.content].model->rest.lights.size();
  }
  if (scene_.model_light_count == 0)
    asks_for_lights_.warn(R"("lights" has no effect, since the model has no lights of its own)");
}

void ModelUses::assign_materials(std::uint32_t index) {
  Content& content = scene_.contents[index];
  if (content.sequence ? !content.materials_by_name.empty()
                       : content.parts.empty() || content.parts[0].material != kNoIndex)
    return;
  const Model& model = *content.model;
  const auto [first, fresh] = first_materials_.try_emplace(&model);
  if (fresh) {
    first->second = materials_.add({.material = plain_model_material(false)});
    materials_.add({.material = plain_model_material(true)});
    for (const NamedMaterial& named : model.materials) materials_.add(named);
  }
  const auto& changes = uses_.at(index).materials_by_mesh;
  for (std::size_t i = 0; i < model.rest.parts.size(); ++i) {
    const ModelPart& part = model.rest.parts[i];
    const std::size_t offset = part.material ? 2 + *part.material : part.mesh->colors.empty() ? 0 : 1;
    MaterialReader::Handle material = first->second + static_cast<std::uint32_t>(offset);
    for (std::size_t k = 0; !changes.empty() && k < changes[i].size(); ++k)
      material = materials_.patched(material, changes[i][k]->patch);
    (content.sequence ? content.materials_by_name[material_key(model, part)] : content.parts[i].material) =
        materials_.use(material);
  }
  if (!content.sequence) return;
  // A later file may have a material that the first lacks.
  if (!content.materials_by_name.contains("")) content.materials_by_name[""] = materials_.use(first->second);
  content.parts = content_at(content, 0, scene_.fps).parts;
}

}  // namespace tessera
