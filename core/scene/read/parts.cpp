#include "core/scene/read/parts.hpp"

#include "core/base/text.hpp"
#include "core/model/selector.hpp"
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
  // For each name, its changes from the weakest to the strongest: globs in their order, then the others.
  std::vector<std::vector<const PartChange*>> by_name(model.names.size());
  std::vector<bool> is_changed(model.names.size());
  for (const bool takes_globs : {true, false}) {
    for (const PartChange& change : changes) {
      const Selector selector(change.name);
      const Selector::Matches matches = selector.parts_of(model);
      if (matches.is_glob != takes_globs) continue;
      if (matches.empty())
        change.node.fail("the model has no part " + in_quotes(change.name),
                         selector.hint(part_names_of(model), model.labels.size()));
      for (const std::size_t name : matches.names) {
        by_name[name].push_back(&change);
        is_changed[name] = true;
      }
      content.has_blinking_parts |= change.visible && change.visible->animated();
    }
  }
  NearestNames nearest(model, std::move(is_changed));
  for (const std::size_t name : model.labels) {
    PartStyle& style = content.styles.emplace_back();
    for (auto at = nearest.from(name); at; at = nearest.from(model.names[*at].parent)) {
      bool has_visibility = false;
      for (auto change = by_name[*at].rbegin(); change != by_name[*at].rend(); ++change) {
        if ((*change)->visible && !std::exchange(has_visibility, true))
          style.visible.push_back(*(*change)->visible);
        if (style.material == kNoIndex && (*change)->material != kNoIndex)
          style.material = materials.use((*change)->material);
      }
    }
  }
}

}  // namespace tessera
