#include "core/scene/evaluate/camera.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/math/elementary.hpp"
#include "core/math/transform.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

/// Smaller lengths leave the range of a float once they are inverted and multiplied by pixels.
constexpr double kLeastLength = 1e-24;

[[noreturn]] void fail_camera(const CameraTracks& tracks, double frame, const std::string& cause) {
  throw Error(tracks.place, frame == 0 ? cause : fmt::format("at frame {}, {}", frame, cause));
}

/// `back` has length 1.
Mat3 axes_facing(Vec3 back, Vec3 up) {
  constexpr double kParallel = 1e-9;
  Vec3 right = glm::cross(unit_or_zero(up), back);
  // Along `up` any roll would do. This is the one that a camera on the +Z side reaches by tilting.
  if (glm::length(right) < kParallel)
    right = std::abs(back.x) < 0.9 ? Vec3(1, 0, 0) - back * back.x
                                   : Vec3(0, 0, -back.x) + back * (back.z * back.x);
  right = glm::normalize(right);
  return {right, glm::cross(back, right), back};
}

Mat3 orbit_axes(double yaw, double pitch) { return rotation_xyz({0, yaw, 0}) * rotation_xyz({-pitch, 0, 0}); }

double span_of_fov(double degrees) { return 2 * exact::tan_degrees(degrees / 2); }

void apply_intrinsics(const CameraTracks& tracks, double frame, Camera& camera) {
  const IntrinsicsTracks& lens = *tracks.intrinsics;
  const Vec2 size = lens.size ? lens.size->at(frame) : tracks.layout;
  camera.span = size.y / lens.fy.at(frame);
  camera.stretch =
      lens.fx.at(frame) / lens.fy.at(frame) * tracks.picture_aspect * tracks.layout.y / tracks.layout.x;
  camera.shift = {value_at(lens.cx, frame, size.x / 2) / size.x - 0.5,
                  0.5 - value_at(lens.cy, frame, size.y / 2) / size.y};
  if (!(camera.stretch > 1e-6 && camera.stretch < 1e6) || !(glm::length(camera.shift) < 1000))
    fail_camera(tracks, frame, R"(the "intrinsics" are far from any camera's for a picture of this size)");
}

/// Files round their matrices, and a blend of two is not quite rigid, so its axes are squared up.
void apply_matrix(const CameraTracks& tracks, double frame, Camera& camera) {
  const std::vector<double> rows = tracks.matrix->at(frame);
  const auto column = [&](int c) { return Vec3(rows[c], rows[4 + c], rows[8 + c]); };
  const double sign = tracks.has_opencv_axes ? -1 : 1;
  if (glm::length(column(2)) < 1e-6)
    fail_camera(tracks, frame,
                "the camera's matrix turns half round between two keys; add a key between them");
  camera.axes = axes_facing(glm::normalize(sign * column(2)), sign * column(1));
  camera.eye = column(3);
}

Camera through_model_camera(const CameraTracks& tracks, double frame, const ModelCamera& model) {
  const Vec3 back = unit_or_zero(model.to_model[2]);
  if (back == Vec3(0)) fail_camera(tracks, frame, "the model's camera is scaled to nothing");
  // A narrower picture shows more above and below, so that nothing is cropped. Files round the aspect.
  const double wider = model.aspect / tracks.picture_aspect;
  const bool is_fitted = wider > 1.001 && !(model.orthographic ? tracks.height : tracks.fov);
  return {.eye = model.to_model[3],
          .axes = axes_facing(back, model.to_model[1]),
          .orthographic = model.orthographic,
          .span = (is_fitted ? wider : 1) * (model.orthographic
                                                 ? value_at(tracks.height, frame, model.height)
                                                 : span_of_fov(value_at(tracks.fov, frame, model.fov))),
          .shift = tracks.shift.at(frame)};
}

/// The depth buffer holds floats of 1 / depth, so a very near plane costs no precision. It need only be
/// nearer than anything worth seeing.
double automatic_near(const CameraTracks& tracks, double frame, const Camera& camera, const Box& bounds) {
  if (camera.orthographic) return 0;
  const double extent = bounds.empty() ? 0 : glm::length(bounds.size());
  const double size = extent > 0 ? extent : 1;
  // A vast floor says nothing of how near the camera comes. Its target does, or else its height above it.
  double reach = camera.far;
  if (tracks.has_target()) {
    reach = std::min(reach, glm::distance(camera.eye, value_at(tracks.look_at, frame, Vec3(0))));
  } else if (!bounds.empty()) {
    const Vec3 gaps = glm::min(glm::abs(camera.eye - bounds.low), glm::abs(camera.eye - bounds.high));
    for (const double gap : {gaps.x, gaps.y, gaps.z}) {
      if (gap > 1e-12 * size) reach = std::min(reach, gap);
    }
  }
  return std::max(std::min(1e-6 * size, 1e-3 * reach), kLeastLength);
}

double automatic_focus(const CameraTracks& tracks, double frame, const Camera& camera, const Box& bounds) {
  const bool has_target = tracks.has_target();
  if (!has_target && bounds.empty()) return 1;
  const Vec3 target = has_target ? value_at(tracks.look_at, frame, Vec3(0)) : bounds.centre();
  const double depth = glm::dot(camera.eye - target, camera.axes[2]);
  if (!(depth >= kLeastLength))
    fail_camera(tracks, frame,
                R"(the objects' centre is not in front of the camera, so "aperture" needs a "focus")");
  return depth;
}

}  // namespace

Camera aim_camera(const CameraTracks& tracks, double frame) {
  const Vec3 target = value_at(tracks.look_at, frame, Vec3(0));
  const Vec3 up = value_at(tracks.up, frame, Vec3(0, 1, 0));
  if (up == Vec3(0)) fail_camera(tracks, frame, "the camera's \"up\" is zero, which is no direction");

  Camera camera{.orthographic = tracks.orthographic, .shift = tracks.shift.at(frame)};
  camera.span = tracks.orthographic ? value_at(tracks.height, frame, 1.0)
                                    : span_of_fov(value_at(tracks.fov, frame, kDefaultFov));
  if (tracks.intrinsics) apply_intrinsics(tracks, frame, camera);
  if (tracks.baseline) camera.shift.y += tracks.baseline_shift;
  if (tracks.matrix) {
    apply_matrix(tracks, frame, camera);
    return camera;
  }
  camera.axes = tracks.rotate
                    ? rotation_xyz(tracks.rotate->at(frame))
                    : orbit_axes(value_at(tracks.yaw, frame, 0.0), value_at(tracks.pitch, frame, 0.0));
  camera.eye =
      value_at(tracks.position, frame, target + value_at(tracks.distance, frame, 1.0) * camera.axes[2]);
  if (tracks.rotate) return camera;

  if ((tracks.position || tracks.distance) && glm::distance(camera.eye, target) < kLeastLength) {
    fail_camera(tracks, frame,
                fmt::format("the camera is on its target, so it faces no direction; {}",
                            tracks.position ? R"(move "position" or "look_at")" : R"(raise "distance")"));
  }
  if (tracks.position) {
    camera.axes = axes_facing(glm::normalize(camera.eye - target), up);
  } else if (tracks.up) {
    camera.axes = axes_facing(camera.axes[2], up);
  }
  return camera;
}

Camera camera_at(const CameraTracks& tracks, double frame, const Stage& stage) {
  const std::optional<ModelCamera> model = tracks.model_object != kNoIndex ? stage.camera : std::nullopt;
  Camera camera = model ? through_model_camera(tracks, frame, *model) : aim_camera(tracks, frame);
  camera.far = value_at(tracks.far, frame, model && model->far ? *model->far : camera.far);
  camera.near =
      value_at(tracks.near, frame,
               model && model->near > 0 ? model->near : automatic_near(tracks, frame, camera, stage.bounds));
  if (!camera.orthographic && !(camera.near >= kLeastLength)) {
    fail_camera(tracks, frame,
                fmt::format("\"near\" is {}, but a perspective camera needs it above 0", camera.near));
  }
  if (!(camera.far > camera.near)) {
    fail_camera(tracks, frame,
                fmt::format(R"("far" ({}) must be beyond "near" ({}))", camera.far, camera.near));
  }
  if (!(camera.span >= kLeastLength && camera.span <= 1 / kLeastLength)) {
    fail_camera(tracks, frame, "the camera's view is too narrow or too wide");
  }
  camera.shutter = tracks.shutter.at(frame);
  camera.aperture = tracks.aperture.at(frame);
  if (tracks.focus) {
    camera.focus = std::max(tracks.focus->at(frame), kLeastLength);
  } else if (camera.aperture > 0) {
    camera.focus = automatic_focus(tracks, frame, camera, stage.bounds);
  }
  return camera;
}

}  // namespace tessera
