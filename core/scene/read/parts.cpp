#include "core/scene/read/parts.hpp"

#include <set>

#include "core/base/suggest.hpp"
#include "core/base/text.hpp"
#include "core/scene/read/values.hpp"

namespace tessera {

std::vector<PartChange> read_part_changes(const Node& parts, MaterialReader& materials) {
  std::vector<PartChange> changes;
  for (const auto& [name, node] : parts.entries()) {
    const Fields keys(node, sections::kPart);
    PartChange& change = changes.emplace_back(PartChange{name, node});
    if (keys["visible"]) change.visible = read_track(keys["visible"], 1.0, {Layout::kSwitch});
    if (keys["material"]) change.material = materials.read(keys["material"]);
  }
  return changes;
}

void style_parts(std::span<const PartChange> changes, MaterialReader& materials, Content& content) {
  const Model& model = *content.model;
  std::set<std::string_view> known;
  for (const PartName& part : model.names) known.insert(part.name);
  std::map<std::string_view, const PartChange*> by_name;
  for (const PartChange& change : changes) {
    by_name[change.name] = &change;
    if (!known.contains(change.name))
      change.node.fail("the model has no part " + in_quotes(change.name),
                       suggest(change.name, part_names_of(model)));
    content.has_blinking_parts |= change.visible && change.visible->animated();
  }
  // For each name, the nearest around it that is changed, itself included. Found once, since trees may be
  // deep.
  std::vector<std::optional<std::optional<std::size_t>>> nearest(model.names.size());
  const auto nearest_changed = [&](std::optional<std::size_t> at) {
    std::vector<std::size_t> passed;
    for (; at && !nearest[*at] && !by_name.contains(model.names[*at].name); at = model.names[*at].parent)
      passed.push_back(*at);
    if (at) at = nearest[*at].value_or(at);
    for (const std::size_t index : passed) nearest[index].emplace(at);
    return at;
  };
  for (const std::size_t name : model.labels) {
    PartStyle& style = content.styles.emplace_back();
    for (auto at = nearest_changed(name); at; at = nearest_changed(model.names[*at].parent)) {
      const PartChange& change = *by_name[model.names[*at].name];
      if (change.visible) style.visible.push_back(*change.visible);
      if (style.material == kNoIndex && change.material != kNoIndex)
        style.material = materials.use(change.material);
    }
  }
}

std::vector<std::string_view> part_names_of(const Model& model) {
  constexpr std::size_t kMostCompared = 1000;
  std::set<std::string_view> names;
  for (std::size_t i = 0; i < model.names.size() && names.size() < kMostCompared; ++i) {
    if (!model.names[i].name.empty()) names.insert(model.names[i].name);
  }
  return {names.begin(), names.end()};
}

}  // namespace tessera
