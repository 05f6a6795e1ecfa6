#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "core/math/transform.hpp"

namespace tinygltf {
struct Animation;
}

namespace tessera::gltf {

class File;

/// What a track can change about a node.
struct NodeState {
  Vec3 translation{0};
  Quaternion rotation{0, 0, 0, 1};
  Vec3 scale{1};
  bool is_visible = true;
  /// One for each morph target of the node's mesh.
  std::vector<double> weights;
};

/// One property of one node over time.
struct Track {
  /// `kNone` is a property that is not played, but counts for the clip's length.
  enum class Path { kTranslation, kRotation, kScale, kWeights, kVisible, kNone };
  enum class Interpolation { kStep, kLinear, kCubicSpline };

  std::size_t node = 0;
  Path path = Path::kTranslation;
  Interpolation interpolation = Interpolation::kLinear;
  /// Never empty, and never falling.
  std::vector<float> seconds;
  /// Numbers in each value.
  std::size_t width = 0;
  /// A value for each key. A spline's key has three: the slope into it, the value, and the slope out of it.
  std::vector<float> values;

  /// Before the first key and after the last the value holds.
  void apply(double time, NodeState& state) const;
};

/// `rest` has the state of each node in the file.
std::vector<Track> read_tracks(const File& file, const tinygltf::Animation& animation,
                               std::span<const NodeState> rest);

}  // namespace tessera::gltf
