#include "core/model/gltf/document.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <climits>
#include <cmath>
#include <map>

#include "core/base/limits.hpp"
#include "core/base/numbers.hpp"
#include "core/base/text.hpp"
#include "core/mesh/mesh_steps.hpp"
#include "core/model/gltf/json_size.hpp"
#include "core/model/gltf/material_extensions.hpp"
#include "core/model/text_file.hpp"

// tinygltf takes a value of the wrong type as absent, recurses without limit, and refuses indices that have
// no buffer view, as those of Draco meshes do. So the JSON is checked and prepared here before it sees it.
namespace tessera::gltf {
namespace {

using Json = nlohmann::json;

constexpr const char* kPointerExtension = "KHR_animation_pointer";
/// It has the same keys as the earlier one.
constexpr const char* kLaterMeshoptExtension = "KHR_meshopt_compression";

constexpr std::array kSupportedExtensions{kDracoExtension,
                                          kInstancingExtension,
                                          kMeshoptExtension,
                                          kWebpExtension,
                                          kLightsExtension,
                                          kVariantsExtension,
                                          kVisibilityExtension,
                                          kPointerExtension,
                                          kLaterMeshoptExtension,
                                          "KHR_materials_emissive_strength",
                                          "KHR_materials_pbrSpecularGlossiness",
                                          "KHR_materials_unlit",
                                          "KHR_mesh_quantization",
                                          "KHR_texture_transform"};

/// These change nothing that is drawn.
constexpr std::array kMetadataExtensions{
    "AGI_stk_metadata",  "EXT_feature_metadata",    "EXT_instance_features", "EXT_mesh_features",
    "EXT_mesh_manifold", "EXT_structural_metadata", "FB_geometry_metadata",  "FB_ngon_encoding",
    "KHR_xmp",           "KHR_xmp_json_ld"};

enum class Form { kAny, kIndex, kNumber, kText, kObject, kIndices, kIndexMap, kNumbers, kObjects, kTexts };

struct Rule {
  Form form = Form::kAny;
  /// Of a list, if it is fixed.
  std::size_t size = 0;
};

/// By the key alone, or by "parent/key" where its meaning depends on the parent.
Rule rule_for(const std::string& parent, const std::string& key) {
  static const std::map<std::string, Rule> kRules = [] {
    std::map<std::string, Rule> rules;
    const auto add = [&](Rule rule, std::initializer_list<const char*> keys) {
      for (const char* name : keys) rules[name] = rule;
    };
    add({Form::kIndex}, {"buffer",
                         "bufferView",
                         "byteLength",
                         "byteOffset",
                         "byteStride",
                         "camera",
                         "componentType",
                         "count",
                         "index",
                         "input",
                         "inverseBindMatrices",
                         "material",
                         "mesh",
                         "mode",
                         "node",
                         "output",
                         "primitives/indices",
                         "sampler",
                         "scene",
                         "skin",
                         "source",
                         "texCoord",
                         "wrapS",
                         "wrapT"});
    add({Form::kNumber},
        {"KHR_texture_transform/rotation", "alphaCutoff", "emissiveStrength", "glossinessFactor",
         "metallicFactor", "normalTexture/scale", "roughnessFactor", "strength"});
    add({Form::kText}, {"alphaMode", "interpolation", "path", "uri"});
    add({Form::kIndices}, {"children", "joints", "scenes/nodes"});
    add({Form::kIndexMap}, {"attributes"});
    add({Form::kText}, {"EXT_meshopt_compression/mode", "EXT_meshopt_compression/filter",
                        "KHR_meshopt_compression/mode", "KHR_meshopt_compression/filter", "pointer"});
    add({Form::kNumbers}, {"weights"});
    add({Form::kNumbers, 2}, {"KHR_texture_transform/offset", "KHR_texture_transform/scale"});
    add({Form::kNumbers, 3}, {"KHR_materials_pbrSpecularGlossiness/specularFactor", "emissiveFactor",
                              "nodes/scale", "translation"});
    add({Form::kNumbers, 4}, {"baseColorFactor", "diffuseFactor", "nodes/rotation"});
    add({Form::kNumbers, 16}, {"matrix"});
    add({Form::kObject}, {"sparse", "channels/target"});
    add({Form::kObjects}, {"/accessors", "/animations", "/bufferViews", "/buffers", "/images", "/materials",
                           "/meshes", "/nodes", "/scenes", "channels", "primitives", "targets"});
    add({Form::kTexts}, {"/extensionsRequired", "/extensionsUsed"});
    add({Form::kObjects},
        {"KHR_lights_punctual/lights", "KHR_materials_variants/mappings", "KHR_materials_variants/variants"});
    add({Form::kIndex}, {"KHR_lights_punctual/light"});
    add({Form::kIndices}, {"mappings/variants"});
    add({Form::kNumber}, {"lights/intensity", "lights/range", "innerConeAngle", "outerConeAngle"});
    add({Form::kNumbers, 3}, {"lights/color"});
    add({Form::kText}, {"lights/type", "variants/name"});
    for (const ExtensionFactor& row : kExtensionFactors) {
      const bool is_color = std::holds_alternative<Vec3 Material::*>(row.member);
      rules[fmt::format("{}/{}", row.extension, row.key)] =
          is_color ? Rule{Form::kNumbers, 3} : Rule{Form::kNumber};
    }
    for (const ExtensionTexture& row : kExtensionTextures) {
      rules[fmt::format("{}/{}", row.extension, row.key)] = {Form::kObject};
      if (row.scale != nullptr) rules[fmt::format("{}/scale", row.key)] = {Form::kNumber};
    }
    return rules;
  }();
  auto found = kRules.find(parent + "/" + key);
  if (found == kRules.end()) found = kRules.find(key);
  return parent == "targets" ? Rule{Form::kIndex} : found == kRules.end() ? Rule{} : found->second;
}

bool is_listed(const auto& names, const std::string& name) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

bool is_supported(const std::string& extension) {
  return is_listed(kSupportedExtensions, extension) ||
         std::ranges::any_of(kExtensionFactors,
                             [&](const ExtensionFactor& row) { return extension == row.extension; });
}

/// Also turns an index such as 3.0 into 3.
bool has_form(Json& value, Rule rule) {
  const auto all_are = [&](Form form) {
    return std::all_of(value.begin(), value.end(), [&](Json& item) { return has_form(item, {form}); });
  };
  const bool is_list = value.is_array() && (rule.size == 0 || value.size() == rule.size);
  const double number = value.is_number() ? value.get<double>() : HUGE_VAL;
  switch (rule.form) {
    case Form::kAny:
      return true;
    case Form::kIndex:
      if (number < 0 || number > INT_MAX || number != std::floor(number)) return false;
      value = static_cast<unsigned>(number);
      return true;
    case Form::kNumber:
      return std::abs(number) <= kLargestCoordinate;
    case Form::kText:
      return value.is_string();
    case Form::kObject:
      return value.is_object();
    case Form::kIndexMap:
      return value.is_object() && all_are(Form::kIndex);
    case Form::kIndices:
      return is_list && all_are(Form::kIndex);
    case Form::kNumbers:
      return is_list && all_are(Form::kNumber);
    case Form::kObjects:
      return is_list && all_are(Form::kObject);
    case Form::kTexts:
      break;
  }
  return is_list && all_are(Form::kText);
}

std::string describe(Rule rule) {
  // By `Form`.
  constexpr std::array kNames{"",
                              "a whole number from 0 to 2147483647",
                              "a number within ±1e37",
                              "a string",
                              "an object",
                              "a list of indices",
                              "an object of indices",
                              "a list of numbers",
                              "a list of objects",
                              "a list of strings"};
  return rule.size > 0 ? fmt::format("a list of {} numbers", rule.size) : kNames[static_cast<int>(rule.form)];
}

/// Checks the forms of the values under `value`, and drops what is never read. `name` is the key that holds
/// it.
void check_tree(Json& value, const std::string& name, const std::string& pointer, int depth,
                const File& file) {
  if (depth > limits::kNesting)
    file.fail(fmt::format("the JSON is nested more than {} deep", limits::kNesting));
  for (std::size_t i = 0; value.is_array() && i < value.size(); ++i) {
    if (value[i].is_structured())
      check_tree(value[i], name, fmt::format("{}/{}", pointer, i), depth + 1, file);
  }
  if (!value.is_object()) return;
  for (auto entry = value.begin(); entry != value.end();) {
    const std::string& key = entry.key();
    const bool is_read = name != "extensions" || is_supported(key);
    if (!is_read || key == "extras" || entry->is_null()) {
      entry = value.erase(entry);
      continue;
    }
    const Rule rule = rule_for(name, key);
    if (!has_form(*entry, rule)) file.fail(fmt::format("{}/{} must be {}", pointer, key, describe(rule)));
    if (entry->is_structured()) check_tree(*entry, key, pointer + "/" + key.substr(0, 64), depth + 1, file);
    ++entry;
  }
  for (const auto& [list, key] : {std::pair{"primitives", "attributes"},
                                  {"variants", "name"},
                                  {"mappings", "material"},
                                  {"lights", "type"}}) {
    if (name == list && !value.contains(key)) file.fail(fmt::format("{} has no \"{}\"", pointer, key));
  }
}

Json parse_json(std::string_view text, const File& file) {
  try {
    return Json::parse(text.begin(), text.end());
  } catch (const Json::parse_error& error) {
    if (error.byte > text.size()) file.fail(text.empty() ? "the file is empty" : "the JSON is cut short");
    const std::string_view message = error.what();
    const std::string_view cause = message.substr(message.find(": ") + 2);
    TextFile{file.path, {text, nullptr}}.fail(
        &text[std::max<std::size_t>(error.byte, 1) - 1],
        fmt::format("invalid JSON: {}", cause.substr(0, cause.find("; last read"))));
  } catch (const Json::out_of_range&) {
    file.fail("the JSON has a number that is too large");
  }
}

void check_extensions(Json& root, const File& file) {
  const auto is_known = [](const Json& name) {
    return is_supported(name.get<std::string>()) || is_listed(kMetadataExtensions, name.get<std::string>());
  };
  for (const Json& name : root["extensionsRequired"]) {
    if (is_known(name)) continue;
    file.fail(fmt::format("the model requires the extension {}, which Tessera lacks{}",
                          name.get<std::string>(),
                          name == "KHR_texture_basisu"
                              ? "; turn its KTX2 textures into PNG, as `gltf-transform ktxdecompress` does"
                              : ""));
  }
  for (const Json& name : root["extensionsUsed"]) {
    if (is_known(name)) continue;
    file.warn(fmt::format("the optional extension {} is not supported, so the model may look different",
                          name.get<std::string>()));
  }
}

/// The extension's object within an item, or null.
Json* extension_in(Json& item, const char* name) {
  return item.contains("extensions") && item["extensions"].contains(name) ? &item["extensions"][name]
                                                                          : nullptr;
}

/// A pointer into a node becomes a plain target. Any other keeps the path "pointer".
void resolve_pointer(Json& target, const File& file) {
  const Json* extension = extension_in(target, kPointerExtension);
  if (extension == nullptr || !extension->contains("pointer")) return;
  const auto pointer = extension->at("pointer").get<std::string>();
  const std::size_t end = std::min(pointer.find('/', 7), pointer.size());
  const auto node =
      pointer.starts_with("/nodes/") ? parse_number<int>(pointer.substr(7, end - 7)) : std::nullopt;
  const std::string path = pointer.substr(std::min(end + 1, pointer.size()));
  const bool is_played = node && is_listed(std::array{"translation", "rotation", "scale", "weights",
                                                      "extensions/KHR_node_visibility/visible"},
                                           path);
  if (!is_played)
    file.warn(
        fmt::format("the animation of {} is not played", in_quotes(pointer.substr(pointer.rfind('/') + 1))));
  target = {{"node", is_played ? *node : 0}, {"path", is_played ? path : "pointer"}};
}

/// Puts later extensions into terms that tinygltf and the other steps know.
void simplify_extensions(Json& root, const File& file) {
  for (const char* list : {"buffers", "bufferViews"}) {
    for (Json& item : root[list]) {
      if (const Json* later = extension_in(item, kLaterMeshoptExtension))
        item["extensions"][kMeshoptExtension] = *later;
    }
  }
  for (Json& animation : root["animations"]) {
    for (Json& channel : animation["channels"]) {
      if (channel.contains("target")) resolve_pointer(channel["target"], file);
    }
  }
}

}  // namespace

std::vector<BufferSource> read_document(std::string_view text, File& file) {
  const JsonSize size = check_before_parsing(text, file);
  Json root = parse_json(text, file);
  const Json::json_pointer version("/asset/version");
  if (!root.is_object() || !root.contains(version) || !root[version].is_primitive())
    file.fail("this is not glTF: it has no /asset/version");
  if (root[version].is_string() && !root[version].get<std::string>().starts_with("2")) {
    file.fail(fmt::format("this is glTF {}, and only version 2 is read",
                          in_quotes(root[version].get<std::string>())));
  }
  root.erase("asset");
  check_tree(root, "", "", 0, file);
  check_extensions(root, file);
  simplify_extensions(root, file);

  std::vector<BufferSource> buffers;
  for (const Json& buffer : root["buffers"]) {
    // Only readers without meshopt need its fallback.
    const bool is_fallback =
        buffer.contains("extensions") && buffer["extensions"].contains(kMeshoptExtension);
    buffers.push_back(
        {is_fallback ? "" : buffer.value("uri", ""), is_fallback ? 0 : buffer.value("byteLength", 0U)});
  }
  for (const Json& image : root["images"]) {
    file.images.push_back({image.value("bufferView", -1), image.value("uri", "")});
    const std::string& uri = file.images.back().uri;
    if (!uri.empty() && !File::is_embedded(uri)) file.assets.mention(file.path, file.file_name(uri));
  }
  root.erase("buffers");
  root.erase("images");

  // Accessors without a view borrow an extra one while tinygltf reads them.
  std::vector<std::size_t> borrowers;
  for (std::size_t i = 0; i < root["accessors"].size(); ++i) {
    if (root["accessors"][i].emplace("bufferView", root["bufferViews"].size()).second) borrowers.push_back(i);
  }
  root["bufferViews"].push_back({{"buffer", 0}, {"byteLength", 0}});

  const std::string prepared = root.dump();
  const std::size_t materials = root["materials"].size();
  root = nullptr;
  check_before_loading(size, materials, file);
  std::string faults;
  std::string ignored;
  if (prepared.size() > UINT_MAX) file.fail("the JSON is larger than 4 GiB");
  if (!tinygltf::TinyGLTF().LoadASCIIFromString(&file.document, &faults, &ignored, prepared.data(),
                                                prepared.size(), "", tinygltf::NO_REQUIRE)) {
    faults.erase(faults.find_last_not_of('\n') + 1);
    file.fail("invalid glTF: " + faults.substr(faults.rfind('\n') + 1));
  }
  file.document.bufferViews.pop_back();
  for (const std::size_t i : borrowers) file.document.accessors[i].bufferView = -1;
  return buffers;
}

}  // namespace tessera::gltf
