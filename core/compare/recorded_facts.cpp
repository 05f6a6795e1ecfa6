#include "core/compare/recorded_facts.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <istream>
#include <set>

#include "core/compare/model_change.hpp"
#include "core/math/elementary.hpp"
#include "core/math/numbering.hpp"
#include "core/mesh/bodies.hpp"
#include "core/model/model.hpp"

namespace tessera {
namespace {

constexpr std::size_t kMostRecordedNames = 1000;

/// How far each point may be off.
struct Slack {
  double distance;
  /// Another mesher makes other edges.
  bool counts_edges;
};

/// The changes that moving each point by the slack does not explain.
std::vector<std::string> changes_of(const Facts& stored, const Facts& now, Slack slack) {
  std::vector<std::string> changes;
  const auto note = [&](std::string_view what, auto before, auto after, double allowed) {
    if (std::abs(static_cast<double>(after - before)) > allowed)
      changes.push_back(fmt::format("{} from {:.7g} to {:.7g}", what, static_cast<double>(before),
                                    static_cast<double>(after)));
  };
  const double size = glm::length(now.bounds.empty() ? Vec3(0) : now.bounds.size());
  note("volume", stored.volume, now.volume, slack.distance * now.area / 2);
  note("area", stored.area, now.area,
       4 * slack.distance * (std::sqrt(now.area * static_cast<double>(now.shells)) + size));
  note("shells", stored.shells, now.shells, 0);
  if (slack.counts_edges || stored.is_closed != now.is_closed) {
    note("open edges", stored.open_edges, now.open_edges, 0);
    note("non-manifold edges", stored.non_manifold_edges, now.non_manifold_edges, 0);
    note("flipped faces", stored.flipped_faces, now.flipped_faces, 0);
  }
  if (stored.inside_out != now.inside_out)
    changes.emplace_back(now.inside_out ? "now inside out" : "no longer inside out");
  const Mat3 step = now.spread - stored.spread;
  const bool has_moved =
      glm::distance(stored.centroid, now.centroid) > slack.distance ||
      std::max({glm::length(step[0]), glm::length(step[1]), glm::length(step[2])}) > slack.distance * size;
  if (changes.empty() && has_moved) changes.emplace_back("some faces have moved");
  return changes;
}

/// Each wave is about as long as `size`, so no sum changes by more than 30 times any reach does, over `size`.
Vec4 sum_shell_places(std::span<const Instance> instances, SolidCache& solids, const Facts& whole) {
  constexpr Vec3 kWays[] = {{0.8, 0.5, 0.33},   {-0.31, 0.9, 0.3},   {0.42, -0.25, 0.87},
                            {0.7, -0.68, -0.2}, {-0.6, -0.45, 0.66}, {0.13, 0.62, -0.77}};
  const double size = std::max(glm::length(whole.bounds.size()), 1e-200);
  std::vector<Body> bodies = bodies_of_parts(instances);
  solids.add_solids(bodies);
  Vec4 sums(0);
  for (const Body& body : solids.with_open_parts_joined(std::move(bodies), instances)) {
    const Solid& solid = *body.solid;
    std::vector<std::array<double, std::size(kWays)>> reaches(solid.shells.list.size(),
                                                              {-9, -9, -9, -9, -9, -9});
    std::vector<bool> is_seen(solid.surface.points.size());
    for (std::size_t triangle = 0; triangle < solid.surface.triangles.size(); ++triangle) {
      const std::uint32_t shell = solid.shells.shell_of[triangle];
      for (const std::uint32_t corner : solid.surface.triangles[triangle]) {
        if (shell == kNoIndex || (is_seen[corner] && reaches.size() == 1)) continue;
        is_seen[corner] = true;
        const Vec3 point =
            (transform_point(body.solid_to_world, solid.surface.points[corner]) - whole.bounds.centre()) /
            size;
        for (std::size_t k = 0; k < std::size(kWays); ++k)
          reaches[shell][k] = std::max(reaches[shell][k], glm::dot(kWays[k], point));
      }
    }
    for (const auto& reach : reaches) {
      for (int wave = 0; wave < 4; ++wave) {
        for (std::size_t k = 0; k < reach.size(); ++k)
          sums[wave] += exact::sin_degrees((200 + 29 * wave) * reach[k] +
                                           97.0 * static_cast<double>((k + 1) * (wave + 1)));
      }
    }
  }
  return sums;
}

}  // namespace

std::optional<RecordedFacts> facts_to_record(const Scene& scene) {
  const std::vector<std::shared_ptr<const Model>> models = scene.models();
  if (models.empty()) return {};
  RecordedFacts recorded;
  for (const auto& model : models) {
    std::vector<Instance> instances;
    for (const ModelPart& part : model->rest.parts)
      instances.push_back({.mesh = part.mesh, .to_world = part.to_model, .part = part.label});
    SolidCache solids;
    const Survey found = survey(instances, solids);
    if (found.whole.shells > 0) recorded.shell_places += sum_shell_places(instances, solids, found.whole);
    recorded.whole.add(found.whole);
    for (const auto& [label, facts] : found.parts) {
      auto& [count, sum] = recorded.parts[model->names[model->labels[label]].name];
      ++count;
      sum.add(facts);
    }
    if (recorded.meshers.find(model->mesher) == std::string::npos) recorded.meshers += model->mesher;
    recorded.tolerance = std::max(recorded.tolerance, model->tolerance);
  }
  if (recorded.parts.size() > kMostRecordedNames) recorded.parts.clear();
  return recorded;
}

std::string facts_as_text(const Facts& facts) {
  const Mat3& spread = facts.spread;
  return fmt::format("{} {} {} {} {} {} {:d} {:d} {} {} {} {} {} {} {} {} {}", facts.volume, facts.area,
                     facts.shells, facts.open_edges, facts.non_manifold_edges, facts.flipped_faces,
                     facts.inside_out, facts.is_closed, facts.centroid.x, facts.centroid.y, facts.centroid.z,
                     spread[0].x, spread[1].y, spread[2].z, spread[0].y, spread[0].z, spread[1].z);
}

std::optional<Facts> read_facts(std::istream& text) {
  Facts facts;
  Mat3& spread = facts.spread;
  text >> facts.volume >> facts.area >> facts.shells >> facts.open_edges >> facts.non_manifold_edges >>
      facts.flipped_faces >> facts.inside_out >> facts.is_closed >> facts.centroid.x >> facts.centroid.y >>
      facts.centroid.z >> spread[0].x >> spread[1].y >> spread[2].z >> spread[0].y >> spread[0].z >>
      spread[1].z;
  spread[1].x = spread[0].y;
  spread[2].x = spread[0].z;
  spread[2].y = spread[1].z;
  const bool are_counts =
      std::min({facts.shells, facts.open_edges, facts.non_manifold_edges, facts.flipped_faces}) >= 0;
  return text && are_counts ? std::optional(facts) : std::nullopt;
}

std::string describe_change(const RecordedFacts& stored, const RecordedFacts& now) {
  const bool has_same_mesher = stored.meshers == now.meshers;
  // Within the digits that a model keeps when it is exported as text.
  const double rounding = now.whole.bounds.empty() ? 0 : 1e-5 * glm::length(now.whole.bounds.size());
  const Slack slack{rounding + (has_same_mesher ? 0 : stored.tolerance + now.tolerance), has_same_mesher};
  std::vector<std::string> changes = changes_of(stored.whole, now.whole, slack);
  // The errors of rounding mostly cancel.
  const double allowed =
      rounding > 0 ? 30e-5 * slack.distance / rounding * std::sqrt(static_cast<double>(now.whole.shells)) : 1;
  if (changes.empty() && glm::length(now.shell_places - stored.shell_places) > allowed)
    changes.emplace_back("some shells have moved or turned");
  ModelChange parts;
  for (const auto& [name, before] : stored.parts) {
    const auto after = now.parts.find(name);
    const std::int64_t count = after != now.parts.end() ? after->second.first : 0;
    if (count < before.first && !now.parts.empty())
      parts.parts_removed.resize(parts.parts_removed.size() + before.first - count, name);
    if (count == before.first && !changes_of(before.second, after->second.second, slack).empty())
      parts.parts_changed.push_back(name);
  }
  for (const auto& [name, after] : now.parts) {
    const auto before = stored.parts.find(name);
    const std::int64_t count = before != stored.parts.end() ? before->second.first : 0;
    if (count < after.first && !stored.parts.empty())
      parts.parts_added.resize(parts.parts_added.size() + after.first - count, name);
  }
  // New names alone are no change of shape.
  if (changes.empty() && parts.parts_changed.empty()) return "";
  std::string text = changes.empty() ? "the geometry changed"
                                     : fmt::format("the geometry changed: {}", fmt::join(changes, ", "));
  for (const std::string& list :
       stored.parts.size() > 1 || now.parts.size() > 1 ? describe_parts(parts) : std::vector<std::string>())
    text += "; " + list;
  return has_same_mesher || stored.meshers.empty() || now.meshers.empty()
             ? text
             : fmt::format("{}; it was meshed by {}, and is now by {}", text, stored.meshers, now.meshers);
}

}  // namespace tessera
