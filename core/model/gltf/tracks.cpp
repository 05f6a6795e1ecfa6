#include "core/model/gltf/tracks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "core/base/text.hpp"
#include "core/model/gltf/accessor.hpp"

namespace tessera::gltf {
namespace {

std::optional<Track::Path> path_named(const std::string& name) {
  if (name == "translation") return Track::Path::kTranslation;
  if (name == "rotation") return Track::Path::kRotation;
  if (name == "scale") return Track::Path::kScale;
  if (name == "weights") return Track::Path::kWeights;
  if (name == "extensions/KHR_node_visibility/visible") return Track::Path::kVisible;
  if (name == "pointer") return Track::Path::kNone;
  return {};
}

Track::Interpolation interpolation_named(const File& file, const std::string& name) {
  if (name == "STEP") return Track::Interpolation::kStep;
  if (name == "CUBICSPLINE") return Track::Interpolation::kCubicSpline;
  if (name != "LINEAR")
    file.fail(fmt::format("an animation has the unknown interpolation {}", in_quotes(name)));
  return Track::Interpolation::kLinear;
}

std::vector<float> all_numbers(const File& file, const Accessor& accessor) {
  file.spend(accessor.size(), accessor.components() * sizeof(float));
  std::vector<float> numbers;
  numbers.reserve(accessor.size() * accessor.components());
  for (std::size_t i = 0; i < accessor.size(); ++i) {
    const Float4 element = accessor.get(i);
    for (int component = 0; component < accessor.components(); ++component)
      numbers.push_back(element[component]);
  }
  return numbers;
}

void read_keys(const File& file, const tinygltf::AnimationSampler& sampler, Track& track) {
  track.interpolation = interpolation_named(file, sampler.interpolation);
  const int components = track.path == Track::Path::kWeights ? 1 : static_cast<int>(track.width);
  const Accessor times(file, sampler.input, 1, 1);
  if (times.size() == 0) times.fail("has no times for its animation");
  track.seconds = all_numbers(file, times);
  if (!std::is_sorted(track.seconds.begin(), track.seconds.end())) times.fail("has times that run backwards");
  if (track.path == Track::Path::kNone) return;
  const Accessor values(file, sampler.output, components, components);
  const std::size_t per_key = track.interpolation == Track::Interpolation::kCubicSpline ? 3 : 1;
  const std::size_t needed = times.size() * per_key * track.width / components;
  if (values.size() != needed)
    values.fail(fmt::format("has {} values where its animation needs {}", values.size(), needed));
  track.values = all_numbers(file, values);
}

}  // namespace

void Track::apply(double time, NodeState& state) const {
  if (path == Path::kNone) return;
  // A key's time is a float, often from six decimals, and may lie just after the frame that it is meant for.
  if (interpolation == Interpolation::kStep) time += 2e-6 + 4e-7 * std::abs(time);
  const std::size_t later = std::upper_bound(seconds.begin(), seconds.end(), time) - seconds.begin();
  const std::size_t from = std::max<std::size_t>(later, 1) - 1;
  const std::size_t to = interpolation == Interpolation::kStep ? from : std::min(later, seconds.size() - 1);
  const double span = static_cast<double>(seconds[to]) - seconds[from];
  const double t = from == to ? 0 : (time - seconds[from]) / span;

  const auto blended = [&](std::size_t i) {
    const auto stored = [&](std::size_t slot) { return static_cast<double>(values[slot * width + i]); };
    if (interpolation != Interpolation::kCubicSpline) return stored(from) + t * (stored(to) - stored(from));
    // The Hermite curve through both keys.
    const double rise = stored(3 * to + 1) - stored(3 * from + 1);
    const double slopes = (1 - t) * stored(3 * from + 2) - t * stored(3 * to);
    return stored(3 * from + 1) + t * t * (3 - 2 * t) * rise + span * t * (1 - t) * slopes;
  };
  const auto turn_at = [&](std::size_t key) {
    return Quaternion{values[4 * key], values[4 * key + 1], values[4 * key + 2], values[4 * key + 3]};
  };
  if (path == Path::kWeights) {
    for (std::size_t i = 0; i < width; ++i) state.weights[i] = blended(i);
  } else if (path == Path::kVisible) {
    state.is_visible = blended(0) > 0;
  } else if (path != Path::kRotation) {
    (path == Path::kScale ? state.scale : state.translation) = Vec3{blended(0), blended(1), blended(2)};
  } else if (interpolation == Interpolation::kCubicSpline) {
    state.rotation = {blended(0), blended(1), blended(2), blended(3)};
  } else {
    state.rotation = slerp(turn_at(from), turn_at(to), t);
  }
}

std::vector<Track> read_tracks(const File& file, const tinygltf::Animation& animation,
                               std::span<const NodeState> rest) {
  std::vector<Track> tracks;
  for (const tinygltf::AnimationChannel& channel : animation.channels) {
    const std::optional<Track::Path> path = path_named(channel.target_path);
    if (!path || channel.target_node < 0) continue;
    file.at(file.document.nodes, channel.target_node, "node");
    Track track{.node = static_cast<std::size_t>(channel.target_node), .path = *path};
    track.width = path == Track::Path::kWeights    ? rest[track.node].weights.size()
                  : path == Track::Path::kRotation ? 4
                  : path == Track::Path::kVisible  ? 1
                                                   : 3;
    if (track.width == 0) continue;
    read_keys(file, file.at(animation.samplers, channel.sampler, "animation sampler"), track);
    tracks.push_back(std::move(track));
  }
  return tracks;
}

}  // namespace tessera::gltf
