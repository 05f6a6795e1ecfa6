#include "core/scene/options/object_options.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "core/base/limits.hpp"
#include "core/base/numbers.hpp"
#include "core/base/suggest.hpp"
#include "core/base/system/path_text.hpp"
#include "core/base/text.hpp"
#include "core/image/codecs.hpp"
#include "core/json/writer.hpp"
#include "core/model/selector.hpp"
#include "core/scene/options/options.hpp"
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

/// As the reader will ask for it, as far as flags decide that.
const Model* model_of(const JsonValue& object, const LoadOptions& options, Library& library) {
  const std::string file = replace_all(std::string(object.find("file")->text()), "{index}", "0");
  return library.try_model(file, model_options(file, options));
}

/// The names of a scene's objects and of their models' parts, before the scene is read.
class SceneNames {
 public:
  SceneNames(const JsonDocument& document, const LoadOptions& options, Library& library)
      : options_(options), library_(library) {
    add_list(document.root().find("objects"), "/objects", 1);
  }

  /// The JSON Pointers of the objects, and of the entries of `parts`, that the selector means.
  std::set<std::string> pointers_for(const std::string& text, const std::string& flag) const {
    const Selector selector(text);
    const Selector::Matches matches = selector.among(names_, part_count_);
    // The reader says what is wrong with a model.
    if (matches.empty() && !has_faulty_model_)
      throw Error(
          flag, "no part or object is named " + in_quotes(text) + "; " + selector.hint(names_, part_count_));
    std::set<std::string> pointers;
    for (const std::size_t name : matches.names)
      pointers.insert(owners_[name].second ? owners_[name].first + "/parts/" + as_pointer_step(text)
                                           : owners_[name].first);
    if (!matches.part) return pointers;
    const auto holder = std::ranges::find_if(numbered_, [&](const Numbered& object) {
      return *matches.part >= object.first && *matches.part < object.first + object.count;
    });
    if (holder == numbered_.end())
      throw Error(flag,
                  "the part is one of an object's copies, which can only be hidden together; use its name");
    return {holder->is_model ? fmt::format("{}/parts/#{}", holder->pointer, *matches.part - holder->first + 1)
                             : holder->pointer};
  }

 private:
  struct Numbered {
    std::string pointer;
    std::size_t first, count;
    bool is_model;
  };

  void add_list(const JsonValue* list, const std::string& pointer, std::size_t copies) {
    for (std::size_t i = 0; list != nullptr && list->kind == JsonKind::kList && i < list->size; ++i)
      add_object(list->children[i], fmt::format("{}/{}", pointer, i), copies);
  }

  void add_object(const JsonValue& object, const std::string& pointer, std::size_t copies) {
    const JsonValue* repeat = object.find("repeat");
    if (const JsonValue* count = repeat != nullptr ? repeat->find("count") : nullptr;
        count != nullptr && count->kind == JsonKind::kNumber)
      copies = static_cast<std::size_t>(
          std::clamp<double>(static_cast<double>(copies) * count->number, 0, limits::kInstances));
    if (const JsonValue* own = object.find("name")) {
      names_.push_back(own->text());
      owners_.emplace_back(pointer, false);
    }
    if (const JsonValue* children = object.find("children"))
      return add_list(children, pointer + "/children", copies);
    if (const JsonValue* type = object.find("type"); type == nullptr || same_choice(type->text(), "ground"))
      return;
    const JsonValue* file = object.find("file");
    const Model* model = file == nullptr ? nullptr : model_of(object, options_, library_);
    has_faulty_model_ |= file != nullptr && model == nullptr;
    const std::size_t parts = model != nullptr ? model->labels.size() : 1;
    if (copies == 1) numbered_.push_back({pointer, part_count_ + 1, parts, model != nullptr});
    part_count_ += copies * parts;
    if (model == nullptr) return;
    std::ranges::copy(part_names_of(*model), std::back_inserter(names_));
    owners_.resize(names_.size(), {pointer, true});
  }

  const LoadOptions& options_;
  Library& library_;
  std::vector<std::string_view> names_;
  /// For each name, its object, and whether it names a part of that.
  std::vector<std::pair<std::string, bool>> owners_;
  std::vector<Numbered> numbered_;
  std::size_t part_count_ = 0;
  bool has_faulty_model_ = false;
};

void hide(JsonDocument& document, const LoadOptions& options, Library& library) {
  const SceneNames names(document, options, library);
  for (const std::string& text : options.hide) {
    const std::string flag = as_typed("--hide", text);
    for (const std::string& pointer : names.pointers_for(text, flag))
      document.set(flag, pointer + "/visible", "false");
  }
}

/// The pointers of the objects that have a file. It is an `Error` if there is none.
std::vector<std::string> model_objects(const JsonDocument& document, const std::string& flag) {
  std::vector<std::string> pointers;
  for_each_object(document.root().find("objects"), "/objects",
                  [&](const JsonValue& object, const std::string& pointer) {
                    if (object.find("file") != nullptr) pointers.push_back(pointer);
                  });
  if (pointers.empty()) throw Error(flag, "it applies to model files, and there is none here; use --set");
  return pointers;
}

void set_on_models(JsonDocument& document, const LoadOptions& options) {
  for (const auto& [name, key, value] : {std::tuple{"--explode", "/explode", &options.explode},
                                         {"--fit", "/fit", &options.fit},
                                         {"--unit", "/unit", &options.unit}}) {
    if (!*value) continue;
    const std::string flag = as_typed(name, **value);
    for (const std::string& pointer : model_objects(document, flag))
      document.set(flag, pointer + key, **value);
  }
  // A folder may hold several kinds, so other models pass these over.
  std::vector<std::pair<std::string, ModelOptions>> models;
  for_each_object(document.root().find("objects"), "/objects",
                  [&](const JsonValue& object, const std::string& pointer) {
                    if (const JsonValue* file = object.find("file");
                        file != nullptr && (options.tolerance_mm || options.plate))
                      models.emplace_back(pointer, model_options(file->text(), options));
                  });
  for (const auto& [pointer, chosen] : models) {
    if (chosen.tolerance)
      document.set(as_typed("--tolerance-mm", *options.tolerance_mm), pointer + "/tolerance_mm",
                   *options.tolerance_mm);
    if (chosen.plate > 0)
      document.set(as_typed("--plate", *options.plate), pointer + "/plate", std::to_string(chosen.plate));
  }
}

void change_material(JsonDocument& document, const std::string& setting, const LoadOptions& options,
                     Library& library) {
  const std::string flag = as_typed("--material", setting);
  // A name may hold dots and equals signs, and a value too, but a key holds neither.
  const std::size_t split = setting.find('=', setting.find('.'));
  const std::size_t dot = split == std::string::npos ? split : setting.rfind('.', split);
  if (dot == std::string::npos || dot == 0)
    throw Error(flag, "expected NAME.KEY=VALUE, such as steel.color=red");
  const std::string name = setting.substr(0, dot), key = setting.substr(dot + 1, split - dot - 1);
  std::string value = setting.substr(split + 1);

  std::vector<std::string> entries;
  if (name.starts_with('#') && parse_number<std::size_t>(name.substr(1))) {
    const std::string part = *SceneNames(document, options, library).pointers_for(name, flag).begin();
    if (part.find("/parts/") == std::string::npos)
      throw Error(flag, "that part is no model's; change its object with --set");
    entries.push_back(replace_all(part, "/parts/", "/materials/"));
  } else {
    std::vector<std::string> models = model_objects(document, flag);
    // If no model has it they all get the key, so that the reader says what each does have.
    for_each_object(document.root().find("objects"), "/objects",
                    [&](const JsonValue& object, const std::string& pointer) {
                      const Model* model = std::ranges::count(models, pointer) > 0
                                               ? model_of(object, options, library)
                                               : nullptr;
                      if (model != nullptr && !Selector(name).among(material_names_of(*model)).empty())
                        entries.push_back(pointer);
                    });
    if (entries.empty()) entries = models;
    for (std::string& entry : entries) entry += "/materials/" + as_pointer_step(name);
  }
  // A file that is typed is relative to the working folder.
  if (key.ends_with("texture") && image_format_of(value))
    value =
        fmt::format(R"({{"file": {}}})", json_string_literal(path_text(std::filesystem::absolute(value))));
  for (const std::string& entry : entries) document.set(flag, entry + "/" + as_pointer_step(key), value);
}

}  // namespace

ModelOptions model_options(const std::filesystem::path& file, const LoadOptions& options) {
  ModelOptions chosen{.variant = options.variant};
  if (options.plate) {
    const int plate = parse_number<int>(*options.plate).value_or(0);
    if (plate < 1) throw Error(as_typed("--plate", *options.plate), "expected a whole number from 1");
    if (lower_case_extension(file) == ".3mf") chosen.plate = plate;
  }
  if (!options.tolerance_mm) return chosen;
  const std::optional<double> tolerance = parse_number<double>(*options.tolerance_mm);
  if (!(tolerance > 0 && tolerance < kLargestNumber))
    throw Error(as_typed("--tolerance-mm", *options.tolerance_mm), "expected a number above 0");
  if (const ModelFormat* format = model_format_of(file); format != nullptr && format->is_cad)
    chosen.tolerance = tolerance;
  return chosen;
}

void apply_object_options(JsonDocument& document, const LoadOptions& options, Library& library,
                          Warnings& warnings) {
  set_on_models(document, options);
  for (const std::string& setting : options.material) change_material(document, setting, options, library);
  if (!options.hide.empty()) hide(document, options, library);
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
