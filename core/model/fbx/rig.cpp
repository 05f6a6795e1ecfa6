#include "core/model/fbx/rig.hpp"

#include "core/base/chunks.hpp"
#include "core/math/transform.hpp"

namespace tessera::fbx {
namespace {

/// A channel blends between the two targets whose stops it lies between, from none at zero.
std::vector<double> target_weights(const Rig::Deformers& deformers, std::span<const double> numbers) {
  std::vector<double> weights;
  for (const auto& [number, stops] : deformers.channels) {
    const std::size_t first = weights.size();
    weights.resize(first + stops.size());
    std::size_t next = 0;
    while (next + 1 < stops.size() && stops[next] < numbers[number]) ++next;
    const double from = next == 0 ? 0 : stops[next - 1];
    const double share = stops[next] - from > 1e-6 ? (numbers[number] - from) / (stops[next] - from) : 1;
    weights[first + next] = share;
    if (next > 0) weights[first + next - 1] = 1 - share;
  }
  return weights;
}

/// An FBX camera looks along its +X.
Mat4 camera_place(const Rig::Camera& camera, std::span<const PlacedNode> placed) {
  const Mat4& place = placed[camera.node].place;
  const Vec3 back = camera.target ? place[3] - placed[*camera.target].place[3] : -place[0];
  return without_scale(affine_transform({Vec3(0), Vec3(place[1]), back}, Vec3(place[3])));
}

}  // namespace

Pose Rig::pose_within_frame(std::size_t clip, double seconds, double step_seconds) const {
  std::vector<double> numbers = resting_numbers;
  const Take& take = takes.at(clip);
  for (const auto& [number, curve] : take.curves)
    numbers[number] = curve.at(take.start + seconds, take.start + step_seconds);
  return pose_of(numbers);
}

Pose Rig::pose_of(std::span<const double> numbers) const {
  const std::vector<PlacedNode> placed = place_nodes(nodes, numbers);
  for (std::size_t i = 0; i < placed.size(); ++i)
    check_node_place(file_name, i, placed[i].place * nodes[i].geometric);

  Pose pose{.parts = std::vector<ModelPart>(parts.size())};
  run_jobs(parts.size(), [&](std::size_t i) {
    const Part& part = parts[i];
    ModelPart& posed = pose.parts[i] = part.placed;
    const Mat4& geometric = nodes[part.node].geometric;
    posed.to_model = placed[part.node].place * geometric;
    if (part.primitive) {
      std::vector<Mat4> joints;
      for (const Joint& joint : part.deformers->joints)
        joints.push_back(placed[joint.node].place * joint.from_mesh * geometric);
      if (!joints.empty()) {
        const Mat4 own = std::exchange(posed.to_model, mirroring_of(joints[0]));
        joints.insert(joints.begin(), own);
      }
      for (Mat4& joint : joints) joint = posed.to_model * joint;
      posed.mesh = std::make_shared<const Mesh>(
          deformed_mesh(*part.primitive, target_weights(*part.deformers, numbers), joints));
    }
    if (!placed[part.node].is_visible) posed.to_model = scaled_away(placed[part.node].place);
  });
  for (const Camera& camera : cameras) {
    ModelCamera& posed = pose.cameras.emplace_back(camera.camera);
    posed.to_model = camera_place(camera, placed);
    if (camera.is_scaled)
      posed.height = std::clamp(posed.height * glm::length(placed[camera.node].place[1]), 1e-9, 1e30);
  }
  return pose;
}

}  // namespace tessera::fbx
