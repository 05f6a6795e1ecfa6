#include "core/scene/read/parts.hpp"

#include <algorithm>
#include <utility>

#include "core/base/text.hpp"
#include "core/model/selector.hpp"
#include "core/scene/evaluate/measure.hpp"
#include "core/scene/read/values.hpp"

namespace tessera {
namespace {

/// For each name, its changes from the strongest to the weakest: exact ones, then globs from the last.
std::vector<std::vector<const PartChange*>> changes_by_name(std::span<const PartChange> changes,
                                                            const Model& model) {
  std::vector<std::vector<const PartChange*>> by_name(model.names.size());
  for (const bool takes_globs : {true, false}) {
    for (const PartChange& change : changes) {
      const Selector selector(change.name);
      const Selector::Matches matches = selector.parts_of(model);
      if (matches.is_glob != takes_globs) continue;
      if (matches.empty())
        change.node.fail("the model has no part " + in_quotes(change.name),
                         selector.hint(part_names_of(model), model.labels.size()));
      for (const std::size_t name : matches.names) by_name[name].insert(by_name[name].begin(), &change);
    }
  }
  return by_name;
}

template <class Value>
Track<Value> strongest(std::span<const PartChange* const> changes,
                       std::optional<Track<Value>> PartChange::*key, Value usual) {
  const auto found =
      std::ranges::find_if(changes, [&](const PartChange* change) { return (change->*key).has_value(); });
  return found != changes.end() ? *((*found)->*key) : Track<Value>{usual};
}

/// A glob that fits both a node and one within it is meant for the inner one, which would otherwise move
/// twice.
void leave_to_inner_names(std::vector<std::vector<const PartChange*>>& movers, NearestNames& nearest,
                          const Model& model) {
  const auto all = movers;
  for (std::size_t name = 0; name < all.size(); ++name) {
    if (all[name].empty()) continue;
    for (auto at = nearest.from(model.names[name].parent); at; at = nearest.from(model.names[*at].parent))
      std::erase_if(movers[*at],
                    [&](const PartChange* change) { return std::ranges::count(all[name], change) > 0; });
  }
}

}  // namespace

std::vector<PartChange> read_part_changes(const Node& parts, MaterialReader& materials) {
  std::vector<PartChange> changes;
  for (const auto& [name, node] : parts.entries()) {
    const Fields keys(node, sections::kPart);
    PartChange& change = changes.emplace_back(PartChange{name, node});
    change.position = read_optional_track(keys["position"], Vec3(0));
    change.rotate = read_optional_track(keys["rotate"], Vec3(0));
    change.opacity = read_optional_track(keys["opacity"], 1.0);
    if (keys["scale"]) change.scale = read_track(keys["scale"], Vec3(1), {Layout::kFactors, 3});
    if (keys["visible"]) change.visible = read_track(keys["visible"], 1.0, {Layout::kSwitch});
    if (keys["material"]) change.material = materials.read(keys["material"]);
  }
  return changes;
}

void style_parts(std::span<const PartChange> changes, MaterialReader& materials, Content& content) {
  const Model& model = *content.model;
  const auto by_name = changes_by_name(changes, model);
  std::vector<bool> is_changed;
  is_changed.reserve(by_name.size());
  for (const auto& own : by_name) is_changed.push_back(!own.empty());
  NearestNames nearest(model, std::move(is_changed));
  auto movers = by_name;
  leave_to_inner_names(movers, nearest, model);

  Box whole;
  std::vector<Box> label_bounds(model.labels.size()), name_bounds(model.names.size());
  for (const ModelPart& part : model.rest.parts) {
    if (content.draws_lines || !part.mesh->triangles.empty())
      label_bounds[part.label].add(exact_bounds(*part.mesh, part.to_model));
  }
  for (std::size_t label = 0; label < model.labels.size(); ++label) {
    whole.add(label_bounds[label]);
    for (auto at = nearest.from(model.labels[label]); at; at = nearest.from(model.names[*at].parent))
      name_bounds[*at].add(label_bounds[label]);
  }

  std::vector<std::shared_ptr<const PlacementTracks>> placements(model.names.size());
  for (std::size_t name = 0; name < model.names.size(); ++name) {
    if (name_bounds[name].empty()) continue;
    placements[name] = std::make_shared<const PlacementTracks>(
        PlacementTracks{.position = strongest<Vec3>(movers[name], &PartChange::position, Vec3(0)),
                        .rotate = strongest<Vec3>(movers[name], &PartChange::rotate, Vec3(0)),
                        .scale = strongest<Vec3>(movers[name], &PartChange::scale, Vec3(1)),
                        .pivot = {name_bounds[name].centre()},
                        .visible = strongest<double>(by_name[name], &PartChange::visible, 1),
                        .opacity = strongest<double>(movers[name], &PartChange::opacity, 1)});
    content.has_moving_parts |= placements[name]->animated();
  }
  for (std::size_t label = 0; label < model.labels.size(); ++label) {
    PartStyle& style = content.styles.emplace_back();
    if (!label_bounds[label].empty()) style.offset = label_bounds[label].centre() - whole.centre();
    for (auto at = nearest.from(model.labels[label]); at; at = nearest.from(model.names[*at].parent)) {
      if (placements[*at]) style.placements.push_back(placements[*at]);
      for (const PartChange* change : by_name[*at]) {
        if (style.material == kNoIndex && change->material != kNoIndex)
          style.material = materials.use(change->material);
      }
    }
  }
}

std::vector<std::vector<const MaterialChange*>> match_material_changes(
    std::span<const MaterialChange> changes, const Model& model) {
  const std::vector<std::string_view> names = material_names_of(model);
  std::vector<std::vector<const MaterialChange*>> by_mesh(model.rest.parts.size());
  // Globs are the weakest, and a part's number the strongest.
  for (const int rank : {0, 1, 2}) {
    for (const MaterialChange& change : changes) {
      const Selector selector(change.name);
      const Selector::Matches matches = selector.among(names, model.labels.size());
      if ((matches.is_glob ? 0 : matches.part ? 2 : 1) != rank) continue;
      if (matches.empty())
        change.node.fail("the model has no material " + in_quotes(change.name),
                         selector.hint(names, model.labels.size()));
      for (std::size_t i = 0; i < by_mesh.size(); ++i) {
        const ModelPart& part = model.rest.parts[i];
        if (matches.part == part.label + 1 ||
            std::ranges::binary_search(matches.names, part.material.value_or(model.materials.size())))
          by_mesh[i].push_back(&change);
      }
    }
  }
  return by_mesh;
}

}  // namespace tessera
