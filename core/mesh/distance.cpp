#include "core/mesh/distance.hpp"

#include <algorithm>
#include <atomic>
#include <bit>
#include <cmath>
#include <tuple>

#include "core/base/chunks.hpp"
#include "core/math/numbering.hpp"

namespace tessera {

// The distance to one triangle is convex, so over a polygon it is greatest at a corner. That bounds a piece's
// distance from above, and any of its points bounds it from below. A piece that the bounds do not settle is
// split along the sides of its nearest triangle, which settles two triangulations of one flat face exactly.
namespace {

/// A convex polygon.
struct Shard {
  static constexpr std::size_t kMostCorners = 10;
  std::array<Vec3, kMostCorners> corners{};
  std::size_t count = 0;

  std::span<const Vec3> outline() const { return {corners.data(), count}; }
  void add(Vec3 corner) {
    if (count < kMostCorners) corners[count++] = corner;
  }
};

Shard shard_of(const std::array<Vec3, 3>& corners) { return {{corners[0], corners[1], corners[2]}, 3}; }

/// What is known of a shard's distance.
struct Bounds {
  Vec3 centre{0};
  double radius = 0;
  /// That of the centre, or only a bound on it if the search could stop early.
  double at_centre = 0;
  bool is_exact = false;
  double upper = 0;
  Vec3 worst_corner{0};
};

/// Splits one triangle after another until each shard is settled.
class ShardSearch {
 public:
  ShardSearch(const Surface& to, const NearestTriangles& nearest) : to_(to), nearest_(nearest) {}

  /// `settles(shard, bounds)` returns whether it needs no splitting. Nor does a shard within `allowed()`.
  template <class Allowed, class Settles>
  void run(const Surface& from, std::uint32_t index, const Allowed& allowed, const Settles& settles) {
    const std::array<Vec3, 3> triangle = from.corners(index);
    // Two versions of a mesh often list their triangles in the same order.
    const std::uint32_t partner = index + shift_;
    if (partner < to_.triangles.size() && worst_corner(triangle, partner).first <= allowed()) return;
    for (stack_.assign(1, shard_of(triangle)); !stack_.empty();) {
      const Shard shard = stack_.back();
      stack_.pop_back();
      const Bounds bounds = bounds_of(shard, allowed());
      if (bounds.upper > allowed() && !settles(shard, bounds) && bounds.upper > allowed())
        split(shard, bounds);
    }
    shift_ = guess_ - index;
  }

  double distance_of(Vec3 point, double enough) const {
    return std::sqrt(nearest_.find(point, guess_, enough * enough).squared_distance);
  }

 private:
  std::pair<double, Vec3> worst_corner(std::span<const Vec3> corners, std::uint32_t triangle) const {
    const std::array<Vec3, 3> near = to_.corners(triangle);
    std::pair<double, Vec3> worst{-1, corners[0]};
    for (const Vec3& corner : corners) {
      if (const double squared = squared_distance(corner, near); squared > worst.first)
        worst = {squared, corner};
    }
    return {std::sqrt(worst.first), worst.second};
  }

  Bounds bounds_of(const Shard& shard, double allowed) {
    Bounds bounds;
    for (const Vec3& corner : shard.outline()) bounds.centre += corner;
    bounds.centre /= static_cast<double>(shard.count);
    for (const Vec3& corner : shard.outline())
      bounds.radius = std::max(bounds.radius, glm::dot(corner - bounds.centre, corner - bounds.centre));
    bounds.radius = std::sqrt(bounds.radius);
    const double enough = std::max(allowed - bounds.radius, 0.75 * allowed);
    const NearestTriangles::Found found = nearest_.find(bounds.centre, guess_, enough * enough);
    guess_ = found.triangle;
    bounds.at_centre = std::sqrt(found.squared_distance);
    bounds.upper = bounds.at_centre + bounds.radius;
    if (bounds.upper <= allowed) return bounds;
    std::tie(bounds.upper, bounds.worst_corner) = worst_corner(shard.outline(), guess_);
    bounds.is_exact = bounds.at_centre > enough;
    return bounds;
  }

  /// Stacks what lies before the plane, and returns the rest.
  Shard split_off(const Shard& shard, Vec3 point, Vec3 normal) {
    Shard front, back;
    for (std::size_t i = 0; i < shard.count; ++i) {
      const Vec3 a = shard.corners[i], b = shard.corners[(i + 1) % shard.count];
      const double from = glm::dot(a - point, normal), to = glm::dot(b - point, normal);
      if (from >= 0) front.add(a);
      if (from <= 0) back.add(a);
      if (from * to >= 0) continue;
      front.add(a + from / (from - to) * (b - a));
      back.add(front.corners[front.count - 1]);
    }
    if (front.count > 0) stack_.push_back(front);
    return back;
  }

  void split(Shard shard, const Bounds& bounds) {
    if (shard.count + 3 > Shard::kMostCorners) {
      for (std::size_t i = 2; i < shard.count; ++i)
        stack_.push_back(shard_of({shard.corners[0], shard.corners[i - 1], shard.corners[i]}));
      return;
    }
    const std::array<Vec3, 3> near = to_.corners(guess_);
    const Vec3 normal = glm::cross(near[1] - near[0], near[2] - near[0]);
    const std::size_t before = stack_.size();
    for (int k = 0; k < 3; ++k) {
      const Vec3 outwards = glm::cross(near[(k + 1) % 3] - near[k], normal);
      double low = 0, high = 0;
      for (const Vec3& corner : shard.outline()) {
        low = std::min(low, glm::dot(corner - near[k], outwards));
        high = std::max(high, glm::dot(corner - near[k], outwards));
      }
      // A cut that only shaves the shard would be made again and again.
      const double margin =
          1e-3 * (bounds.upper - bounds.at_centre) * glm::length(outwards) + 1e-6 * (high - low);
      if (low < -margin && high > margin && margin > 0) shard = split_off(shard, near[k], outwards);
    }
    if (stack_.size() == before) {
      const Vec3 farthest = std::ranges::max(
          shard.outline(), {}, [&](Vec3 corner) { return glm::distance(corner, bounds.centre); });
      shard = split_off(shard, bounds.centre, farthest - bounds.centre);
    }
    if (shard.count > 0) stack_.push_back(shard);
  }

  const Surface& to_;
  const NearestTriangles& nearest_;
  std::vector<Shard> stack_;
  std::uint32_t guess_ = 0;
  /// Modulo 2³².
  std::uint32_t shift_ = 0;
};

Numbering<6>::Key exact_key(Vec3 point) { return std::bit_cast<Numbering<6>::Key>(point + 0.0); }

Triangle in_order(Triangle corners) {
  std::ranges::sort(corners);
  return corners;
}

std::vector<std::uint32_t> triangles_not_in(const Surface& from, const Surface& to) {
  std::vector<std::uint32_t> others;
  for (std::uint32_t i = 0; i < from.triangles.size(); ++i) {
    if (i >= to.triangles.size() || from.corners(i) != to.corners(i)) others.push_back(i);
  }
  // For a few, a search is quicker than a table of all.
  if (others.size() < to.triangles.size() / 16) return others;

  Numbering<6> points(to.points.size());
  for (const Vec3& point : to.points) points.number_of(exact_key(point));
  std::vector<std::uint32_t> numbers;
  numbers.reserve(from.points.size());
  for (const Vec3& point : from.points) numbers.push_back(points.find(exact_key(point)));
  if (std::ranges::count(numbers, kNoIndex) > std::ssize(numbers) * 3 / 4) return others;
  Numbering<3> triangles(to.triangles.size());
  for (const Triangle& triangle : to.triangles) triangles.number_of(in_order(triangle));
  std::vector<std::uint32_t> own;
  for (const std::uint32_t i : others) {
    const auto [a, b, c] = from.triangles[i];
    if (triangles.find(in_order({numbers[a], numbers[b], numbers[c]})) == kNoIndex) own.push_back(i);
  }
  return own;
}

/// Below this, rounding would keep a shard from ever being settled.
double finest_for(const Surface& surface) {
  return 1e-9 * glm::length(surface.bounds.size()) + 1e-13 * glm::length(surface.bounds.centre());
}

}  // namespace

Straying::Straying(const Surface& from, const Surface& to)
    : from_(from), to_(to), own_(triangles_not_in(from, to)) {}

const NearestTriangles& Straying::nearest() const {
  return *nearest_.get([&] { return std::make_unique<NearestTriangles>(to_); });
}

/// A good start lets most triangles be settled by one short search.
double Straying::sampled_distance() const {
  double most = 0;
  for (std::size_t i = 0; i < own_.size(); i += 1 + own_.size() / 2000)
    most = std::max(most, nearest().find(from_.corners(own_[i])[i % 3], 0, most).squared_distance);
  return std::sqrt(most);
}

double Straying::distance(double least, double limit) const {
  if (own_.empty()) return 0;
  if (to_.triangles.empty()) return std::numeric_limits<double>::infinity();
  const double finest = finest_for(from_);
  // Each chunk keeps its own bound, so that the result does not depend on the threads.
  std::vector<double> found(chunk_count(own_.size()), sampled_distance());
  for_chunks(own_.size(), [&](std::size_t begin, std::size_t end) {
    double& most = found[begin / kChunkItems];
    const auto allowed = [&] {
      const double close = std::max(1.001 * most, least);
      return std::max(most <= limit ? std::min(close, std::max(limit, 1.00001 * most)) : close, finest);
    };
    ShardSearch search(to_, nearest());
    for (std::size_t i = begin; i < end; ++i) {
      search.run(from_, own_[i], allowed, [&](const Shard& /*shard*/, const Bounds& bounds) {
        // A shard that reaches far beyond its triangle says little of the distance until it is split.
        if (bounds.is_exact || bounds.upper < 4 * allowed())
          most = std::max(
              {most, bounds.is_exact ? bounds.at_centre : 0, search.distance_of(bounds.worst_corner, most)});
        return bounds.radius < finest;
      });
    }
  });
  const double most = std::ranges::max(found);
  return most > finest ? most : 0;
}

bool Straying::exceeds(double limit) const {
  if (own_.empty() || to_.triangles.empty()) return !own_.empty();
  const double finest = finest_for(from_);
  limit = std::max(limit, finest);
  std::atomic<bool> is_found = sampled_distance() > limit;
  for_chunks(own_.size(), [&](std::size_t begin, std::size_t end) {
    ShardSearch search(to_, nearest());
    for (std::size_t i = begin; i < end && !is_found; ++i) {
      search.run(
          from_, own_[i], [&] { return 1.001 * limit; },
          [&](const Shard& /*shard*/, const Bounds& bounds) {
            if (bounds.at_centre > limit ||
                (bounds.upper < 4 * limit && search.distance_of(bounds.worst_corner, limit) > limit))
              is_found = true;
            return is_found || bounds.radius < finest;
          });
    }
  });
  return is_found;
}

std::vector<std::array<Vec3, 3>> Straying::pieces_beyond(double limit, double detail) const {
  if (own_.empty() || to_.triangles.empty()) return {};
  limit = std::max(limit, finest_for(from_));
  std::vector<std::vector<std::array<Vec3, 3>>> found(chunk_count(own_.size()));
  for_chunks(own_.size(), [&](std::size_t begin, std::size_t end) {
    ShardSearch search(to_, nearest());
    bool has_area = true;
    const auto settles = [&](const Shard& shard, const Bounds& bounds) {
      // Beside an edge that both have, a face strays however near to that edge it comes.
      const auto strays = [&](Vec3 corner) {
        return search.distance_of(glm::mix(corner, bounds.centre, 0.05), limit) > limit;
      };
      const bool is_beyond = bounds.at_centre - bounds.radius > limit ||
                             (bounds.at_centre > limit &&
                              (bounds.radius < detail ||
                               (bounds.radius < 8 * detail && std::ranges::all_of(shard.outline(), strays))));
      for (std::size_t k = 2; is_beyond && k < shard.count; ++k) {
        const Vec3 a = shard.corners[0], b = shard.corners[k - 1], c = shard.corners[k];
        if (!has_area || (a != b && b != c && c != a)) found[begin / kChunkItems].push_back({a, b, c});
      }
      return is_beyond || bounds.radius < detail;
    };
    for (std::size_t i = begin; i < end; ++i) {
      has_area = !is_collapsed(from_.triangles[own_[i]]);
      // How far it lies is of no interest, and would be slow to find.
      const auto [a, b, c] = from_.corners(own_[i]);
      const Vec3 centre = (a + b + c) / 3.0;
      const double radius =
          std::max({glm::distance(a, centre), glm::distance(b, centre), glm::distance(c, centre)});
      if (!nearest().has_any_within(centre, limit + (radius < 3 * detail ? 0 : radius))) {
        found[begin / kChunkItems].push_back({a, b, c});
        continue;
      }
      search.run(
          from_, own_[i], [&] { return limit; }, settles);
    }
  });
  std::vector<std::array<Vec3, 3>> pieces;
  for (const auto& some : found) pieces.insert(pieces.end(), some.begin(), some.end());
  return pieces;
}

}  // namespace tessera
