#include "core/scene/scene.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <new>
#include <set>

#include "core/base/limits.hpp"
#include "core/base/system/path_text.hpp"
#include "core/base/text.hpp"
#include "core/json/parser.hpp"
#include "core/math/transform.hpp"
#include "core/model/mentions.hpp"
#include "core/scene/evaluate/camera.hpp"
#include "core/scene/evaluate/decals.hpp"
#include "core/scene/evaluate/drawn.hpp"
#include "core/scene/evaluate/frame_sample.hpp"
#include "core/scene/evaluate/ground.hpp"
#include "core/scene/evaluate/measure.hpp"
#include "core/scene/evaluate/metering.hpp"
#include "core/scene/evaluate/scenery.hpp"
#include "core/scene/evaluate/snapshot_at.hpp"
#include "core/scene/evaluate/stage.hpp"
#include "core/scene/evaluate/successors.hpp"
#include "core/scene/expand/expander.hpp"
#include "core/scene/expand/row.hpp"
#include "core/scene/framing/framing.hpp"
#include "core/scene/options/cameras_file.hpp"
#include "core/scene/options/object_options.hpp"
#include "core/scene/options/options.hpp"
#include "core/scene/options/section_option.hpp"
#include "core/scene/options/view_options.hpp"
#include "core/scene/read/draws.hpp"
#include "core/scene/read/keys.hpp"
#include "core/scene/read/pictures.hpp"
#include "core/scene/read/reader.hpp"

namespace tessera {
namespace {

void parse_scene_file(JsonDocument& document, const std::filesystem::path& path, const LoadOptions& options,
                      Assets& assets, Faults& faults) {
  const bool is_given = options.has_text_for(path);
  if (path == "-" && !is_given)
    throw Error("-", "this command needs a file, and cannot take a scene on stdin");
  // Reading the file names any other trouble with it.
  std::error_code trouble;
  if (const auto size = std::filesystem::file_size(path, trouble); !trouble && !is_given)
    check_scene_file_size(path_text(path), size);
  const Bytes bytes = is_given ? Bytes{*options.text} : assets.read(path);
  try {
    document.parse_file(!is_given ? path_text(path) : path == "-" ? "stdin" : "scene", bytes.view);
  } catch (const JsonSyntaxError& error) {
    const std::string extension = lower_case_extension(path);
    if (!is_renderable_file(path) && !extension.empty() && document.sources().place(error.offset).line == 1) {
      throw Error(path_text(path),
                  fmt::format("cannot read {} files; an input is a scene (.json) or a model ({})", extension,
                              model_extensions()));
    }
    faults.add_at_offset(error.offset, error.what(), error.hint);
    faults.throw_if_any();
  }
}

/// Covers what no object shows: footage before `first`, an object with no copies, and a file that `--set`
/// replaces.
void mention_files(const JsonValue& value, const std::filesystem::path& scene_file, Mentions& mentions) {
  for (const char* key : {"file", "font"}) {
    if (const JsonValue* file = value.find(key)) {
      mentions.add_name(scene_file, std::string(file->text()));
      if (const JsonValue* choice = file->find("choice")) {
        for (const JsonValue& item : choice->items()) mentions.add_name(scene_file, std::string(item.text()));
      }
    }
  }
  for (const JsonValue& item : value.items()) {
    if (item.kind == JsonKind::kObject || item.kind == JsonKind::kList)
      mention_files(item, scene_file, mentions);
  }
}

/// A scene with a typo cannot say which files it needs, yet they must not be overwritten.
void mention_files_of_faulty(const std::filesystem::path& input, const LoadOptions& options, Assets& assets) {
  Mentions mentions(assets, true);
  try {
    mentions.add_names_in(input,
                          (options.has_text_for(input) ? Bytes{*options.text} : assets.read(input)).view);
  } catch (const Error&) {
    return;  // What cannot be read names nothing.
  }
  for (const std::string& change : options.set) mentions.add_names_in(input, change);
  mentions.follow_models();
}

void warn_of_idle_settings(const SceneData& scene, const LoadOptions& options, Warnings& warnings) {
  const bool has_models =
      std::ranges::any_of(scene.contents, [](const Content& content) { return content.model != nullptr; });
  for (const std::string& setting : options.set) {
    for (const std::string& name : scene.unused_materials) {
      const std::string pointer = "/materials/" + as_pointer_step(name);
      if (setting.starts_with(pointer + "/") || setting.starts_with(pointer + "="))
        warnings.add(as_typed("--set", setting),
                     "it has no effect, since no object uses the material " + in_quotes(name) +
                         (has_models ? "; --material changes a model's own" : ""));
    }
  }
}

/// Throws an `Error` if no part of a model can show at any frame, whatever the view.
void refuse_blank_model(const std::filesystem::path& path, const SceneData& scene) {
  std::set<std::string_view> causes;
  Warnings ignored;
  for (const int frame : telling_frames(scene, affordable_frames(scene))) {
    for (const Instance& instance : set_stage(scene, frame, ignored, Cuts::kNone).instances) {
      const MaterialTracks& material = scene.materials[instance.material];
      if (material.changes.empty() && is_fully_transparent(material.fixed)) {
        causes.insert("is fully transparent");
      } else if (is_scaled_away(instance, material.fixed.draw)) {
        causes.insert("is scaled to zero");
      } else if (lacks_area(*instance.mesh, material.fixed.draw)) {
        causes.insert("has only faces without area");
      } else {
        return;
      }
    }
  }
  if (causes.empty()) return;
  throw Error(path_text(path),
              fmt::format("the model has nothing to draw: every part {}", fmt::join(causes, " or ")));
}

}  // namespace

Scene Scene::load(const std::filesystem::path& path, const LoadOptions& options, Warnings& warnings,
                  std::shared_ptr<Sources> sources) {
  const bool is_asked = sources != nullptr;
  if (is_asked && !options.has_text_for(path)) sources->add_file(path);
  Assets assets(warnings, options.asset_root, is_asked ? std::move(sources) : std::make_shared<Sources>(),
                options.simd);
  try {
    return read(path, options, assets);
  } catch (const Error&) {
    if (is_asked) mention_files_of_faulty(path, options, assets);
    throw;
  }
}

Scene Scene::read(const std::filesystem::path& path, const LoadOptions& options, Assets& assets) try {
  const auto data = std::make_shared<SceneData>();
  data->is_outline = options.is_outline;
  Warnings& warnings = assets.warnings();
  Mentions mentions(assets);
  if (options.each && !options.row) throw Error("--each", "it is for render, validate, golden and farm");
  if (!options.unfilled.empty())
    throw Error(options.unfilled[0].first, "expected a number, not " + in_quotes(options.unfilled[0].second));
  if (options.cache) options.cache->begin_scene();
  Library library(path, assets, data->paths, options.supplied.get(), options.cache.get());
  Expander expander(data->document, path, assets);
  refuse_rival_views(options);
  Faults faults(data->document, warnings);
  if (is_model_file(path)) {
    if (!options.var.empty()) throw Error(as_typed("--var", options.var[0]), "a model file has no variables");
    make_model_scene(data->document, path, library.read_model_now(path, model_options(path, options)),
                     options);
  } else {
    parse_scene_file(data->document, path, options, assets, faults);
    expander.expand_file(options);
    mention_files(data->document.root(), path, mentions);
    refuse_model_options(path, options);
    apply_options(data->document, options);
  }
  data->camera_names = apply_cameras_file(data->document, options, assets);
  apply_object_options(data->document, options, library, warnings);
  if (!options.set.empty() || !options.material.empty()) expander.expand_flags();
  const SectionOption section(data->document, options, is_model_file(path));
  if (!options.set.empty() || !options.material.empty()) mention_files(data->document.root(), path, mentions);
  read_scene(*data, library, faults);
  mentions.follow_models();
  warn_of_idle_settings(*data, options, warnings);
  data->files = assets.used();
  Scene scene;
  scene.data_ = data;
  scene.camera_ = {data, &data->camera};
  if (options.is_outline) return scene;

  settle_fits(*data);
  section.settle(*data, warnings);
  settle_figures(*data);
  if (is_model_file(path)) refuse_blank_model(path, *data);
  warn_of_stray_decals(*data, warnings);
  hide_shadow_cards(*data, warnings);
  settle_ground(*data);
  frame_camera(*data, data->camera, warnings);
  open_enclosures(*data);
  meter_light(*data, options.simd);

  // Some faults show only in the evaluated numbers. Its warnings are left to whoever draws the frame.
  Warnings ignored;
  const Snapshot first = scene.snapshot(0, ignored);
  const bool is_aimed_still = data->frames == 1 && is_model_file(path) && (options.yaw || options.pitch);
  if (is_aimed_still && faces_away(first.instances, first.materials, first.camera.axes[2]))
    warnings.add(path_text(path), "the model's faces are single-sided, and from this angle they face away");
  return scene;
} catch (const std::bad_alloc&) {
  throw Error(path_text(path), "out of memory while loading the scene");
}

const ImageSettings& Scene::image() const { return data_->image; }
int Scene::frames() const { return data_->frames; }
double Scene::fps() const { return data_->fps; }
const GoldenSettings& Scene::golden() const { return data_->golden; }
std::vector<std::filesystem::path> Scene::files() const { return data_->files; }
std::string Scene::place_of(std::uint32_t object) const { return data_->place_of(object); }
std::string Scene::name_of(std::uint32_t object) const { return data_->name_of(object); }
std::string Scene::to_json() const {
  JsonDocument pool;
  return write_json(data_->is_random ? without_seeds(data_->document.root(), pool) : data_->document.root(),
                    data_->paths);
}

Snapshot Scene::snapshot(double frame, Warnings& warnings) const {
  Snapshot snapshot = snapshot_at(*data_, *camera_, frame, warnings);
  snapshot.successors = [data = data_, camera = camera_, frame](const Snapshot& now) {
    Warnings ignored;
    return std::make_shared<const Successors>(
        successors_of(*data, now, snapshot_at(*data, *camera, frame + 1, ignored)));
  };
  if (snapshot.camera.shutter == 0) return snapshot;
  snapshot.nearby = [data = data_, camera = camera_, frame](double later) {
    // Half a frame later belongs to the next frame, whose steps and footage must not show.
    constexpr double kLatest = 0.5 - 1e-8;
    // The frame itself has given its warnings.
    Warnings ignored;
    return snapshot_at(*data, *camera, frame + std::clamp(later, -0.5, kLatest), ignored);
  };
  return snapshot;
}

std::vector<Instance> Scene::shapes() const {
  Warnings ignored;
  std::vector<Instance> instances = set_stage(*data_, 0, ignored, Cuts::kAllClosed).instances;
  std::erase_if(instances, [](const Instance& instance) {
    return instance.layer != Layer::kWorld || instance.is_decal;
  });
  return instances;
}

const std::optional<std::filesystem::path>& Scene::audio() const { return data_->audio; }
const std::vector<std::string>& Scene::camera_names() const { return data_->camera_names; }
bool Scene::is_random() const { return data_->is_random; }
bool Scene::is_orthographic() const { return camera_->orthographic; }
bool Scene::has_ground() const { return data_->ground.has_value(); }

std::vector<bool> Scene::world_parts() const {
  std::vector<bool> is_in_world(1);
  for (const SceneObject& object : data_->objects) {
    if (object.content == kNoIndex) continue;
    const Model* model = data_->contents[object.content].model.get();
    is_in_world.resize(is_in_world.size() + (model != nullptr ? model->labels.size() : 1),
                       object.layer == Layer::kWorld);
  }
  return is_in_world;
}

std::optional<Unit> Scene::unit() const { return data_->unit(); }

double Scene::meshing_tolerance() const {
  double most = 0;
  for (const Instance& instance : shapes()) {
    if (const Model* model = data_->contents[data_->objects[instance.object].content].model.get())
      most = std::max(most, model->tolerance * glm::length(Vec3(instance.to_world[0])));
  }
  return most;
}

std::vector<std::shared_ptr<const Model>> Scene::models() const {
  std::vector<std::shared_ptr<const Model>> models;
  std::set<const Model*> listed;
  for (const Content& content : data_->contents) {
    if (content.model && listed.insert(content.model.get()).second) models.push_back(content.model);
  }
  return models;
}

Scene::Turnover Scene::turnover() const {
  Turnover turnover;
  std::set<std::pair<std::uint32_t, double>> counted;
  for (const SceneObject& object : data_->objects) {
    if (object.content == kNoIndex || !data_->contents[object.content].animated() ||
        !counted.emplace(object.content, object.delay).second)
      continue;
    for (const Part& part : data_->contents[object.content].parts)
      turnover.primitives += std::max(std::ssize(part.mesh->triangles), std::ssize(part.mesh->vertices));
  }
  for (const MaterialTracks& tracks : data_->materials) {
    if (tracks.sequence_length < 2) continue;
    const Material material = tracks.at(0);
    for (const TextureSlot& slot : kTextureSlots) {
      if (const Texture& texture = material.textures[slot.slot])
        turnover.texels += std::ssize(texture.picture->image().rgba) / 4;
    }
  }
  return turnover;
}

glm::ivec2 Scene::size_at(double frame) const { return picture_size(*data_, *camera_, frame); }

bool Scene::has_one_size() const { return !camera_->intrinsics || !camera_->intrinsics->size; }

std::vector<std::string> Scene::part_names() const {
  std::vector<std::string> names;
  for (std::uint32_t i = 0; i < data_->objects.size(); ++i) {
    if (data_->objects[i].content == kNoIndex) continue;
    const Model* model = data_->contents[data_->objects[i].content].model.get();
    const bool has_own_name = data_->objects[i].source->find("name") != nullptr;
    if (model == nullptr || (model->labels.size() == 1 && has_own_name)) {
      names.push_back(name_of(i));
      continue;
    }
    for (const std::size_t name : model->labels) names.push_back(model->names[name].name);
  }
  return names;
}

void Scene::warn_of_fallbacks(std::span<const std::uint32_t> objects, int frame, Warnings& warnings) const {
  for (const std::uint32_t object : objects) {
    warnings.add_once(
        fmt::format("fallback {}", object), place_of(object),
        fmt::format("at frame {}, quad {} crosses the near plane or its picture is not convex, so "
                    "its mapping falls back on screen-to-plane",
                    frame, name_of(object)));
  }
}

void Scene::check_frames(Warnings& warnings) const {
  for (const int frame : telling_frames(*data_, affordable_frames(*data_))) snapshot(frame, warnings);
}

std::string SceneData::place_of(std::uint32_t object) const {
  return document.sources().place(objects.at(object).source->offset).text();
}

std::string SceneData::name_of(std::uint32_t object) const {
  const JsonValue* name = objects.at(object).source->find("name");
  if (name != nullptr && !name->text().empty()) return std::string(name->text());
  std::string pointer;
  for (std::uint32_t at = object; at != kNoIndex; at = objects[at].parent) {
    pointer.insert(
        0, fmt::format("/{}/{}", objects[at].parent == kNoIndex ? "objects" : "children", objects[at].index));
  }
  return pointer;
}

std::uint32_t SceneData::end_of(std::uint32_t object) const {
  std::uint32_t end = object + 1;
  while (end < objects.size() && objects[end].depth > objects[object].depth) ++end;
  return end;
}

std::optional<Unit> SceneData::unit() const {
  std::optional<Unit> common;
  for (const SceneObject& object : objects) {
    if (object.layer != Layer::kWorld) continue;
    if (object.source->find("scale") != nullptr || object.source->find("fit") != nullptr) return {};
    if (object.content == kNoIndex) continue;
    const Model* model = contents[object.content].model.get();
    const std::optional<Unit> own = object.shaping && object.shaping->unit ? object.shaping->unit
                                    : model != nullptr                     ? model->unit
                                                                           : std::nullopt;
    if (!own || (common && common != own)) return {};
    common = own;
  }
  return common;
}

bool is_renderable_file(const std::filesystem::path& path) {
  const std::string extension = lower_case_extension(path);
  return extension == ".json" || extension == ".jsonc" || is_model_file(path);
}

bool is_plainly_no_scene(const std::filesystem::path& path) try {
  const Bytes bytes = read_file(path);
  // This spares nearly every scene a second parsing.
  if (bytes.view.find("\"objects\"") != std::string_view::npos) return false;
  JsonDocument document;
  document.parse_file(path_text(path), bytes.view);
  const JsonValue& root = document.root();
  std::size_t own_keys = 0;
  for (const Key& key : sections::kScene.keys) {
    const JsonValue* value = root.find(key.name);
    if (value == nullptr) continue;
    if (value->kind == JsonKind::kObject || value->kind == JsonKind::kList) return false;
    ++own_keys;
  }
  return root.kind != JsonKind::kObject || root.items().size() > 2 * own_keys;
} catch (const std::runtime_error&) {
  return false;
}

}  // namespace tessera
