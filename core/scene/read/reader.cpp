#include "core/scene/read/reader.hpp"

#include <fmt/core.h>

#include "core/base/limits.hpp"
#include "core/base/numbers.hpp"
#include "core/scene/read/draws.hpp"
#include "core/scene/read/lights.hpp"
#include "core/scene/read/materials.hpp"
#include "core/scene/read/objects.hpp"
#include "core/scene/read/shaping.hpp"
#include "core/scene/read/values.hpp"
#include "core/scene/read/view.hpp"

namespace tessera {
namespace {

/// A later version is refused before anything else, since its keys would only give misleading faults.
void refuse_later_version(const JsonValue& root, Faults& faults) {
  const JsonValue* version = root.find("version");
  if (version == nullptr || version->kind != JsonKind::kNumber || version->number <= 1) return;
  faults.add(*version,
             fmt::format("the scene is of version {}, but this Tessera reads version 1", version->number),
             "it needs a newer Tessera");
  faults.throw_if_any();
}

bool is_automatic(const Node& node) {
  if (!node.is(JsonKind::kString)) return false;
  if (!same_choice(node.text(), "auto")) node.fail_expecting(R"(a number or "auto")");
  return true;
}

void read_image_settings(const Node& node, SceneData& scene) {
  const Fields keys(node, sections::kImage);
  ImageSettings& image = scene.image;
  image.width = keys["width"].whole(image.width);
  image.height = keys["height"].whole(image.height);
  image.background = read_fixed_color(keys["background"], image.background);
  image.samples = keys["samples"].whole(image.samples);
  image.lighting = keys["lighting"].choice(keys["quality"] ? LightingMethod::kTraced : image.lighting);
  const Quality quality = keys["quality"].choice(Quality::kGood);
  if (keys["quality"] && image.lighting == LightingMethod::kTraced) image.quality = quality;
  if (keys["subframes"]) image.subframes = keys["subframes"].whole(1);
  image.denoise = keys["denoise"].flag(image.denoise);
  image.bounces = keys["bounces"].whole(image.bounces);
  image.pixel_aspect = keys["pixel_aspect"].number(image.pixel_aspect);
  scene.meters_exposure = is_automatic(keys["exposure"]);
  if (!keys["exposure"].is(JsonKind::kString)) image.exposure = keys["exposure"].number(image.exposure);
  scene.meters_white = is_automatic(keys["white_balance"]);
  if (!keys["white_balance"].is(JsonKind::kString))
    image.white_balance = 1.0 / color_of_temperature(keys["white_balance"].number(kWhiteKelvin));
  image.tone_map = keys["tone_map"].choice(image.tone_map);
  image.visibility = keys["visibility"].choice(image.visibility);

  if (image.samples != 1 && image.samples != 4 && image.samples != 8 && image.samples != 16) {
    keys["samples"].fail(fmt::format("there cannot be {} samples", image.samples),
                         "choose from 1, 4, 8 and 16");
  }
  if (std::int64_t{image.width} * image.height > limits::kImagePixels) {
    keys["height"].fail(fmt::format("a picture of {}x{} is too large", image.width, image.height),
                        fmt::format("the limit is {} pixels", limits::kImagePixels));
  }
  if (const Node layout = keys["layout_size"]; layout.expect_list(2, "[width, height]")) {
    scene.screen_scale.x = static_cast<double>(image.width) / layout[0].whole(1);
    scene.screen_scale.y = static_cast<double>(image.height) / layout[1].whole(1);
  }
}

/// A scene that states its lighting may be switching to direct light for a preview, and is left in peace.
void warn_of_keys_idle_without_rays(const Fields& scene, bool has_ground) {
  const auto warn = [](const Node& object, std::initializer_list<std::string_view> keys) {
    for (const std::string_view key : keys) {
      if (const JsonValue* value = object.value().find(key))
        object.faults().warn(*value, fmt::format(R"("{}" has no effect without "lighting": "traced")", key));
    }
  };
  if (const Node image = scene["image"]) {
    if (image.value().find("lighting") != nullptr || image.value().find("quality") != nullptr) return;
    warn(image, {"denoise", "bounces"});
  }
  // Rays find the ground's shadow under any lighting.
  if (has_ground) return;
  const Node lights = scene["lights"];
  for (std::size_t i = 0; i < lights.size(); ++i) warn(lights[i], {"radius", "angle"});
}

std::string read_golden_frames(const Node& node) {
  if (node.is(JsonKind::kNumber)) return std::to_string(node.whole(0));
  std::string frames;
  for (std::size_t i = 0; i < node.size(); ++i)
    frames += (i == 0 ? "" : ",") + std::to_string(node[i].whole(0));
  if (frames.empty()) frames = node.value().text();
  if (frames.empty() || frames.find_first_not_of("0123456789,-x ") != std::string::npos) {
    node.fail_expecting(R"(frames such as "0,10,20-29" or "0-99x2")");
  }
  return frames;
}

std::string read_pixel_count(const Node& node) {
  if (node.is(JsonKind::kNumber)) return std::to_string(node.whole(0));
  const std::string_view text = node.value().text();
  const double percent =
      text.ends_with('%') ? parse_number<double>(text.substr(0, text.size() - 1)).value_or(-1) : -1;
  if (!(percent >= 0 && percent <= 100) && !parse_number<std::uint32_t>(text)) {
    node.fail_expecting(R"(a count of pixels or a share such as "0.5%")");
  }
  return std::string(text);
}

GoldenSettings read_golden(const Node& node) {
  const Fields keys(node, sections::kGolden);
  GoldenSettings golden;
  if (keys["frames"]) golden.frames = read_golden_frames(keys["frames"]);
  if (keys["tolerance"]) golden.tolerance = keys["tolerance"].whole(0);
  if (keys["threshold"]) golden.threshold = keys["threshold"].number(0);
  if (keys["max_pixels"]) golden.max_pixels = read_pixel_count(keys["max_pixels"]);
  const Node ignore = keys["ignore"];
  ignore.expect(JsonKind::kList, "a list of [x, y, width, height]");
  for (std::size_t i = 0; i < ignore.size(); ++i) {
    const Node box = ignore[i];
    if (!box.expect_list(4, "[x, y, width, height]")) continue;
    golden.ignore.push_back({box[0].whole(0), box[1].whole(0), box[2].whole(0), box[3].whole(0)});
  }
  return golden;
}

}  // namespace

void read_scene(SceneData& scene, Library& library, Faults& faults) {
  refuse_later_version(scene.document.root(), faults);
  scene.is_random = has_draws(scene.document.root());
  if (scene.is_random) scene.document.replace_root(with_seeds(scene.document.root(), scene.document));
  const Fields keys(Node(faults, scene.document.root()), sections::kScene);
  keys["$schema"].text();
  keys["version"].whole(1);
  read_image_settings(keys["image"], scene);
  const Fields animation(keys["animation"], sections::kAnimation);
  scene.frames = animation["frames"].whole(scene.frames);
  scene.fps = animation["fps"].number(scene.fps);
  animation["seed"].whole(0);
  if (animation["audio"]) scene.audio = library.find(animation["audio"]);
  scene.golden = read_golden(keys["golden"]);
  if (keys["lights"]) scene.lights = read_lights(keys["lights"], library);

  MaterialReader materials(keys, library);
  ObjectReader objects(scene, library, materials);
  objects.read(keys["objects"]);
  scene.section = read_section(keys["section"]);
  // Letters have thin strokes, which four samples would leave ragged.
  constexpr int kTextSamples = 16;
  const bool sets_samples = keys["image"] && keys["image"].value().find("samples") != nullptr;
  if (!sets_samples &&
      (!scene.figures.empty() || std::ranges::count(scene.contents, ObjectType::kText, &Content::type) > 0))
    scene.image.samples = kTextSamples;
  if (!scene.figures.empty()) scene.lettering = library.read_font({});
  library.load();
  objects.check(keys["objects"]);
  check_light_count(scene, keys["lights"] ? keys["lights"] : keys["objects"]);
  scene.camera = read_camera(keys["camera"], scene);
  faults.throw_if_any();

  warn_of_keys_idle_without_rays(keys, scene.ground.has_value());
  objects.build();
  scene.materials = materials.finish();
  add_cap_materials(scene);
  scene.unused_materials = materials.unused_names();
}

}  // namespace tessera
