#include <algorithm>

#include "core/json/parser.hpp"
#include "core/scene/framing/framing.hpp"
#include "core/scene/options/view_options.hpp"
#include "core/scene/read/view.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

/// Whether the keys of `given` leave no place for one of the scene's own camera.
bool is_displaced(std::string_view key, const JsonValue& given) {
  const auto has = [&](std::string_view name) { return given.find(name) != nullptr; };
  const auto is_one_of = [&](std::initializer_list<std::string_view> names) {
    return std::ranges::count(names, key) > 0;
  };
  if (has(key)) return true;
  if (std::ranges::count(placing_keys(), key) > 0) {
    if (has("matrix") || has("rotate")) return true;
    if (has("position")) return !is_one_of({"look_at", "up"});
    return (has("yaw") || has("pitch") || has("distance")) &&
           !is_one_of({"look_at", "yaw", "pitch", "distance"});
  }
  if (has("intrinsics")) return is_one_of({"fov", "shift", "projection", "height"});
  return (has("fov") || has("shift") || has("projection")) &&
         (key == "intrinsics" || (has("projection") && is_one_of({"fov", "height"})));
}

}  // namespace

Scene Scene::with_camera(const std::string& json, Warnings& warnings) const {
  JsonDocument document;
  Faults faults(document, warnings);
  try {
    document.parse_file("camera", json);
  } catch (const JsonSyntaxError& error) {
    faults.add_at_offset(error.offset, error.what(), error.hint);
    faults.throw_if_any();
  }
  const JsonValue given = document.root();
  if (given.find("model_camera") != nullptr)
    throw Error("camera", R"("model_camera" can be set only when the scene is loaded)");
  const JsonValue* own = data_->document.root().find("camera");
  for (std::size_t i = 0; own != nullptr && given.kind == JsonKind::kObject && i < own->size; i += 2) {
    const std::string_view key = own->children[i].text();
    if (!is_displaced(key, given))
      document.set("the scene's camera", "/" + std::string(key), write_json(own->children[i + 1]));
  }
  const auto camera = std::make_shared<CameraTracks>(read_camera({faults, document.root()}, *data_));
  faults.throw_if_any();
  if (given.find("intrinsics") != nullptr) camera->layout = {image().width, image().height};
  frame_camera(*data_, *camera, warnings);
  Scene scene = *this;
  scene.camera_ = camera;
  return scene;
}

}  // namespace tessera
