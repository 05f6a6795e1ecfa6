#include "core/scene/object_options.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/suggest.hpp"
#include "core/base/text.hpp"
#include "core/scene/options.hpp"
#include "core/scene/read/parts.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

struct GltfObject {
  std::string pointer;
  std::string file;
};

using VisitObject = std::function<void(const JsonValue& object, const std::string& pointer)>;

void for_each_object(const JsonValue* list, const std::string& pointer, const VisitObject& visit) {
  if (list == nullptr || list->kind != JsonKind::kList) return;
  for (std::size_t i = 0; i < list->items().size(); ++i) {
    visit(list->items()[i], fmt::format("{}/{}", pointer, i));
    if (const JsonValue* children = list->items()[i].find("children"))
      for_each_object(children, fmt::format("{}/{}/children", pointer, i), visit);
  }
}

void hide(JsonDocument& document, const std::string& name, const LoadOptions& options, Library& library) {
  std::vector<std::string> pointers;
  std::vector<std::string_view> known;
  bool has_faulty_model = false;
  for_each_object(
      document.root().find("objects"), "/objects", [&](const JsonValue& object, const std::string& pointer) {
        if (const JsonValue* own = object.find("name");
            own != nullptr && known.emplace_back(own->text()) == name)
          pointers.push_back(pointer);
        const JsonValue* file = object.find("file");
        if (file == nullptr) return;
        const Model* model = library.try_model(replace_all(std::string(file->text()), "{index}", "0"),
                                               {.variant = options.variant, .splits_parts = true});
        has_faulty_model |= model == nullptr;
        if (model == nullptr) return;
        if (std::ranges::count(model->names, name, &PartName::name) > 0)
          pointers.push_back(pointer + "/parts/" + as_pointer_step(name));
        if (known.size() < 1000) std::ranges::copy(part_names_of(*model), std::back_inserter(known));
      });
  const std::string flag = as_typed("--hide", name);
  // The reader says what is wrong with a model.
  if (pointers.empty() && !has_faulty_model)
    throw Error(flag, "no part or object is named " + in_quotes(name) +
                          (known.empty() ? "" : "; " + suggest(name, known)));
  for (const std::string& pointer : pointers) document.set(flag, pointer + "/visible", "false");
}

}  // namespace

void apply_object_options(JsonDocument& document, const LoadOptions& options, Library& library,
                          Warnings& warnings) {
  for (const std::string& name : options.hide) hide(document, name, options, library);
  if (!options.variant && !options.model_lights) return;
  std::vector<GltfObject> objects;
  for_each_object(document.root().find("objects"), "/objects",
                  [&](const JsonValue& object, const std::string& pointer) {
                    const JsonValue* file = object.find("file");
                    const ModelFormat* format = file != nullptr ? model_format_of(file->text()) : nullptr;
                    if (format != nullptr && format->has_lights_and_variants)
                      objects.push_back({pointer, std::string(file->text())});
                  });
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
    const Model* model = library.try_model(object.file, {.variant = options.variant});
    return model == nullptr || std::ranges::count(model->variants, *options.variant) == 0;
  };
  // If no model has it, they all get the key, so that the reader says what each does have.
  if (objects.size() > 1 && !std::ranges::all_of(objects, lacks_it)) std::erase_if(objects, lacks_it);
  for (const GltfObject& object : objects)
    document.set_text(flag, object.pointer + "/variant", *options.variant);
}

}  // namespace tessera
