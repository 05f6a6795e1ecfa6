#include "core/compare/models.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <tbb/parallel_invoke.h>

#include <algorithm>
#include <map>

#include "core/base/chunks.hpp"
#include "core/base/sources.hpp"
#include "core/base/system/path_text.hpp"
#include "core/compare/change_picture.hpp"
#include "core/image/codecs.hpp"
#include "core/mesh/bodies.hpp"
#include "core/mesh/distance.hpp"
#include "core/model/model.hpp"
#include "core/model/selector.hpp"
#include "core/scene/evaluate/measure.hpp"
#include "core/scene/options/options.hpp"
#include "core/scene/options/section_option.hpp"
#include "core/scene/options/view_options.hpp"
#include "core/scene/read/file_cache.hpp"
#include "core/scene/scene.hpp"

namespace tessera {
namespace {

/// One of the two models.
struct Version {
  std::shared_ptr<Sources> sources = std::make_shared<Sources>();
  std::optional<Scene> scene;
  std::vector<Instance> instances;
  std::vector<std::string> names;
  std::vector<Body> parts;
  Surface surface;
  Survey facts;

  void load(const std::filesystem::path& file, LoadOptions options, Warnings& warnings) {
    options.up = "y";
    if (!options.size) options.size = "1280x960";
    scene = Scene::load(file, options, warnings, sources);
  }

  void measure() {
    instances = scene->shapes();
    names = scene->part_names();
    parts = bodies_of_parts(instances);
    std::vector<Faces> all;
    all.reserve(instances.size());
    for (const Instance& instance : instances) all.push_back({instance.mesh, instance.to_world});
    tbb::parallel_invoke([&] { surface = weld(all, true); }, [&] { facts = survey(instances); });
  }

  const std::string& name_of(const Body& part) const { return names[part.parts[0] - 1]; }
  Box bounds_of(const Body& part) const { return facts.parts.at(part.parts[0]).bounds; }
};

using PartPair = std::pair<const Body*, const Body*>;

/// Among parts of one name, those that lie in the same place are paired first, and then the nearest.
void pair_up(std::vector<const Body*> olds, std::vector<const Body*> news,
             const std::array<Version, 2>& versions, double allowed, std::vector<PartPair>& pairs) {
  const auto centre_x = [&](const Body* part) { return versions[1].bounds_of(*part).centre().x; };
  const auto gap = [&](const Body* before, const Body* after) {
    const Box a = versions[0].bounds_of(*before), b = versions[1].bounds_of(*after);
    return std::max(glm::distance(a.low, b.low), glm::distance(a.high, b.high));
  };
  std::ranges::stable_sort(news, {}, centre_x);
  std::vector<bool> is_taken(news.size());
  const auto pairs_within = [&](const Body* before, double reach) {
    constexpr std::size_t kMostTried = 2000;
    const double x = versions[0].bounds_of(*before).centre().x;
    std::size_t best = news.size(), tried = 0;
    for (std::size_t i = std::ranges::lower_bound(news, x - reach, {}, centre_x) - news.begin();
         i < news.size() && centre_x(news[i]) <= x + reach && tried < kMostTried; ++i) {
      if (is_taken[i]) continue;
      ++tried;
      if (gap(before, news[i]) <= reach &&
          (best == news.size() || gap(before, news[i]) < gap(before, news[best])))
        best = i;
    }
    if (best == news.size()) return false;
    is_taken[best] = true;
    pairs.emplace_back(before, news[best]);
    return true;
  };
  std::erase_if(olds, [&](const Body* before) { return pairs_within(before, 2 * allowed); });
  for (const Body* before : olds) {
    if (!pairs_within(before, std::numeric_limits<double>::infinity())) pairs.emplace_back(before, nullptr);
  }
  for (std::size_t i = 0; i < news.size(); ++i) {
    if (!is_taken[i]) pairs.emplace_back(nullptr, news[i]);
  }
}

void compare_parts(const std::array<Version, 2>& versions, ModelChange& change) {
  // A lone part is often named after its file.
  if (versions[0].parts.size() == 1 && versions[1].parts.size() == 1) {
    if (change.max_distance > change.allowed_distance)
      change.parts_changed = {versions[1].name_of(versions[1].parts[0])};
    return;
  }
  std::map<std::string, std::array<std::vector<const Body*>, 2>> by_name;
  for (const int side : {0, 1}) {
    for (const Body& part : versions[side].parts)
      by_name[versions[side].name_of(part)][side].push_back(&part);
  }
  std::vector<PartPair> pairs;
  for (auto& [name, parts] : by_name)
    pair_up(std::move(parts[0]), std::move(parts[1]), versions, change.allowed_distance, pairs);
  std::vector<char> differs(pairs.size());
  run_jobs(pairs.size(), [&](std::size_t i) {
    if (pairs[i].first == nullptr || pairs[i].second == nullptr) return;
    const Surface before = weld(pairs[i].first->faces, true), after = weld(pairs[i].second->faces, true);
    differs[i] = static_cast<char>(Straying(before, after).exceeds(change.allowed_distance) ||
                                   Straying(after, before).exceeds(change.allowed_distance));
  });
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    const auto [before, after] = pairs[i];
    if (before == nullptr) change.parts_added.push_back(versions[1].name_of(*after));
    if (after == nullptr) change.parts_removed.push_back(versions[0].name_of(*before));
    if (differs[i] != 0) change.parts_changed.push_back(versions[0].name_of(*before));
  }
}

/// What exactly fills a cavity can come or go with no change of any surface.
bool has_lost_or_gained_solid(const ModelChange& change, const Facts& before, const Facts& after) {
  return before.is_closed && after.is_closed &&
         std::abs(after.volume - before.volume) >
             change.allowed_distance * std::max(before.area, after.area) + 1e-6 * before.volume;
}

/// One plane cuts both, and a part that only one of them has can be hidden.
std::array<LoadOptions, 2> options_for_both(const std::array<std::filesystem::path, 2>& files,
                                            const LoadOptions& shared) {
  std::array<LoadOptions, 2> options{shared, shared};
  const SectionPlace section = shared.section ? parse_section(*shared.section) : SectionPlace();
  if (shared.hide.empty() && !section.is_share) return options;
  const LoadOptions whole{.explode = shared.explode,
                          .tolerance_mm = shared.tolerance_mm,
                          .up = "y",
                          .asset_root = shared.asset_root,
                          .cache = std::make_shared<FileCache>()};
  Warnings ignored;
  const std::array scenes{Scene::load(files[0], whole, ignored), Scene::load(files[1], whole, ignored)};
  Box bounds;
  for (const Instance& instance : scenes[1].shapes())
    bounds.add(exact_bounds(*instance.mesh, instance.to_world));
  for (const int side : {0, 1}) {
    const auto has = [&](int which, const std::string& name) {
      return !Selector(name).parts_of(*scenes[which].models()[0]).empty();
    };
    std::erase_if(options[side].hide,
                  [&](const std::string& name) { return !has(side, name) && has(1 - side, name); });
    options[side].cache = whole.cache;
    if (section.is_share)
      options[side].section =
          fmt::format("{}{}={}", section.normal[section.axis] < 0 ? "-" : "", "xyz"[section.axis],
                      bounds.low[section.axis] + section.place * bounds.size()[section.axis]);
  }
  return options;
}

ViewAngles angles_for(const LoadOptions& options) {
  const std::vector<std::string> views = view_names(options);
  if (views.size() > 1 || (!views.empty() && views[0].starts_with("random")))
    throw Error(as_typed("--view", *options.view), "the difference is drawn from one side");
  if (views.empty()) return {options.yaw.value_or(35), options.pitch.value_or(28)};
  return std::ranges::find(kViews, views[0], &NamedView::word)->value;
}

}  // namespace

Outcome compare_models(const ModelComparison& request, const CompareSettings& settings) {
  if (settings.difference) required_image_format(*settings.difference);
  const ViewAngles angles = angles_for(request.load);
  const std::array files{request.old_file, request.new_file};
  std::array<Version, 2> versions;
  Warnings warnings(request.on_warning);
  const std::array<LoadOptions, 2> options = options_for_both(files, request.load);
  run_jobs(2, [&](std::size_t side) { versions[side].load(files[side], options[side], warnings); });
  OutputCheck check;
  for (const Version& version : versions) check.protect(*version.sources);
  check_results(settings, {}, check);
  if (settings.difference) check.admit(*settings.difference);
  run_jobs(2, [&](std::size_t side) { versions[side].measure(); });
  const auto& [before, after] = versions;
  for (const int side : {0, 1}) {
    if (versions[side].surface.triangles.empty())
      throw Error(path_text(files[side]), "nothing is left of the model to compare");
  }

  ModelChange change{.old_volume = before.facts.whole.volume,
                     .new_volume = after.facts.whole.volume,
                     .unit = after.scene->unit() ? after.scene->unit() : before.scene->unit()};
  if (before.scene->unit() && before.scene->unit() != change.unit) {
    warnings.add(
        path_text(request.new_file),
        fmt::format("its lengths are in {}, and the old model's in {}; --unit converts both",
                    word_for(*change.unit, kUnitWords), word_for(*before.scene->unit(), kUnitWords)));
    change.unit.reset();
  }
  const double size =
      std::max(glm::length(before.surface.bounds.size()), glm::length(after.surface.bounds.size()));
  change.allowed_distance = request.distance.value_or(
      1e-5 * size + std::max(before.scene->meshing_tolerance(), after.scene->meshing_tolerance()));
  std::array<std::optional<Straying>, 2> strayings;
  std::array<double, 2> distances{};
  run_jobs(2, [&](std::size_t side) {
    const Straying& straying = strayings[side].emplace(versions[side].surface, versions[1 - side].surface);
    distances[side] =
        straying.distance(std::min(change.allowed_distance, 1e-5 * size) / 4, change.allowed_distance);
  });
  change.max_distance = std::max(distances[0], distances[1]);
  compare_parts(versions, change);

  const bool differs = change.max_distance > change.allowed_distance ||
                       has_lost_or_gained_solid(change, before.facts.whole, after.facts.whole);
  Outcome outcome{
      .name = path_text(request.new_file),
      .verdict = differs                   ? Verdict::kDifferent
                 : change.max_distance > 0 ? Verdict::kTolerated
                                           : Verdict::kSame,
      .model = change,
      .message = fmt::format("From {} to {}", path_text(request.old_file), path_text(request.new_file))};
  if (const auto faults = after.facts.whole.faults();
      faults != before.facts.whole.faults() && !faults.empty())
    outcome.remark = fmt::format("the new model is not a sound solid: {}", fmt::join(faults, ", "));
  if (!settings.difference && !settings.report) return outcome;

  Box bounds = before.surface.bounds;
  bounds.add(after.surface.bounds);
  const ChangeView view(bounds, angles, is_z_up(*after.scene->models().front(), request.load),
                        after.scene->image(), request.load.simd);
  const Image picture = view.draw_change(
      after.instances,
      changed_faces(before.surface, after.surface, *strayings[0], *strayings[1], change.allowed_distance));
  if (settings.difference) write_image(*settings.difference, picture);
  if (settings.report) {
    const Image expected = view.draw(before.instances), actual = view.draw(after.instances);
    settings.report->add_pictures(outcome, &expected, &actual, &picture);
  }
  return outcome;
}

}  // namespace tessera
