#include "core/math/ear_clipping.hpp"

#include <algorithm>
#include <tuple>
#include <utility>
#include <vector>

namespace tessera {
namespace {

using Ear = std::array<Vec2, 3>;

struct Rectangle {
  Vec2 low;
  Vec2 high;
};

/// Touching counts. A point is a rectangle of no size.
bool ear_meets(const Ear& ear, const Rectangle& area) {
  const Vec2 low = glm::min(ear[0], glm::min(ear[1], ear[2]));
  const Vec2 high = glm::max(ear[0], glm::max(ear[1], ear[2]));
  if (area.high.x < low.x || area.high.y < low.y || area.low.x > high.x || area.low.y > high.y) return false;
  for (std::size_t i = 0; i < 3; ++i) {
    const Vec2 edge = ear[(i + 1) % 3] - ear[i];
    const Vec2 deepest{edge.y > 0 ? area.low.x : area.high.x, edge.x > 0 ? area.high.y : area.low.y};
    if (cross(edge, deepest - ear[i]) < 0) return false;
  }
  return true;
}

class EarClipper {
 public:
  explicit EarClipper(std::span<const Vec2> outline)
      : outline_(outline), ring_(outline.size()), steps_left_(kStepsPerCorner * std::ssize(outline)) {
    const auto count = static_cast<std::uint32_t>(outline.size());
    for (std::uint32_t i = 0; i < count; ++i) ring_[i] = {(i + count - 1) % count, (i + 1) % count};
    for (std::uint32_t i = 0; i < count; ++i) {
      if (turn_at(i) <= 0) dents_.push_back({i});
    }
    build_tree(dents_);
  }

  void run(std::span<CornerTriple> triangles) {
    std::size_t made = 0;
    std::uint32_t survivor = 0;
    std::vector<std::uint32_t> round;
    std::vector<std::uint32_t> changed;
    while (made < triangles.size()) {
      const bool whole_ring = round.empty();
      for (std::uint32_t i = 0; whole_ring && i < outline_.size() - made; ++i) {
        round.push_back(survivor = ring_[survivor].next);
        --steps_left_;
      }
      // A corner whose neighbour is cut waits for the next round, which keeps the triangles from fanning out.
      for (const std::uint32_t corner : round) ring_[corner].waits = false;
      for (const std::uint32_t corner : round) {
        Link& link = ring_[corner];
        if (link.cut || link.waits || made == triangles.size() || !is_ear(corner)) continue;
        triangles[made++] = {link.previous, corner, link.next};
        link.cut = true;
        ring_[link.previous].next = survivor = link.next;
        ring_[link.next].previous = link.previous;
        for (const std::uint32_t neighbour : {link.previous, link.next}) {
          if (!std::exchange(ring_[neighbour].waits, true)) changed.push_back(neighbour);
        }
      }
      if (whole_ring && changed.empty()) steps_left_ = 0;
      round = std::exchange(changed, {});
    }
  }

 private:
  /// Far more than a simple outline needs. When the steps run out or no ear is left, the outline crosses
  /// itself and any corner will do.
  static constexpr std::int64_t kStepsPerCorner = 4000;

  struct Link {
    std::uint32_t previous = 0;
    std::uint32_t next = 0;
    bool cut = false;
    bool waits = false;
  };

  /// A corner that is not convex: only these can spoil an ear. They form a k-d tree, in which the middle one
  /// of a range has the bounds of that range.
  struct Dent {
    std::uint32_t corner = 0;
    Rectangle bounds{};
  };

  Ear ear_at(std::uint32_t corner) const {
    return {outline_[ring_[corner].previous], outline_[corner], outline_[ring_[corner].next]};
  }

  double turn_at(std::uint32_t corner) const {
    const Ear ear = ear_at(corner);
    return cross(ear[1] - ear[0], ear[2] - ear[1]);
  }

  void build_tree(std::span<Dent> dents) {
    if (dents.empty()) return;
    Rectangle bounds{outline_[dents[0].corner], outline_[dents[0].corner]};
    for (const Dent& dent : dents) {
      bounds = {glm::min(bounds.low, outline_[dent.corner]), glm::max(bounds.high, outline_[dent.corner])};
    }
    const int axis = bounds.high.x - bounds.low.x > bounds.high.y - bounds.low.y ? 0 : 1;
    const std::size_t middle = dents.size() / 2;
    std::nth_element(dents.begin(), dents.begin() + middle, dents.end(), [&](const Dent& a, const Dent& b) {
      return std::tie(outline_[a.corner][axis], a.corner) < std::tie(outline_[b.corner][axis], b.corner);
    });
    dents[middle].bounds = bounds;
    build_tree(dents.first(middle));
    build_tree(dents.subspan(middle + 1));
  }

  bool holds_a_dent(const Ear& ear, std::span<const Dent> dents) {
    if (dents.empty()) return false;
    --steps_left_;
    const std::size_t middle = dents.size() / 2;
    if (!ear_meets(ear, dents[middle].bounds)) return false;
    const std::uint32_t corner = dents[middle].corner;
    const Vec2 point = outline_[corner];
    const bool shared = point == ear[0] || point == ear[1] || point == ear[2];
    if (!shared && !ring_[corner].cut && ear_meets(ear, {point, point})) return true;
    return holds_a_dent(ear, dents.first(middle)) || holds_a_dent(ear, dents.subspan(middle + 1));
  }

  bool is_ear(std::uint32_t corner) {
    if (steps_left_ <= 0) return true;
    const Ear ear = ear_at(corner);
    const double turn = turn_at(corner);
    // A repeated corner or the tip of a spike goes at once. A straight corner stays, for a neighbouring face
    // may have a corner there too.
    if (turn == 0) return glm::dot(ear[1] - ear[0], ear[2] - ear[1]) <= 0;
    return turn > 0 && !holds_a_dent(ear, dents_);
  }

  std::span<const Vec2> outline_;
  std::vector<Link> ring_;
  std::vector<Dent> dents_;
  std::int64_t steps_left_;
};

}  // namespace

void clip_ears(std::span<const Vec2> outline, std::span<CornerTriple> triangles) {
  EarClipper(outline).run(triangles);
}

}  // namespace tessera
