#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/model/gltf/primitive.hpp"
#include "core/model/gltf/tracks.hpp"
#include "core/model/model.hpp"

namespace tessera::gltf {

/// The nodes of a file with all that hangs on them, checked and free of the file.
class Rig : public Animator {
 public:
  struct Node {
    std::size_t index = 0;
    std::optional<std::size_t> parent;
    /// If the file gives one, it stands in for the node's translation, rotation and scale.
    std::optional<Mat4> matrix;
  };

  struct Skin {
    std::vector<std::size_t> joints;
    std::vector<Mat4> inverse_binds;
  };

  struct Part {
    std::size_t node = 0;
    std::optional<std::size_t> material;
    std::optional<std::size_t> skin;
    /// Null if the part cannot deform.
    std::shared_ptr<const Primitive> primitive;
    /// The mesh at the node's resting weights. Null if the part has a skin.
    std::shared_ptr<const Mesh> mesh;
    /// Indexes `instances`.
    std::optional<std::size_t> instance;
    std::uint32_t label = 0;
  };

  struct Camera {
    std::optional<std::size_t> node;
    ModelCamera camera;
  };

  struct Lamp {
    std::size_t node = 0;
    Light light;
  };

  std::string file_name;
  /// Parents come before their children.
  std::vector<Node> nodes;
  /// By the nodes' indices in the file.
  std::vector<NodeState> rest_states;
  std::vector<Skin> skins;
  std::vector<Part> parts;
  /// The nodes that no clip ever shows.
  std::vector<std::size_t> hidden;
  /// Places within a node.
  std::vector<Mat4> instances;
  std::vector<Camera> cameras;
  std::vector<Lamp> lamps;
  std::vector<std::vector<Track>> clips;

  std::vector<bool> visible_nodes(std::span<const NodeState> states) const;

  Pose rest_pose() const { return pose_of(rest_states); }
  Pose pose_within_frame(std::size_t clip, double seconds, double step_seconds) const override;

 private:
  Pose pose_of(std::span<const NodeState> states) const;
  std::vector<Mat4> node_places(std::span<const NodeState> states) const;
  ModelPart pose_part(const Part& part, const NodeState& state, std::span<const Mat4> places) const;
};

}  // namespace tessera::gltf
