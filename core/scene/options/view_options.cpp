#include "core/scene/options/view_options.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/base/numbers.hpp"
#include "core/base/suggest.hpp"
#include "core/base/text.hpp"
#include "core/json/writer.hpp"
#include "core/math/elementary.hpp"
#include "core/scene/options/options.hpp"
#include "core/scene/read/keys.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

/// Of `--view random:N`.
std::optional<int> random_view_count(const LoadOptions& options) {
  constexpr int kMostViews = 100'000;
  if (!options.view || lower_case(*options.view).find("random") == std::string::npos) return {};
  const std::optional<int> count = lower_case(*options.view).starts_with("random:")
                                       ? parse_number<int>(options.view->substr(7))
                                       : std::nullopt;
  if (!(count >= 1 && count <= kMostViews))
    throw Error(as_typed("--view", *options.view),
                fmt::format("expected random:N alone, with N from 1 to {}", kMostViews));
  return count;
}

void set_views(JsonDocument& document, const LoadOptions& options) {
  const std::string flag = as_typed("--view", *options.view);
  const std::vector<std::string> names = view_names(options);
  for (const auto& [pointer, angle] :
       {std::pair{"/camera/yaw", &ViewAngles::yaw}, {"/camera/pitch", &ViewAngles::pitch}}) {
    if (random_view_count(options)) {
      document.set(flag, pointer,
                   angle == &ViewAngles::yaw ? R"({"random": [0, 360]})" : R"({"random": [5, 75]})");
      continue;
    }
    const auto angle_of = [&, member = angle](std::size_t i) {
      return std::ranges::find(kViews, names[i], &NamedView::word)->value.*member;
    };
    std::string keys;
    for (std::size_t i = 0; i < names.size(); ++i) keys += fmt::format("[{}, {}],", i, angle_of(i));
    document.set(flag, pointer,
                 names.size() == 1 ? fmt::format("{}", angle_of(0))
                                   : fmt::format(R"({{"keys": [{}], "ease": "step"}})", keys));
  }
  if (names.size() == 1) return;
  const JsonValue* animation = document.root().find("animation");
  const JsonValue* frames = animation != nullptr ? animation->find("frames") : nullptr;
  if (options.clip || (frames != nullptr && frames->kind == JsonKind::kNumber && frames->number > 1))
    throw Error(flag, "several views are the frames of a still; render an animation one view at a time");
  document.set(flag, "/animation/frames", std::to_string(names.size()));
  document.set_text(flag, "/golden/frames", fmt::format("0-{}", names.size() - 1));
}

std::optional<Vec3> fixed_vector(const JsonValue* value) {
  if (value == nullptr || value->kind != JsonKind::kList || value->size != 3) return {};
  Vec3 vector(0);
  for (int i = 0; i < 3; ++i) {
    if (value->children[i].kind != JsonKind::kNumber) return {};
    vector[i] = value->children[i].number;
  }
  return vector;
}

}  // namespace

std::vector<std::string> view_names(const LoadOptions& options) {
  std::vector<std::string> names;
  if (const std::optional<int> count = random_view_count(options)) {
    for (int i = 0; i < *count; ++i) names.push_back(fmt::format("random-{:04}", i));
    return names;
  }
  const std::vector<std::string_view> known = split_words(words_in<kViews>());
  for (std::size_t start = 0; options.view && start <= options.view->size();) {
    const std::string word = options.view->substr(start, options.view->find(',', start) - start);
    start += word.size() + 1;
    const auto found =
        std::ranges::find_if(known, [&](std::string_view name) { return same_choice(name, word); });
    if (found == known.end())
      throw Error(as_typed("--view", *options.view),
                  "unknown view " + in_quotes(word) + "; " + suggest(word, known));
    if (std::ranges::count(names, *found) > 0)
      throw Error(as_typed("--view", *options.view), in_quotes(word) + " is named twice");
    names.emplace_back(*found);
  }
  return names;
}

void refuse_rival_views(const LoadOptions& options) {
  const bool orbits = options.turntable || options.yaw || options.pitch;
  if (same_choice(options.look.value_or(""), "inspect") &&
      (orbits || options.view || options.cameras || options.camera))
    throw Error(as_typed("--look", *options.look),
                "the sheet has its own four views, so no flag may choose another");
  if (options.camera && (orbits || options.view || options.cameras))
    throw Error(as_typed("--camera", *options.camera),
                "the model's camera decides the view, so --turntable, --yaw and --pitch do not apply, nor "
                "--view or --cameras");
  if (options.cameras && (orbits || options.view))
    throw Error(as_typed("--cameras", *options.cameras),
                "the file decides the views, so --view, --turntable, --yaw and --pitch do not apply");
  if (options.view && orbits)
    throw Error(as_typed("--view", *options.view),
                "it decides the angles, so --turntable, --yaw and --pitch do not apply");
}

void set_orbit(JsonDocument& document, ViewAngles usual, const LoadOptions& options) {
  if (options.view) return set_views(document, options);
  const double yaw = options.yaw.value_or(usual.yaw);
  const double pitch = options.pitch.value_or(usual.pitch);
  document.set(fmt::format("--yaw {}", yaw), "/camera/yaw", fmt::format("{}", yaw));
  document.set(fmt::format("--pitch {}", pitch), "/camera/pitch", fmt::format("{}", pitch));
  if (!options.turntable) return;

  const int frames = *options.turntable;
  const std::string flag = fmt::format("--turntable {}", frames);
  document.set(flag, "/animation/frames", std::to_string(frames));
  if (frames <= 0 || !std::isfinite(yaw)) return;
  // A key before frame 0 lets an open shutter see it turning. It is left out if --set edits the keys, so that
  // /keys/0 and /keys/1 are the start and the end of the turn.
  const bool is_edited = std::ranges::any_of(
      options.set, [](const std::string& set) { return set.starts_with("/camera/yaw/"); });
  const std::string lead_in = is_edited ? "" : fmt::format("[-1, {}], ", yaw - 360.0 / frames);
  // The full turn falls on the frame after the last, so that the animation loops.
  document.set(flag, "/camera/yaw",
               fmt::format(R"({{"keys": [{}[0, {}], [{}, {}]]}})", lead_in, yaw, frames, yaw + 360));
}

void apply_orbit_options(JsonDocument& document, const LoadOptions& options) {
  if (!options.view && !options.turntable && !options.yaw && !options.pitch) return;
  const std::string flag = options.view        ? "--view"
                           : options.turntable ? "--turntable"
                           : options.yaw       ? "--yaw"
                                               : "--pitch";
  if (document.root().find("camera") == nullptr) document.set(flag, "/camera", "{}");
  const auto key = [&](std::string_view name) { return document.root().find("camera")->find(name); };
  // The reader reports this.
  if (document.root().find("camera")->kind != JsonKind::kObject) return;
  const auto angle = [&](std::string_view name) {
    return key(name) != nullptr && key(name)->kind == JsonKind::kNumber ? key(name)->number : 0;
  };
  const bool orbits = key("yaw") != nullptr || key("pitch") != nullptr || key("distance") != nullptr;
  ViewAngles usual = orbits ? ViewAngles{angle("yaw"), angle("pitch")} : ViewAngles{30, 30};
  const std::optional<Vec3> eye = fixed_vector(key("position"));
  const std::optional<Vec3> target = key("look_at") != nullptr ? fixed_vector(key("look_at")) : Vec3(0);
  if (eye && target && key("rotate") == nullptr) {
    const Vec3 back = *eye - *target;
    usual = {exact::atan2_degrees(back.x, back.z),
             exact::atan2_degrees(back.y, glm::length(Vec2(back.x, back.z)))};
    document.set(flag, "/camera/distance", fmt::format("{}", glm::length(back)));
  }
  // An angle with keys stays, unless a flag sets it.
  std::vector<std::pair<std::string, std::string>> kept;
  for (const auto& [name, is_set] :
       {std::pair{"yaw", options.yaw || options.turntable}, {"pitch", options.pitch.has_value()}}) {
    if (!is_set && !options.view && key(name) != nullptr)
      kept.emplace_back(fmt::format("/camera/{}", name), write_json(*key(name)));
  }
  for (const std::string_view name : placing_keys()) {
    if (options.view || (name != "look_at" && name != "distance")) document.erase(flag, "/camera", name);
  }
  set_orbit(document, usual, options);
  for (const auto& [pointer, value] : kept) document.set(flag, pointer, value);
}

std::span<const std::string_view> placing_keys() {
  static constexpr std::string_view kKeys[] = {"position", "look_at", "up",   "rotate",       "yaw",  "pitch",
                                               "distance", "matrix",  "axes", "model_camera", "model"};
  return kKeys;
}

}  // namespace tessera
