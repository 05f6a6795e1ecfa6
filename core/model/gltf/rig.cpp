#include "core/model/gltf/rig.hpp"

#include <fmt/core.h>

#include "core/base/chunks.hpp"
#include "core/mesh/mesh_steps.hpp"
#include "tessera/error.hpp"

namespace tessera::gltf {
namespace {

/// A camera takes its node's place and turn, but not its scale.
Mat4 without_scale(const Mat4& place) {
  const Vec3 back = unit_or_zero(Vec3(place[2]));
  const Vec3 right = unit_or_zero(glm::cross(Vec3(place[1]), back));
  return affine_transform(right == Vec3{0} ? Mat3{1} : Mat3{right, glm::cross(back, right), back},
                          Vec3(place[3]));
}

}  // namespace

Pose Rig::pose_within_frame(std::size_t clip, double seconds, double step_seconds) const {
  std::vector<NodeState> states = rest_states;
  for (const Track& track : clips.at(clip)) {
    track.apply(track.interpolation == Track::Interpolation::kStep ? step_seconds : seconds,
                states[track.node]);
  }
  return pose_of(states);
}

Pose Rig::pose_of(std::span<const NodeState> states) const {
  const std::vector<Mat4> places = node_places(states);
  Pose pose{.parts = std::vector<ModelPart>(parts.size())};
  std::vector<std::size_t> deforming;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    const Part& part = parts[i];
    pose.parts[i] = {part.mesh, places[part.node], part.material};
    if (part.skin || (part.primitive && states[part.node].weights != rest_states[part.node].weights)) {
      deforming.push_back(i);
    }
  }
  run_jobs(deforming.size(), [&](std::size_t i) {
    const Part& part = parts[deforming[i]];
    pose.parts[deforming[i]] = pose_part(part, states[part.node], places);
  });
  for (std::size_t i = 0; i < parts.size(); ++i) {
    pose.parts[i].label = parts[i].label;
    if (parts[i].instance) pose.parts[i].to_model *= instances[*parts[i].instance];
  }
  for (const Camera& camera : cameras) {
    pose.cameras.push_back(camera.camera);
    if (camera.node) pose.cameras.back().to_model = without_scale(places[*camera.node]);
  }
  for (const Lamp& lamp : lamps) {
    Light& light = pose.lights.emplace_back(lamp.light);
    light.position = places[lamp.node][3];
    light.direction = -places[lamp.node][2];
  }
  return pose;
}

std::vector<Mat4> Rig::node_places(std::span<const NodeState> states) const {
  std::vector<Mat4> places(states.size());
  for (const Node& node : nodes) {
    const NodeState& state = states[node.index];
    Mat4& place = places[node.index];
    place = node.matrix ? *node.matrix
                        : scale_turn_move(state.scale, rotation_of(state.rotation), state.translation);
    if (node.parent) place = places[*node.parent] * place;
    for (int column = 0; column < 4; ++column) {
      if (glm::length(place[column]) <= kLargestCoordinate) continue;
      throw Error(file_name, fmt::format("node {} is moved or scaled by more than 1e37", node.index));
    }
  }
  return places;
}

ModelPart Rig::pose_part(const Part& part, const NodeState& state, std::span<const Mat4> places) const {
  Mat4 to_model = places[part.node];
  std::vector<Mat4> joints;
  if (part.skin) {
    // The joints alone place a skin. If they mirror it, the mirroring is left to `to_model`, which keeps the
    // fronts of its faces as fronts.
    const Skin& skin = skins[*part.skin];
    to_model = Mat4{1};
    if (glm::determinant(Mat3(places[skin.joints[0]] * skin.inverse_binds[0])) < 0) to_model[0][0] = -1;
    for (std::size_t i = 0; i < std::max<std::size_t>(part.primitive->joints_needed, 1); ++i) {
      joints.push_back(to_model * places[skin.joints[i]] * skin.inverse_binds[i]);
    }
  }
  return {std::make_shared<const Mesh>(deformed_mesh(*part.primitive, state.weights, joints)), to_model,
          part.material};
}

}  // namespace tessera::gltf
