#include "core/scene/options/options.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/base/numbers.hpp"
#include "core/base/suggest.hpp"
#include "core/base/system/path_text.hpp"
#include "core/base/text.hpp"
#include "core/math/transform.hpp"
#include "core/scene/evaluate/drawn.hpp"
#include "core/scene/framing/default_view.hpp"
#include "core/scene/options/looks.hpp"
#include "core/scene/options/section_option.hpp"
#include "core/scene/options/view_options.hpp"
#include "core/scene/read/keys.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

const JsonValue* find_within(const JsonDocument& document, std::string_view section, std::string_view key) {
  const JsonValue* found = document.root().find(section);
  return found != nullptr ? found->find(key) : nullptr;
}

double number_within(const JsonDocument& document, std::string_view section, std::string_view key,
                     double fallback) {
  const JsonValue* found = find_within(document, section, key);
  return found != nullptr && found->kind == JsonKind::kNumber ? found->number : fallback;
}

/// The index of the list's first item of that type, or else its size.
std::size_t index_of_type(const JsonValue& list, std::string_view type) {
  const auto is_it = [&](const JsonValue& item) {
    const JsonValue* given = item.find("type");
    return given != nullptr && same_choice(given->text(), type);
  };
  const std::span<const JsonValue> items = list.items();
  return std::ranges::find_if(items, is_it) - items.begin();
}

/// Unless the scene has one. A figure shows the axes of the file, so with `z_up` it is turned as the model
/// is.
void add_object(JsonDocument& document, const std::string& flag, std::string_view type, bool z_up = false) {
  const JsonValue* objects = document.root().find("objects");
  // The reader reports this.
  if (objects == nullptr || objects->kind != JsonKind::kList) return;
  if (index_of_type(*objects, type) == objects->size)
    document.set(flag, "/objects/-",
                 fmt::format(R"({{"type": "{}"{}}})", type, z_up ? R"(, "rotate": [-90, 0, 0])" : ""));
}

void apply_environment(JsonDocument& document, const std::string& file) {
  const std::string flag = as_typed("--environment", file);
  if (file.empty()) throw Error(flag, "expected the name of a panorama's file");
  if (document.root().find("lights") == nullptr) document.set(flag, "/lights", "[]");
  const JsonValue& lights = *document.root().find("lights");
  // The reader reports this.
  if (lights.kind != JsonKind::kList) return;
  const std::size_t index = index_of_type(lights, "environment");
  if (index == lights.size) document.set(flag, "/lights/-", R"({"type": "environment"})");
  document.erase(flag, fmt::format("/lights/{}", index), "studio");
  document.erase(flag, fmt::format("/lights/{}", index), "sky");
  // A scene's names are relative to its own folder. An address is left as it is, to be refused as one.
  const bool is_address = file.find("://") != std::string::npos;
  document.set_text(flag, fmt::format("/lights/{}/file", index),
                    is_address ? file : path_text(std::filesystem::absolute(file)));
}

void apply_look(JsonDocument& document, const std::string& name, bool is_phong_model, bool z_up) {
  const std::string flag = as_typed("--look", name);
  const SceneLook look = look_named(name, flag);
  if (is_phong_model) {
    for (const auto& [pointer, value] : look.for_phong_model) document.set(flag, pointer, value);
  }
  for (const auto& [pointer, value] : look.settings) document.set(flag, pointer, value);
  if (look.has_ground) add_object(document, flag, "ground");
  if (look.is_inspection) add_object(document, flag, "inspection", z_up);
  if (look.is_orthographic && find_within(document, "camera", "model_camera") == nullptr) {
    document.set(flag, "/camera/projection", "orthographic");
    document.erase(flag, "/camera", "fov");
  }
}

void apply_overrides(JsonDocument& document, const LoadOptions& options, bool keep_layout, bool z_up) {
  // Before the changes, so that they can reach these, and after them, in case they replaced a list.
  const auto add_to_lists = [&] {
    if (options.environment) apply_environment(document, *options.environment);
    if (options.ground) add_object(document, "--ground", "ground");
    if (options.axes) add_object(document, "--axes", "axes", z_up);
    if (options.dimensions) add_object(document, "--dimensions", "dimensions", z_up);
  };
  add_to_lists();
  for (const std::string_view setting : options.set) {
    const std::string flag = as_typed("--set", setting);
    const std::size_t split = setting.find('=');
    if (split == std::string_view::npos) throw Error(flag, "expected POINTER=VALUE, such as /camera/fov=30");
    const std::string_view pointer = setting.substr(0, split), value = setting.substr(split + 1);
    if (pointer.starts_with("/vars/")) continue;
    if (leads_to_text(pointer) && value.find('"') != value.find_first_not_of(' ') &&
        !value.starts_with(R"({"choice")")) {
      document.set_text(flag, pointer, value);
    } else {
      document.set(flag, pointer, value);
    }
  }
  add_to_lists();
  // A sky that is set takes the place of the look's studio.
  if (options.look && std::ranges::any_of(options.set, [](const std::string& set) {
        return set.starts_with("/lights/0/sky");
      }))
    document.erase("--set", "/lights/0", "studio");
  if (options.audio)
    document.set_text(as_typed("--audio", *options.audio), "/animation/audio",
                      path_text(std::filesystem::absolute(options.audio->empty() ? "." : *options.audio)));
  if (options.size) apply_size(document, *options.size, keep_layout);
  if (options.quality) document.set(as_typed("--quality", *options.quality), "/image/lighting", "traced");
  for (const SceneFlag& flag : scene_flags()) {
    if (flag.pointer.empty()) continue;
    for (const std::string& value : flag.values_in(options))
      document.set(as_typed(flag.name, value), flag.pointer, value);
  }
}

/// A model whose single-sided faces all turn their backs on the usual view is seen from the opposite side.
ViewAngles usual_model_view(const Model& model, const Mat4& upright, const LoadOptions& options) {
  // The first is for parts without a material.
  std::vector<Material> materials(1);
  for (const NamedMaterial& named : model.materials) materials.push_back({.cull = named.material.cull});
  if (same_choice(options.draw.value_or(""), "points") || same_choice(options.draw.value_or(""), "balls")) {
    for (Material& material : materials) material.draw = DrawStyle::kPoints;
  }
  std::vector<Instance> instances;
  instances.reserve(model.rest.parts.size());
  for (const ModelPart& part : model.rest.parts) {
    instances.push_back({part.mesh, upright * part.to_model,
                         static_cast<std::uint32_t>(part.material ? *part.material + 1 : 0)});
  }
  const ViewAngles view = default_view(instances, materials, {.yaw = 30, .pitch = 20}, true);
  const Vec3 to_viewer = rotation_xyz({0, view.yaw, 0}) * (rotation_xyz({-view.pitch, 0, 0}) * Vec3(0, 0, 1));
  if (options.section) {
    // A cut is made to be looked at.
    const Vec3 normal = Mat3(upright) * parse_section(*options.section).normal;
    if (normal.y != 0) return {30, normal.y * 35};
    return {glm::dot(normal, Vec3(1, 0, 1)) > 0 ? 30.0 + 30 * normal.x : 210.0 - 30 * normal.x, 20};
  }
  if (!faces_away(instances, materials, to_viewer)) return view;
  return view.pitch == 90 ? ViewAngles{0, -90} : ViewAngles{view.yaw + 180, 0 - view.pitch};
}

void set_model_view(JsonDocument& document, const Model& model, const Mat4& upright,
                    const LoadOptions& options) {
  if (options.camera) {
    return document.set_text(as_typed("--camera", *options.camera), "/camera/model_camera", *options.camera);
  }
  // A file of cameras places each itself.
  if (!options.cameras) set_orbit(document, usual_model_view(model, upright, options), options);
}

/// Unless something has set the number of frames, makes it the clip's length.
void fit_frames_to_clip(JsonDocument& document, const Model& model, const std::string& name) {
  if (find_within(document, "animation", "frames") != nullptr) return;
  const auto named =
      std::find_if(model.clips.begin(), model.clips.end(), [&](const Clip& c) { return c.name == name; });
  const std::size_t index = named != model.clips.end()
                                ? named - model.clips.begin()
                                : parse_number<std::size_t>(name).value_or(model.clips.size());
  if (index >= model.clips.size()) return;
  // A length is stored as a float, whose rounding must not add a frame.
  const double frames =
      std::ceil(model.clips[index].seconds * number_within(document, "animation", "fps", 30) - 0.01);
  document.set(as_typed("--clip", name), "/animation/frames", fmt::format("{}", std::max(frames, 1.0)));
}

bool has_chosen_lens(const JsonDocument& document) {
  const JsonValue* camera = document.root().find("camera");
  return camera == nullptr || camera->kind != JsonKind::kObject || camera->find("fov") != nullptr ||
         camera->find("projection") != nullptr || camera->find("model_camera") != nullptr ||
         camera->find("intrinsics") != nullptr;
}

bool has_pbr_material(const Model& model) {
  return std::any_of(model.materials.begin(), model.materials.end(),
                     [](const NamedMaterial& named) { return named.material.shading == Shading::kPbr; });
}

bool is_all_phong(const Model& model) {
  return std::ranges::all_of(
      model.materials, [](const NamedMaterial& named) { return named.material.shading == Shading::kPhong; });
}

}  // namespace

std::string as_typed(std::string_view flag, std::string_view value) {
  return fmt::format("{} {}", flag, printable_text(value.substr(0, 200)));
}

bool leads_to_text(std::string_view pointer) {
  const std::string_view name = pointer.substr(pointer.rfind('/') + 1);
  const std::string_view parent = pointer.substr(0, pointer.rfind('/'));
  // There the last step is a name of the user's own.
  if (parent == "/materials" || parent == "/textures" || parent.ends_with("/parts") ||
      parent.ends_with("/materials"))
    return false;
  return std::ranges::any_of(std::array{&sections::kObject, &sections::kCamera}, [&](const Section* section) {
    return std::ranges::any_of(section->keys, [&](const Key& key) {
      return key.name == name && (key.form == "text" || key.form == "file");
    });
  });
}

bool is_z_up(const Model& model, const LoadOptions& options) {
  if (!options.up) return model.is_z_up;
  if (!same_choice(*options.up, "y") && !same_choice(*options.up, "z")) {
    throw Error(as_typed("--up", *options.up), "expected y or z");
  }
  return same_choice(*options.up, "z");
}

void apply_size(JsonDocument& document, std::string_view size, bool keep_layout) {
  const std::string flag = as_typed("--size", size);
  const std::size_t split = std::min(size.find_first_of("xX"), size.size());
  const auto width = parse_number<std::int64_t>(size.substr(0, split));
  const auto height = parse_number<std::int64_t>(size.substr(std::min(split + 1, size.size())));
  if (!width || !height) throw Error(flag, "expected a width and a height, such as 1920x1080");
  if (keep_layout && find_within(document, "image", "layout_size") == nullptr) {
    const ImageSettings usual;
    document.set(document.sources().place(0).source, "/image/layout_size",
                 fmt::format("[{}, {}]", number_within(document, "image", "width", usual.width),
                             number_within(document, "image", "height", usual.height)));
  }
  document.set(flag, "/image/width", std::to_string(*width));
  document.set(flag, "/image/height", std::to_string(*height));
}

void apply_options(JsonDocument& document, const LoadOptions& options) {
  if (document.root().kind != JsonKind::kObject) return;
  apply_orbit_options(document, options);
  if (options.look) apply_look(document, *options.look, false, false);
  apply_overrides(document, options, true, false);
}

void refuse_model_options(const std::filesystem::path& scene_file, const LoadOptions& options) {
  for (const SceneFlag& flag : scene_flags()) {
    if (flag.in_a_scene.empty() || flag.values_in(options).empty()) continue;
    throw Error(path_text(scene_file), fmt::format("{} applies only to model files; in a scene, set {}",
                                                   flag.name, flag.in_a_scene));
  }
}

void make_model_scene(JsonDocument& document, const std::filesystem::path& path, const Model& model,
                      const LoadOptions& options) {
  const std::string source = path_text(path);
  document.set(source, "/image", R"({"width": 1280, "height": 720, "background": "#484c54"})");
  if (has_pbr_material(model) || same_choice(options.shading.value_or(""), "pbr")) {
    document.set_text(source, "/image/tone_map", "neutral");
    // Highlights then have room, and the dark colours of real materials need the light.
    document.set(source, "/image/exposure", "0.5");
  }
  if (options.turntable || options.clip) document.set(source, "/animation", R"({"fps": 30})");
  document.set(source, "/camera", "{}");
  const bool z_up = is_z_up(model, options);
  set_model_view(document, model, Mat4(rotation_xyz({z_up ? -90 : 0, 0, 0})), options);

  document.set(source, "/objects", R"([{"type": "mesh"}])");
  document.set_text(source, "/objects/0/file", path_text(path.filename()));
  if (z_up) document.set(source, "/objects/0/rotate", "[-90, 0, 0]");
  if (options.clip) document.set_text(as_typed("--clip", *options.clip), "/objects/0/clip", *options.clip);

  if (options.look) apply_look(document, *options.look, is_all_phong(model), z_up);
  apply_overrides(document, options, false, z_up);
  // A matrix or a position that is set replaces the usual view, unless flags asked for that.
  const bool is_placed = find_within(document, "camera", "matrix") != nullptr ||
                         find_within(document, "camera", "position") != nullptr;
  if (is_placed && !options.yaw && !options.pitch && !options.turntable && !options.view) {
    document.erase(source, "/camera", "yaw");
    document.erase(source, "/camera", "pitch");
  }
  // A longer lens than a scene's keeps the model's proportions.
  if (!has_chosen_lens(document)) document.set(source, "/camera/fov", "25");
  if (options.clip) fit_frames_to_clip(document, model, *options.clip);
}

}  // namespace tessera
