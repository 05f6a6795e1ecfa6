#include "core/scene/object_options.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/scene/options.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

struct GltfObject {
  std::string pointer;
  std::string file;
};

void find_gltf_objects(const JsonValue* list, const std::string& pointer, std::vector<GltfObject>& found) {
  if (list == nullptr || list->kind != JsonKind::kList) return;
  for (std::size_t i = 0; i < list->items().size(); ++i) {
    const JsonValue& object = list->items()[i];
    const JsonValue* file = object.find("file");
    const ModelFormat* format = file != nullptr ? model_format_of(file->text()) : nullptr;
    if (format != nullptr && format->has_lights_and_variants)
      found.push_back({fmt::format("{}/{}", pointer, i), std::string(file->text())});
    if (const JsonValue* children = object.find("children"))
      find_gltf_objects(children, fmt::format("{}/{}/children", pointer, i), found);
  }
}

}  // namespace

void apply_object_options(JsonDocument& document, const LoadOptions& options, Library& library,
                          Warnings& warnings) {
  if (!options.variant && !options.model_lights) return;
  std::vector<GltfObject> objects;
  find_gltf_objects(document.root().find("objects"), "/objects", objects);
  if (options.model_lights) {
    if (objects.empty())
      warnings.add("--model-lights",
                   "it has no effect, since only glTF models have lights, and there is none here");
    for (const GltfObject& object : objects)
      document.set("--model-lights", object.pointer + "/lights", "true");
  }
  if (!options.variant) return;

  const std::string flag = as_typed("--variant", *options.variant);
  if (objects.empty()) throw Error(flag, "only glTF models have variants, and there is none here");
  const auto lacks_it = [&](const GltfObject& object) {
    return !library.has_variant(object.file, *options.variant);
  };
  // If no model has it, they all get the key, so that the reader says what each does have.
  if (objects.size() > 1 && !std::ranges::all_of(objects, lacks_it)) std::erase_if(objects, lacks_it);
  for (const GltfObject& object : objects)
    document.set_text(flag, object.pointer + "/variant", *options.variant);
}

}  // namespace tessera
