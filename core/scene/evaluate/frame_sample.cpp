#include "core/scene/evaluate/frame_sample.hpp"

#include <algorithm>
#include <cmath>

namespace tessera {
namespace {

void gather_key_frames(const JsonValue& value, std::vector<double>& frames) {
  const JsonValue* keys = value.find("keys");
  if (keys != nullptr && keys->kind == JsonKind::kList) {
    for (const JsonValue& key : keys->items()) {
      // An object that is repeated 0 times is never read, so its keys may be anything.
      if (!key.items().empty() && key.items()[0].kind == JsonKind::kNumber)
        frames.push_back(key.items()[0].number);
    }
  } else {
    for (const JsonValue& item : value.items()) gather_key_frames(item, frames);
  }
}

void sort_and_merge(std::vector<int>& frames) {
  std::sort(frames.begin(), frames.end());
  frames.erase(std::unique(frames.begin(), frames.end()), frames.end());
}

}  // namespace

std::vector<bool> moving_objects(const SceneData& scene) {
  std::vector<bool> moving;
  for (const SceneObject& object : scene.objects) {
    moving.push_back(
        object.tracks || (object.shaping && object.shaping->fit && object.shaping->fit->animated()) ||
        (object.step && object.step->animated()) || (object.parent != kNoIndex && moving[object.parent]) ||
        (object.content != kNoIndex &&
         (scene.contents[object.content].animated() || scene.contents[object.content].has_moving_parts)));
  }
  return moving;
}

int affordable_frames(const SceneData& scene) {
  // Costs are in vertices. Making a mesh anew costs as much as 200 of them, however small it is.
  std::size_t cost = 1 + 8 * scene.instance_count;
  std::size_t overhead = 0;
  for (const Content& content : scene.contents) {
    if (!content.animated()) continue;
    for (const Part& part : content.parts) cost += part.mesh->vertices.size();
    overhead += 200 * content.parts.size();
  }
  // What moves under a section is cut anew.
  const auto is_cut = [](const SceneObject& object) { return object.shaping && object.shaping->section; };
  if (scene.section || std::ranges::any_of(scene.objects, is_cut)) {
    for (const Content& content : scene.contents) {
      for (const Part& part : content.parts) cost += part.mesh->vertices.size();
    }
  }
  // A fair sample is worth a longer wait, but not an endless one.
  const std::size_t wanted = std::clamp<std::size_t>(8'000'000 / cost, 16, 2048);
  return static_cast<int>(std::clamp<std::size_t>(64'000'000 / (cost + overhead), 1, wanted));
}

std::vector<int> telling_frames(const SceneData& scene, int most) {
  if (scene.frames == 1) return {0};
  std::vector<double> keys;
  gather_key_frames(scene.document.root(), keys);
  if (scene.is_random) keys.insert(keys.end(), {0, scene.frames - 1.0});
  for (const MaterialTracks& material : scene.materials) {
    if (material.sequence_length > 1) keys.insert(keys.end(), {0, material.sequence_length - 1.0});
  }
  for (const Content& content : scene.contents) {
    if (content.clip) keys.insert(keys.end(), {0, content.model->clips[*content.clip].seconds * scene.fps});
    if (content.sequence) keys.insert(keys.end(), {0, content.sequence->length() - 1.0});
  }
  if (!keys.empty()) {
    const auto [first, last] = std::ranges::minmax(keys);
    keys.insert(keys.end(), {first + scene.delays.first, last + scene.delays.second});
  }
  std::vector<int> keyed;
  for (const double key : keys) {
    for (const double frame : {std::floor(key), std::ceil(key)}) {
      keyed.push_back(static_cast<int>(std::clamp(frame, 0.0, scene.frames - 1.0)));
    }
  }
  sort_and_merge(keyed);
  if (keyed.empty()) return {0};

  std::vector<int> frames{0, keyed.front(), keyed.back()};
  const int span = keyed.back() - keyed.front();
  const int steps = std::min(span, most);
  for (int step = 0; step < steps; ++step) {
    // Steps of the golden ratio keep the sample from falling in with a motion that repeats.
    const double jitter = span > most ? std::fmod(step * 0.6180339887498949, 1.0) : 0;
    frames.push_back(keyed.front() + static_cast<int>((step + jitter) * span / steps));
  }
  for (std::size_t i = 0; i < keyed.size(); i += 1 + keyed.size() / most) frames.push_back(keyed[i]);
  sort_and_merge(frames);
  return frames;
}

}  // namespace tessera
