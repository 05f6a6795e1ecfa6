// Each side of the picture is a plane. For a camera `reach` away from its target, a point p is inside that
// side if
//
//     normal · (p - target) <= slope · reach
//
// so only the point farthest along `normal` matters. For an orthographic camera, `reach` is the view's
// height.

#include "core/scene/framing/framing.hpp"

#include <algorithm>
#include <array>
#include <limits>

#include "core/scene/evaluate/camera.hpp"
#include "core/scene/evaluate/frame_sample.hpp"
#include "core/scene/framing/default_view.hpp"
#include "core/scene/framing/footprint.hpp"
#include "core/scene/framing/hull.hpp"
#include "core/scene/framing/subject.hpp"

namespace tessera {
namespace {

/// The share of the picture's width or height that the subject fills. Some figures need room around it.
double fill_of(const SceneData& scene, const CameraTracks& camera) {
  if (camera.fill) return *camera.fill;
  const auto has = [&](ObjectType type) {
    return std::ranges::count(scene.figures, type, &Figure::type) > 0;
  };
  return 0.9 - (has(ObjectType::kDimensions) ? 0.14 : 0) - (has(ObjectType::kColorbar) ? 0.24 : 0);
}

constexpr double kEndless = std::numeric_limits<double>::infinity();

struct Side {
  Vec3 normal;
  double slope;
  /// The most that `normal · p` is for any point of the subject.
  double support = -kEndless;

  double reach_from(Vec3 target) const { return (support - glm::dot(normal, target)) / slope; }
};

/// One frame's view of the subject.
struct Sight {
  Mat3 axes;
  /// Right, left, top and bottom.
  std::array<Side, 4> sides;
  /// How far the subject comes out towards the camera.
  double front = -kEndless;
};

Sight sight_of(const Subject& subject, const Camera& camera, const ImageSettings& image, double fill) {
  const double height = camera.orthographic ? 1 : camera.span;
  const Vec2 size{height * image.width * image.pixel_aspect / image.height / camera.stretch, height};
  Sight sight{camera.axes};
  for (int i = 0; i < 4; ++i) {
    const int axis = i / 2;
    const double sign = i % 2 == 0 ? 1 : -1;
    const double slope = size[axis] * (fill / 2 - sign * camera.shift[axis]);
    sight.sides[i] = {sign * camera.axes[axis] + (camera.orthographic ? 0 : slope) * camera.axes[2], slope};
  }
  for (const Vec3& point : subject.points) {
    for (Side& side : sight.sides) side.support = std::max(side.support, glm::dot(side.normal, point));
    sight.front = std::max(sight.front, glm::dot(camera.axes[2], point));
  }
  for (Side& side : sight.sides) side.support += subject.padding * glm::length(side.normal);
  sight.front += subject.padding;
  return sight;
}

/// The least reach that satisfies these sides in every sight. A side that a large shift has moved past the
/// target cannot be satisfied, and is left out.
double reach_for(const std::vector<Sight>& sights, Vec3 target, std::initializer_list<int> sides) {
  double reach = 0;
  for (const Sight& sight : sights) {
    for (const int i : sides) {
      if (sight.sides[i].slope > 1e-3 * sight.sides[i ^ 1].slope)
        reach = std::max(reach, sight.sides[i].reach_from(target));
    }
  }
  return reach;
}

struct Fit {
  Vec3 target{0};
  double reach = 0;
};

/// For a camera that stands still: opposite sides touch the subject on one axis, and it is centred on the
/// other.
Fit fit_freely(const Sight& sight, Vec3 centre) {
  Fit fit{centre};
  for (const int i : {0, 2}) {
    const Side& a = sight.sides[i];
    const Side& b = sight.sides[i + 1];
    fit.reach = std::max(
        fit.reach, (a.support + b.support - glm::dot(a.normal + b.normal, centre)) / (a.slope + b.slope));
  }
  for (const int i : {0, 2}) {
    const auto gap = [&](const Side& side) {
      return side.slope * fit.reach - side.support + glm::dot(side.normal, centre);
    };
    fit.target += sight.axes[i / 2] * (gap(sight.sides[i + 1]) - gap(sight.sides[i])) / 2.0;
  }
  return fit;
}

/// Equal gaps in the world look unequal in perspective. This slides the target until they look equal.
void centre_in_picture(Fit& fit, const Sight& sight, const Subject& subject) {
  for (int round = 0; round < 2; ++round) {
    const Vec3 eye = fit.target + fit.reach * sight.axes[2];
    // For each side, the smallest gap as it looks, and 1 / depth of the point that leaves it.
    std::array<std::pair<double, double>, 4> least;
    least.fill({kEndless, 0});
    for (const Vec3& point : subject.points) {
      const double nearness = 1 / glm::dot(sight.axes[2], eye - point);
      for (int i = 0; i < 4; ++i) {
        const double gap = (glm::dot(sight.sides[i].normal, eye - point) - subject.padding) * nearness;
        if (gap < least[i].first) least[i] = {gap, nearness};
      }
    }
    for (const int i : {0, 2}) {
      fit.target +=
          sight.axes[i / 2] * (least[i + 1].first - least[i].first) / (least[i].second + least[i + 1].second);
    }
  }
}

/// For a camera that turns: the height in `bounds` at which the top and the bottom ask for the same reach.
Vec3 balanced_target(const std::vector<Sight>& sights, const Box& bounds) {
  Vec3 target = bounds.centre();
  double step = bounds.size().y / 4;
  for (int round = 0; round < 40; ++round, step /= 2) {
    target.y += reach_for(sights, target, {2}) > reach_for(sights, target, {3}) ? step : -step;
  }
  return target;
}

std::vector<Camera> cameras_of(const SceneData& scene, const CameraTracks& tracks) {
  std::vector<Camera> cameras;
  for (const int frame : telling_frames(scene, 720)) {
    const Camera camera = aim_camera(tracks, frame);
    const Camera* last = cameras.empty() ? nullptr : &cameras.back();
    if (!last || last->axes != camera.axes || last->span != camera.span || last->shift != camera.shift ||
        last->stretch != camera.stretch) {
      cameras.push_back(camera);
    }
  }
  return cameras;
}

/// Few enough points to be seen by so many cameras.
Subject affordable(Subject subject, std::size_t cameras) {
  constexpr std::size_t kBudget = 4'000'000;
  int grid = 64;
  while (cameras * 8 * grid * grid > 2 * kBudget) grid /= 2;
  if (cameras * subject.points.size() > kBudget) subject.points = enclosing_points(subject.points, grid);
  return subject;
}

/// The share of the picture's height that lies below the subject, at the least. `anchor` is its origin.
double room_below(const Subject& subject, std::span<const Camera> cameras, Vec3 anchor) {
  double least = kEndless;
  for (const Camera& camera : cameras) {
    for (const Vec3& point : subject.points) {
      const Vec3 seen = (point + anchor - camera.eye) * camera.axes;
      least = std::min(least,
                       0.5 + camera.shift.y +
                           (seen.y - subject.padding) / (camera.span * (camera.orthographic ? 1 : -seen.z)));
    }
  }
  return least;
}

/// The least distance from `target` that leaves the whole subject well in front of the camera.
double clearing_distance(const std::vector<Sight>& sights, Vec3 target, double clearance) {
  double distance = 0;
  for (const Sight& sight : sights)
    distance = std::max(distance, sight.front - glm::dot(sight.axes[2], target));
  return distance + clearance;
}

void warn_of_strays(const SceneData& scene, Warnings& warnings) {
  const auto has_strays = [](const Part& part) { return part.mesh->bulk.has_value(); };
  std::vector<bool> is_seen(scene.contents.size());
  for (std::uint32_t i = 0; i < scene.objects.size(); ++i) {
    const std::uint32_t content = scene.objects[i].content;
    if (content == kNoIndex || is_seen[content]) continue;
    is_seen[content] = true;
    if (std::ranges::any_of(scene.contents[content].parts, has_strays))
      warnings.add(scene.place_of(i),
                   "a few points lie far from the rest of the cloud, so the view frames its bulk");
  }
}

void choose_angles(const SceneData& scene, CameraTracks& camera) {
  if (camera.yaw || camera.pitch || camera.rotate) return;
  Warnings ignored;
  // What grows from nothing or appears later has its shape by the last frame.
  Stage stage = set_stage(scene, 0, ignored, Cuts::kNone);
  if (stage.bounds.empty() || stage.bounds.size() == Vec3(0))
    stage = set_stage(scene, scene.frames - 1, ignored, Cuts::kNone);
  std::vector<Material> materials;
  materials.reserve(scene.materials.size());
  for (const MaterialTracks& tracks : scene.materials) materials.push_back(tracks.fixed);
  // From any lower, the default lens would see the top of a cube that fills the picture as a sliver.
  const ViewAngles view =
      default_view(stage.instances, materials, {.yaw = 30, .pitch = 30},
                   scene.contents.size() == 1 && scene.objects.size() == 1 && scene.contents[0].model);
  camera.yaw = {view.yaw};
  camera.pitch = {view.pitch};
}

}  // namespace

void frame_camera(const SceneData& scene, CameraTracks& camera, Warnings& warnings) {
  const bool placed = camera.position || camera.distance || camera.matrix;
  const bool needs_height = camera.orthographic && !camera.height;
  if (camera.model_object != kNoIndex || (placed && !needs_height)) {
    if (camera.fill || camera.baseline)
      warnings.add(camera.place,
                   R"("fill" and "baseline" have no effect on a camera that is not framed automatically)");
    return;
  }
  if (camera.baseline && !camera.fill) camera.fill = 0.9 * (1 - *camera.baseline);
  warn_of_strays(scene, warnings);
  if (!placed) choose_angles(scene, camera);
  camera.is_framed = true;

  // Points are taken relative to one on the view axis, where the scene gives one.
  const bool aimed = placed || camera.look_at;
  const Track<Vec3> anchor = camera.matrix     ? Track<Vec3>{aim_camera(camera, 0).eye}
                             : camera.position ? *camera.position
                                               : camera.look_at.value_or(Track<Vec3>{Vec3(0)});
  Subject subject = gather_subject(scene, anchor);
  if (subject.points.empty()) return;
  Box bounds;
  for (const Vec3& point : subject.points) bounds.add(point);
  camera.subject_size = std::max({bounds.size().x, bounds.size().y, bounds.size().z}) + 2 * subject.padding;
  const std::size_t own_points = subject.points.size();
  if (!camera.fill) add_footprint(subject, scene, anchor);
  for (const Vec3& point : std::span(subject.points).subspan(own_points)) bounds.add(point);
  const double extent = glm::length(bounds.size()) + 2 * subject.padding;
  // A single point has no size to go by.
  const double size = extent > 1e-20 ? extent : std::max(1.0, 1e-6 * glm::length(anchor.rest + bounds.low));

  const std::vector<Camera> cameras = cameras_of(scene, camera);
  subject = affordable(std::move(subject), cameras.size());
  std::vector<Sight> sights;
  sights.reserve(cameras.size());
  for (const Camera& one : cameras)
    sights.push_back(sight_of(subject, one, scene.image, fill_of(scene, camera)));
  const bool stands_free = !aimed && sights.size() == 1;
  Fit fit;
  if (stands_free) {
    fit = fit_freely(sights[0], bounds.centre());
  } else {
    if (!aimed) fit.target = balanced_target(sights, bounds);
    fit.reach = reach_for(sights, fit.target, {0, 1, 2, 3});
  }

  if (needs_height) camera.height = {fit.reach > 1e-6 * size ? fit.reach : size};
  if (!placed) {
    const double clearance =
        std::max(camera.orthographic ? size : 0.05 * size, 1.01 * value_at(camera.near, 0, 0.0));
    fit.reach =
        std::max(camera.orthographic ? 0 : fit.reach, clearing_distance(sights, fit.target, clearance));
    if (stands_free && !camera.orthographic) centre_in_picture(fit, sights[0], subject);
    camera.distance = {fit.reach};
    if (!aimed) camera.look_at = {fit.target};
  }
  if (!camera.baseline) return;
  // The subject's points count from the anchor, so the cameras are taken with that at rest.
  CameraTracks still = camera;
  if (aimed && !camera.matrix) (camera.position ? still.position : still.look_at) = {anchor.rest};
  camera.baseline_shift = *camera.baseline - room_below(subject, cameras_of(scene, still), anchor.rest);
}

}  // namespace tessera
