#include "core/scene/framing/footprint.hpp"

#include <algorithm>

#include "core/math/elementary.hpp"
#include "core/scene/evaluate/frame_sample.hpp"
#include "core/scene/evaluate/ground.hpp"

namespace tessera {

void add_footprint(Subject& subject, const SceneData& scene, const Track<Vec3>& anchor) {
  // Of the subject's largest size.
  constexpr double kMargin = 0.18;
  constexpr int kDirections = 48;
  if (!scene.ground) return;
  Box heights;
  for (const int frame : telling_frames(scene, 720)) {
    if (const auto ground = ground_at(scene, frame)) heights.add({0, ground->height - anchor.at(frame).y, 0});
  }
  if (heights.empty()) return;

  Box bounds;
  for (const Vec3& point : subject.points) bounds.add(point);
  const Vec3 size = bounds.size() + 2 * subject.padding;
  const double margin = kMargin * std::max({size.x, size.y, size.z});
  std::vector<Vec3> outline;
  for (int i = 0; i < kDirections; ++i) {
    const double angle = 360.0 * i / kDirections;
    const Vec3 outwards{exact::cos_degrees(angle), 0, exact::sin_degrees(angle)};
    const Vec3 edge = margin * outwards + std::ranges::max(subject.points, {}, [&](Vec3 point) {
                        return glm::dot(point, outwards);
                      });
    for (const double y : {heights.low.y, heights.high.y}) outline.emplace_back(edge.x, y, edge.z);
  }
  subject.points.insert(subject.points.end(), outline.begin(), outline.end());
}

}  // namespace tessera
