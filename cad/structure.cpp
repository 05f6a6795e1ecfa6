#include "cad/structure.hpp"

#include <fmt/core.h>

#include <IGESData_IGESEntity.hxx>
#include <Interface_EntityIterator.hxx>
#include <StepBasic_ProductDefinition.hxx>
#include <StepRepr_MappedItem.hxx>
#include <StepRepr_NextAssemblyUsageOccurrence.hxx>
#include <StepRepr_Representation.hxx>
#include <StepRepr_RepresentationMap.hxx>
#include <algorithm>

#include "cad/document.hpp"
#include "cad/limits.hpp"
#include "cad/report.hpp"

namespace tessera::cad {
namespace {

/// Which entities place which others.
class Placements {
 public:
  explicit Placements(const Interface_Graph& graph) : graph_(graph) {}

  void add(const Handle(Standard_Transient) & parent, const Handle(Standard_Transient) & child) {
    if (parent && child) entries_[graph_.EntityNumber(parent)].children.push_back(graph_.EntityNumber(child));
  }

  void check() {
    for (const auto& [number, entry] : entries_) measure(number, 0);
  }

 private:
  struct Entry {
    std::vector<int> children;
    bool is_begun = false;
    /// Zero until it is known.
    std::size_t nodes = 0;
    int height = 0;
  };

  const Entry& measure(int number, int depth) {
    check_depth(depth);
    Entry& entry = entries_[number];
    if (entry.nodes > 0) return entry;
    if (entry.is_begun)
      throw Failure(fmt::format("entity {}: the assembly contains itself, in a cycle",
                                text_of(graph_.Model()->StringLabel(graph_.Entity(number)))));
    entry.is_begun = true;
    std::size_t nodes = 1;
    for (const int child : entry.children) {
      const Entry& below = measure(child, depth + 1);
      nodes += below.nodes;
      entry.height = std::max(entry.height, below.height + 1);
    }
    check_nodes(nodes);
    check_depth(entry.height);
    entry.nodes = nodes;
    return entry;
  }

  const Interface_Graph& graph_;
  std::map<int, Entry> entries_;
};

/// A group, a subfigure or an instance of one.
bool is_iges_container(const Handle(Standard_Transient) & entity) {
  const auto iges = Handle(IGESData_IGESEntity)::DownCast(entity);
  return iges && (iges->IsKind("IGESBasic_Group") || iges->TypeNumber() == 308 || iges->TypeNumber() == 408);
}

}  // namespace

void check_depth(int depth) {
  if (depth > kMaxDepth)
    throw Failure(fmt::format("assemblies are nested deeper than the limit of {}", kMaxDepth));
}

void check_nodes(std::size_t count) {
  if (count > kMaxNodes) throw Failure(fmt::format("the model is over the limit of {} instances", kMaxNodes));
}

void check_step_structure(const Interface_Graph& graph) {
  Placements placements(graph);
  for (int i = 1; i <= graph.Size(); ++i) {
    if (const auto usage = Handle(StepRepr_NextAssemblyUsageOccurrence)::DownCast(graph.Entity(i)))
      placements.add(usage->RelatingProductDefinition(), usage->RelatedProductDefinition());
    const auto item = Handle(StepRepr_MappedItem)::DownCast(graph.Entity(i));
    if (!item || !item->MappingSource()) continue;
    for (Interface_EntityIterator users = graph.Sharings(item); users.More(); users.Next()) {
      if (users.Value()->IsKind(STANDARD_TYPE(StepRepr_Representation)))
        placements.add(users.Value(), item->MappingSource()->MappedRepresentation());
    }
  }
  placements.check();
}

void check_iges_structure(const Interface_Graph& graph) {
  Placements placements(graph);
  for (int i = 1; i <= graph.Size(); ++i) {
    if (!is_iges_container(graph.Entity(i))) continue;
    for (Interface_EntityIterator used = graph.Shareds(graph.Entity(i)); used.More(); used.Next()) {
      if (is_iges_container(used.Value())) placements.add(graph.Entity(i), used.Value());
    }
  }
  placements.check();
}

}  // namespace tessera::cad
