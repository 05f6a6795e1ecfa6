#pragma once

#include "core/model/deform.hpp"
#include "core/model/fbx/curve.hpp"
#include "core/model/fbx/node.hpp"
#include "core/model/model.hpp"

namespace tessera::fbx {

/// The nodes of a file with all that hangs on them, free of the file. All that a clip can change is one list
/// of numbers.
class Rig : public Animator {
 public:
  struct Joint {
    std::size_t node = 0;
    /// From the mesh's node, as they stood when they were bound.
    Mat4 from_mesh{1};
  };

  /// A slider that runs through one or more morph targets.
  struct Channel {
    /// Its place among the numbers. It is in percent.
    std::size_t number = 0;
    /// Where each target is reached.
    std::vector<double> stops;
  };

  struct Deformers {
    /// An `Influence` counts them from 1. Joint 0 is the mesh's own node.
    std::vector<Joint> joints;
    std::vector<Channel> channels;
  };

  struct Part {
    std::size_t node = 0;
    /// Its mesh is null if it deforms.
    ModelPart placed;
    std::shared_ptr<const Primitive> primitive;
    std::shared_ptr<const Deformers> deformers;
  };

  struct Camera {
    std::size_t node = 0;
    std::optional<std::size_t> target;
    ModelCamera camera;
    /// Whether its node's scale applies to its height.
    bool is_scaled = false;
  };

  struct Take {
    double start = 0;
    /// Each with the number that it changes.
    std::vector<std::pair<std::size_t, Curve>> curves;
  };

  std::string file_name;
  std::vector<Node> nodes;
  std::vector<double> resting_numbers;
  std::vector<Part> parts;
  std::vector<Camera> cameras;
  std::vector<Take> takes;

  Pose rest_pose() const { return pose_of(resting_numbers); }
  Pose pose_within_frame(std::size_t clip, double seconds, double step_seconds) const override;

 private:
  Pose pose_of(std::span<const double> numbers) const;
};

}  // namespace tessera::fbx
