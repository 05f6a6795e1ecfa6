#include <map>

#include "core/base/system/path_text.hpp"
#include "core/base/text.hpp"
#include "core/model/selector.hpp"
#include "core/scene/scene_data.hpp"
#include "tessera/error.hpp"

namespace tessera {

Selection Scene::select(std::string_view selector, const std::string& place) const {
  return select_in(*data_, selector, place);
}

std::vector<Scene::PartOwner> Scene::part_owners() const {
  std::vector<PartOwner> owners;
  for (std::uint32_t i = 0; i < data_->objects.size(); ++i) {
    const SceneObject& object = data_->objects[i];
    if (object.content == kNoIndex) continue;
    std::uint32_t root = i;
    std::uint32_t named = i;
    for (; data_->objects[root].parent != kNoIndex; root = data_->objects[root].parent) named = root;
    if (!data_->objects[root].chooses_file) named = root;
    const JsonValue& source = *data_->objects[named].source;
    const JsonValue* file = source.find("name") == nullptr ? source.find("file") : nullptr;
    const PartOwner owner{
        root, file != nullptr ? path_text(std::filesystem::path(file->text()).stem()) : name_of(named)};
    const Model* model = data_->contents[object.content].model.get();
    owners.insert(owners.end(), model != nullptr ? model->labels.size() : 1, owner);
  }
  return owners;
}

Selection select_in(const SceneData& scene, std::string_view text, const std::string& place) {
  const auto model_of = [&](const SceneObject& object) { return scene.contents[object.content].model.get(); };
  // The objects' names, then the materials', then those of each model's parts.
  std::vector<std::string_view> names;
  for (const SceneObject& object : scene.objects) {
    const JsonValue* name = object.source->find("name");
    names.push_back(name != nullptr ? name->text() : "");
  }
  for (const MaterialTracks& material : scene.materials)
    names.push_back(material.name.empty() && material.fixed.is_from_model ? std::string_view("default")
                                                                          : material.name);
  std::map<const Model*, std::ptrdiff_t> first_names;
  std::size_t part_count = 0;
  for (const SceneObject& object : scene.objects) {
    if (object.content == kNoIndex) continue;
    const Model* model = model_of(object);
    part_count += model != nullptr ? model->labels.size() : 1;
    if (model != nullptr && first_names.emplace(model, names.size()).second)
      std::ranges::copy(part_names_of(*model), std::back_inserter(names));
  }

  const Selector selector(text);
  const Selector::Matches matches = selector.among(names, part_count);
  if (matches.empty())
    throw Error(place, "no part, object or material is named " + in_quotes(text) + "; " +
                           selector.hint(names, part_count));
  std::vector<bool> is_named(names.size());
  for (const std::size_t name : matches.names) is_named[name] = true;
  const auto named_from = [&](std::ptrdiff_t first, std::ptrdiff_t count) {
    return std::vector<bool>(is_named.begin() + first, is_named.begin() + first + count);
  };

  Selection selection{std::vector<bool>(part_count + 1),
                      named_from(std::ssize(scene.objects), std::ssize(scene.materials))};
  if (matches.part) selection.parts[*matches.part] = true;
  std::map<const Model*, NearestNames> nearest;
  for (const auto& [model, first] : first_names)
    nearest.try_emplace(model, *model, named_from(first, std::ssize(model->names)));
  for (std::size_t i = 0; i < scene.objects.size(); ++i) {
    const SceneObject& object = scene.objects[i];
    if (object.parent != kNoIndex && is_named[object.parent]) is_named[i] = true;
    if (object.content == kNoIndex) continue;
    const Model* model = model_of(object);
    for (std::size_t label = 0; label < (model != nullptr ? model->labels.size() : 1); ++label) {
      if (is_named[i] || (model != nullptr && nearest.at(model).from(model->labels[label])))
        selection.parts[object.first_part + label] = true;
    }
  }
  return selection;
}

}  // namespace tessera
