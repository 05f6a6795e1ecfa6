#include "core/scene/read/lights.hpp"

#include <fmt/core.h>

#include <mutex>

#include "core/base/limits.hpp"
#include "core/environment/daylight.hpp"
#include "core/environment/studios.hpp"
#include "core/scene/evaluate/snapshot_at.hpp"
#include "core/scene/read/draws.hpp"
#include "core/scene/read/members.hpp"
#include "core/scene/read/values.hpp"

namespace tessera {
namespace {

/// The last sky that was painted, which the subframes of a frame share.
class LastSky {
 public:
  std::shared_ptr<const FloatImage> of(const Daylight& daylight) {
    std::unique_lock lock(mutex_);
    if (panorama_ && daylight == daylight_) return panorama_;
    lock.unlock();
    auto painted = std::make_shared<const FloatImage>(paint_daylight(daylight));
    lock.lock();
    daylight_ = daylight;
    return panorama_ = std::move(painted);
  }

 private:
  std::mutex mutex_;
  Daylight daylight_;
  std::shared_ptr<const FloatImage> panorama_;
};

void read_sky(const Node& node, LightTracks& light) {
  const Fields keys(node, sections::kSky);
  const Daylight usual;
  light.changes.emplace_back([elevation = read_track(keys["elevation"], usual.elevation),
                              yaw = read_track(keys["yaw"], usual.yaw),
                              haze = read_track(keys["haze"], usual.haze),
                              last = std::make_shared<LastSky>()](Light& now, double frame) {
    frame = own_frame(frame);
    now.panorama = last->of({elevation.at(frame), yaw.at(frame), haze.at(frame)});
  });
}

void read_environment(const Fields& keys, Library& library, LightTracks& light) {
  if (keys["sky"]) {
    keys.refuse({"file", "studio"}, R"(with "sky")");
    read_sky(keys["sky"], light);
  } else if (keys["file"]) {
    keys.refuse({"studio"}, R"(with "file")");
    const Lottery lottery = read_options(keys["file"]);
    std::vector<std::shared_ptr<const FloatImage>> panoramas;
    for (const Node& file : lottery.items)
      panoramas.push_back(light.fixed.panorama = library.request_panorama(file));
    if (panoramas.size() > 1)
      light.changes.emplace_back([panoramas, chance = lottery.chance](Light& now, double frame) {
        now.panorama = panoramas[chance.pick(own_frame(frame), panoramas.size())];
      });
  } else if (const BuiltInStudio studio = keys["studio"].choice(BuiltInStudio::kSoft);
             studio != BuiltInStudio::kSoft) {
    light.fixed.panorama = studio == BuiltInStudio::kPackshot ? packshot_studio() : tabletop_studio();
    light.fixed.has_paper = studio == BuiltInStudio::kTabletop;
  }
  light.fixed.follows_camera =
      keys["follows"].choice(keys["file"] || keys["sky"] ? Follows::kWorld : Follows::kCamera) ==
      Follows::kCamera;
  const Track<double> visible = read_track(keys["visible"], 0.0, {Layout::kSwitch});
  set_member(visible, &Light::visible, light);
  if (keys["blur"] && visible.rest == 0 && !visible.animated())
    keys["blur"].warn(R"("blur" has no effect without "visible": true)");
}

LightTracks read_light(const Node& node, Library& library) {
  const std::size_t faults = node.faults().count();
  const Fields keys(node, sections::kLight);
  LightTracks light{{}, node.faults().place_of(node.value()).text()};
  read_members(keys, light);
  Light& fixed = light.fixed;
  fixed.type = keys["type"].choice(LightType::kAmbient);
  fixed.inverse_square = keys["falloff"].choice(Falloff::kNone) == Falloff::kInverseSquare;
  if (fixed.type == LightType::kEnvironment) read_environment(keys, library, light);
  if (keys["size"]) set_member(read_track(keys["size"], fixed.size), &Light::size, light);
  if (fixed.direction == Vec3(0) && node.faults().count() == faults &&
      !read_track(keys["direction"], Vec3(0)).animated()) {
    keys["direction"].fail("the light's direction is zero", "a light from above has [0, -1, 0]");
  }
  const bool has_fixed_cone = keys["inner"].is(JsonKind::kNumber) && !keys["outer"].is(JsonKind::kObject);
  if (has_fixed_cone && fixed.inner > fixed.outer && node.faults().count() == faults) {
    keys["inner"].fail(fmt::format(R"("inner" ({}) is wider than "outer" ({}))", fixed.inner, fixed.outer),
                       "the light fades from the first to the second");
  }
  return light;
}

void fail_light_count(const Node& where, std::size_t count, std::string_view note) {
  where.fail(fmt::format("the scene has {} lights{}", count, note),
             fmt::format("the limit is {}", limits::kLights));
}

}  // namespace

std::vector<LightTracks> read_lights(const Node& list, Library& library) {
  std::vector<LightTracks> lights;
  if (!list.expect(JsonKind::kList, "a list of lights")) return lights;
  if (list.size() > limits::kLights) {
    fail_light_count(list, list.size(), "");
    return lights;
  }
  for (std::size_t i = 0; i < list.size(); ++i) lights.push_back(read_light(list[i], library));
  return lights;
}

void check_light_count(const SceneData& scene, const Node& where) {
  std::size_t count = scene.model_light_count;
  if (scene.lights) {
    for (const LightTracks& light : *scene.lights)
      count += light.fixed.type == LightType::kStudio ? studio_lights({}).size() : 1;
  }
  if (count > limits::kLights) fail_light_count(where, count, ", counting those of models and studios");
}

}  // namespace tessera
