#include "core/model/gltf/rig.hpp"

#include "core/base/chunks.hpp"

namespace tessera::gltf {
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
  const std::vector<bool> shows = visible_nodes(states);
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
    if (!shows[parts[i].node]) pose.parts[i].to_model = scaled_away(pose.parts[i].to_model);
  }
  for (const Camera& camera : cameras) {
    pose.cameras.push_back(camera.camera);
    if (camera.node) pose.cameras.back().to_model = without_scale(places[*camera.node]);
  }
  for (const Lamp& lamp : lamps) {
    Light& light = pose.lights.emplace_back(lamp.light);
    if (!shows[lamp.node]) light.intensity = 0;
    light.position = places[lamp.node][3];
    light.direction = -places[lamp.node][2];
  }
  return pose;
}

std::vector<bool> Rig::visible_nodes(std::span<const NodeState> states) const {
  std::vector<bool> shows(states.size());
  for (const Node& node : nodes)
    shows[node.index] = states[node.index].is_visible && (!node.parent || shows[*node.parent]);
  return shows;
}

std::vector<Mat4> Rig::node_places(std::span<const NodeState> states) const {
  std::vector<Mat4> places(states.size());
  for (const Node& node : nodes) {
    const NodeState& state = states[node.index];
    Mat4& place = places[node.index];
    place = node.matrix ? *node.matrix
                        : scale_turn_move(state.scale, rotation_of(state.rotation), state.translation);
    if (node.parent) place = places[*node.parent] * place;
    check_node_place(file_name, node.index, place);
  }
  return places;
}

ModelPart Rig::pose_part(const Part& part, const NodeState& state, std::span<const Mat4> places) const {
  Mat4 to_model = places[part.node];
  std::vector<Mat4> joints;
  if (part.skin) {
    const Skin& skin = skins[*part.skin];
    to_model = mirroring_of(places[skin.joints[0]] * skin.inverse_binds[0]);
    for (std::size_t i = 0; i < std::max<std::size_t>(part.primitive->joints_needed, 1); ++i) {
      joints.push_back(to_model * places[skin.joints[i]] * skin.inverse_binds[i]);
    }
  }
  return {std::make_shared<const Mesh>(deformed_mesh(*part.primitive, state.weights, joints)), to_model,
          part.material};
}

}  // namespace tessera::gltf
