#include "core/scene/framing/subject.hpp"

#include <algorithm>
#include <map>

#include "core/scene/evaluate/drawn.hpp"
#include "core/scene/evaluate/frame_sample.hpp"
#include "core/scene/evaluate/stage.hpp"
#include "core/scene/framing/hull.hpp"
#include "core/world/snapshot.hpp"

namespace tessera {
namespace {

constexpr std::size_t kPointBudget = 600'000;
constexpr int kEveryVertex = 1 << 14;

/// The finest grid at which the meshes' points keep to the budget.
int affordable_grid(const SceneData& scene, const std::vector<bool>& moving, std::size_t frames) {
  for (const int grid : {kEveryVertex, 64, 32, 16, 8, 4, 2}) {
    std::size_t total = 0;
    for (std::size_t i = 0; i < scene.objects.size() && total <= kPointBudget; ++i) {
      if (scene.objects[i].content == kNoIndex) continue;
      for (const Part& part : scene.contents[scene.objects[i].content].parts) {
        total += mesh_point_count(*part.mesh, grid) * (moving[i] ? frames : 1);
      }
    }
    if (total <= kPointBudget) return grid;
  }
  return 1;
}

}  // namespace

Subject gather_subject(const SceneData& scene, const Track<Vec3>& anchor) {
  std::vector<bool> moving = moving_objects(scene);
  if (anchor.animated()) moving.assign(moving.size(), true);
  const bool changes =
      std::find(moving.begin(), moving.end(), true) != moving.end() ||
      std::any_of(scene.materials.begin(), scene.materials.end(), [](const MaterialTracks& m) {
        return m.fixed.draw == DrawStyle::kBalls && !m.changes.empty();
      });
  const std::vector<int> frames = changes ? telling_frames(scene, affordable_frames(scene)) : std::vector{0};
  const int grid = affordable_grid(scene, moving, frames.size());

  Subject subject;
  Warnings ignored;
  std::map<std::pair<std::shared_ptr<const Mesh>, DrawStyle>, std::vector<Vec3>> outlines;
  for (const int frame : frames) {
    const Vec3 origin = anchor.at(frame);
    // Meshes that were made for one frame alone are of no further use.
    std::erase_if(outlines, [](const auto& entry) { return entry.first.first.use_count() == 1; });
    const Stage stage = set_stage(scene, frame, ignored, Cuts::kStill);
    for (const Stage::PlacedFigure& placed : stage.figures) {
      for (int i = 0; i < 8 && !placed.figure->bounds.empty(); ++i)
        subject.points.push_back(transform_point(placed.to_world, placed.figure->bounds.corner(i)) - origin);
    }
    for (const Instance& instance : stage.instances) {
      const DrawStyle style = scene.materials[instance.material].fixed.draw;
      if (instance.layer != Layer::kWorld || instance.hidden_from.camera || instance.is_decal ||
          is_scaled_away(instance, style))
        continue;
      subject.padding = std::max(subject.padding,
                                 ball_radius_in_world(instance, scene.materials[instance.material], frame));
      if (frame != 0 && !moving[instance.object]) continue;
      const auto [outline, fresh] = outlines.try_emplace({instance.mesh, style});
      if (fresh) outline->second = mesh_points(*instance.mesh, style, grid);
      for (const Vec3& point : outline->second)
        subject.points.push_back(transform_point(instance.to_world, point) - origin);
      if (subject.points.size() > 2 * kPointBudget) subject.points = enclosing_points(subject.points, 200);
    }
  }
  return subject;
}

}  // namespace tessera
