#include "core/scene/evaluate/measure.hpp"

#include <tbb/task_arena.h>

#include <algorithm>
#include <map>
#include <numeric>

#include "core/base/chunks.hpp"
#include "core/scene/evaluate/frame_sample.hpp"
#include "core/scene/evaluate/stage.hpp"

namespace tessera {
namespace {

void add_bounds(const Stage& stage, const Mat4& to_own, Box& bounds) {
  for (const Instance& instance : stage.instances) {
    if (instance.layer != Layer::kWorld) continue;
    const Mat4 placement = to_own * instance.to_world;
    const Box loose = transform_box(placement, instance.mesh->bounds);
    if (bounds.empty() || !bounds.holds(loose.low) || !bounds.holds(loose.high))
      bounds.add(exact_bounds(*instance.mesh, placement));
  }
}

/// Finds the frames to look at only once.
class Measurer {
 public:
  explicit Measurer(const SceneData& scene)
      : scene_(scene),
        moving_(moving_objects(scene)),
        frames_(telling_frames(scene, affordable_frames(scene))) {}

  Box within(std::uint32_t root) const {
    const std::uint32_t content = scene_.objects[root].content;
    const bool changes = content == kNoIndex ? any_moves(root + 1, scene_.end_of(root))
                                             : scene_.contents[content].animated() ||
                                                   scene_.contents[content].has_moving_parts;
    Box bounds;
    for (const int frame : frames(changes))
      add_bounds(set_stage_within(scene_, root, frame), Mat4(1), bounds);
    return bounds;
  }

  /// Along the axes of `figure`, or of the world if it is null.
  Box whole(const Figure* figure, Cuts cuts) const {
    Box bounds;
    Warnings ignored;
    for (const int frame : frames(any_moves(0, scene_.objects.size()))) {
      const Stage stage = set_stage(scene_, frame, ignored, cuts);
      const auto placed = std::ranges::find(stage.figures, figure, &Stage::PlacedFigure::figure);
      if (figure == nullptr) add_bounds(stage, Mat4(1), bounds);
      if (placed != stage.figures.end() && std::isnormal(glm::determinant(placed->to_world)))
        add_bounds(stage, glm::inverse(placed->to_world), bounds);
    }
    return bounds;
  }

 private:
  bool any_moves(std::size_t begin, std::size_t end) const {
    for (std::size_t i = begin; i < end; ++i) {
      if (moving_[i]) return true;
    }
    return false;
  }
  std::span<const int> frames(bool changes) const {
    return std::span(frames_).first(changes ? frames_.size() : 1);
  }

  const SceneData& scene_;
  std::vector<bool> moving_;
  std::vector<int> frames_;
};

/// Every file of a sequence is read for it, since one may hold the peak.
Vec2 range_of_values(const SceneData& scene, const Content& content) {
  std::vector<int> frames{0};
  if (content.sequence) {
    frames.resize(std::min(content.sequence->length(), scene.frames));
    std::iota(frames.begin(), frames.end(), 0);
  } else if (content.animated()) {
    frames = telling_frames(scene, affordable_frames(scene));
  }
  std::vector<Box> ranges(frames.size());
  run_jobs(frames.size(), [&](std::size_t i) {
    // Isolated, a thread holds one file at a time.
    tbb::this_task_arena::isolate([&] {
      for (const Part& part :
           frames[i] == 0 ? content.parts : content_at(content, frames[i], scene.fps).parts) {
        for (const Vertex& vertex : part.mesh->vertices) {
          if (vertex.uv.x != kNoScalar) ranges[i].add(Vec3(vertex.uv.x));
        }
      }
    });
  });
  Box range;
  for (const Box& some : ranges) range.add(some);
  return range.empty() ? Vec2(0, 1) : Vec2(range.low.x, range.high.x) + content.color_map->origin;
}

}  // namespace

Box exact_bounds(const Mesh& mesh, const Mat4& placement) {
  int zeros = 0;
  for (int i = 0; i < 9; ++i) zeros += placement[i / 3][i % 3] == 0 ? 1 : 0;
  if (zeros >= 6) return transform_box(placement, mesh.bounds);
  Box bounds;
  for (const Vertex& vertex : mesh.vertices)
    bounds.add(transform_point(placement, mesh.origin + Vec3(vertex.position)));
  return bounds;
}

Box own_bounds(const SceneData& scene, std::uint32_t object) {
  const Measurer measurer(scene);
  return object == kNoIndex ? measurer.whole(nullptr, Cuts::kNone) : measurer.within(object);
}

void settle_fits(SceneData& scene) {
  std::optional<Measurer> measurer;
  std::map<std::pair<std::uint32_t, double>, Box> by_content;
  // From the back, since a group's size depends on its children's fits.
  for (auto index = static_cast<std::uint32_t>(scene.objects.size()); index-- > 0;) {
    const SceneObject& object = scene.objects[index];
    if (!object.shaping || !object.shaping->fit) continue;
    if (!measurer) measurer.emplace(scene);
    const auto [known, fresh] = by_content.try_emplace({object.content, object.delay});
    if (fresh || object.content == kNoIndex) known->second = measurer->within(index);
    object.shaping->bounds = known->second;
  }
}

void settle_figures(SceneData& scene) {
  for (Figure& figure : scene.figures) {
    if (figure.type == ObjectType::kDimensions || figure.type == ObjectType::kInspection)
      figure.bounds = Measurer(scene).whole(&figure, Cuts::kStill);
  }
  for (const Content& content : scene.contents) {
    if (content.color_map && !content.color_map->has_range)
      content.color_map->range = {range_of_values(scene, content)};
  }
  std::map<std::string_view, Selection> selections;
  for (const SceneObject& object : scene.objects) {
    if (!object.anchor || object.anchor->name == nullptr) continue;
    const JsonValue& name = *object.anchor->name;
    const auto [known, fresh] = selections.try_emplace(name.text());
    if (fresh)
      known->second = select_in(scene, name.text(), scene.document.sources().place(name.offset).text());
    object.anchor->parts = known->second;
  }
}

}  // namespace tessera
