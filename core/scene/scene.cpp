#include "core/scene/scene.hpp"

#include <fmt/core.h>

#include "core/math/transform.hpp"
#include "core/scene/camera.hpp"
#include "core/scene/framing.hpp"
#include "core/scene/json/parser.hpp"
#include "core/scene/options.hpp"
#include "core/scene/read/reader.hpp"
#include "core/scene/stage.hpp"
#include "core/scene/studio.hpp"

namespace tessera {
namespace {

void parse_scene_file(JsonDocument& document, const std::filesystem::path& path, Assets& assets,
                      Faults& faults) {
  // Reading the file names any other trouble with it.
  std::error_code trouble;
  if (const auto size = std::filesystem::file_size(path, trouble); !trouble)
    check_scene_file_size(path.string(), size);
  const Bytes bytes = assets.read(path);
  try {
    document.parse_file(path.string(), bytes.view);
  } catch (const JsonSyntaxError& error) {
    const std::string extension = lower_case_extension(path);
    if (!is_renderable_file(path) && !extension.empty() && document.sources().place(error.offset).line == 1) {
      throw Error(path.string(),
                  fmt::format("cannot read {} files; an input is a scene (.json) or a model (.obj, "
                              ".gltf, .glb, .stl, .ply)",
                              extension));
    }
    faults.add_at_offset(error.offset, error.what(), error.hint);
    faults.throw_if_any();
  }
}

Light light_at(const LightTracks& tracks, int frame) {
  Light light = tracks.fixed;
  light.power = Vec3(tracks.color.at(frame)) * tracks.intensity.at(frame);
  light.position = tracks.position.at(frame);
  light.direction = unit_or_zero(tracks.direction.at(frame));
  if (light.direction == Vec3(0)) {
    throw Error(tracks.place, fmt::format("at frame {}, the light's direction is zero", frame));
  }
  return light;
}

}  // namespace

Scene Scene::load(const std::filesystem::path& path, const LoadOptions& options, Warnings& warnings) {
  return load(path, options, warnings, std::make_shared<Sources>());
}

Scene Scene::load(const std::filesystem::path& path, const LoadOptions& options, Warnings& warnings,
                  std::shared_ptr<Sources> sources) {
  const auto data = std::make_shared<SceneData>();
  Assets assets(warnings, options.asset_root, std::move(sources));
  Library library(path, assets, data->paths);
  Faults faults(data->document, warnings);
  if (is_model_file(path)) {
    make_model_scene(data->document, path, library.read_model_now(path), options);
  } else {
    parse_scene_file(data->document, path, assets, faults);
    refuse_model_options(path, options);
    apply_options(data->document, options);
  }
  read_scene(*data, library, faults);
  data->files = assets.used();
  frame_camera(*data);

  Scene scene;
  scene.data_ = data;
  // Some faults show only in the evaluated numbers. Its warnings are left to whoever draws the frame.
  Warnings ignored;
  scene.snapshot(0, ignored);
  return scene;
}

const ImageSettings& Scene::image() const { return data_->image; }
int Scene::frames() const { return data_->frames; }
double Scene::fps() const { return data_->fps; }
const GoldenSettings& Scene::golden() const { return data_->golden; }
std::vector<std::filesystem::path> Scene::files() const { return data_->files; }
std::string Scene::place_of(std::uint32_t object) const { return data_->place_of(object); }
std::string Scene::name_of(std::uint32_t object) const { return data_->name_of(object); }
std::string Scene::to_json() const { return write_json(data_->document.root(), data_->paths); }

Snapshot Scene::snapshot(int frame, Warnings& warnings) const {
  Stage stage = set_stage(*data_, frame, warnings);
  Snapshot snapshot{.image = data_->image, .camera = camera_at(data_->camera, frame, stage)};
  snapshot.instances = std::move(stage.instances);
  if (data_->lights) {
    for (const LightTracks& light : *data_->lights) snapshot.lights.push_back(light_at(light, frame));
  } else {
    snapshot.lights = studio_lights(snapshot.camera);
  }
  snapshot.materials.reserve(data_->materials.size());
  for (const MaterialTracks& tracks : data_->materials) {
    Material& material = snapshot.materials.emplace_back(tracks.fixed);
    for (const auto& change : tracks.changes) change(material, frame);
  }
  return snapshot;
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

bool is_renderable_file(const std::filesystem::path& path) {
  const std::string extension = lower_case_extension(path);
  return extension == ".json" || extension == ".jsonc" || is_model_file(path);
}

}  // namespace tessera
