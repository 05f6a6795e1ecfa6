#include "core/compare/model_change.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "core/base/text.hpp"
#include "core/scene/figures/rulers.hpp"

namespace tessera {

std::string listed_parts(const std::vector<std::string>& names) {
  std::map<std::string_view, int> counts;
  for (const std::string& name : names) ++counts[name];
  std::vector<std::string> entries;
  entries.reserve(counts.size());
  for (const auto& [name, count] : counts)
    entries.push_back((name.empty() ? "(unnamed)" : in_quotes(name)) +
                      (count > 1 ? fmt::format(" ({})", count) : ""));
  return listed_briefly(entries);
}

std::vector<std::string> describe_parts(const ModelChange& change) {
  std::vector<std::string> texts;
  for (const auto& [what, names] : {std::pair{"added", &change.parts_added},
                                    {"removed", &change.parts_removed},
                                    {"changed", &change.parts_changed}}) {
    if (!names->empty()) texts.push_back(fmt::format("{}: {}", what, listed_parts(*names)));
  }
  return texts;
}

std::string describe(const ModelChange& change) {
  const std::string length = unit_suffix(change.unit);
  std::vector<std::string> texts{
      change.max_distance == 0
          ? "the surfaces are the same"
          : fmt::format("the surfaces are up to {0:.4g}{2} apart, and {1:.4g}{2} is allowed",
                        change.max_distance, change.allowed_distance, length)};
  const double step = change.new_volume - change.old_volume;
  if (std::abs(step) > 1e-6 * std::abs(change.old_volume))
    texts.push_back(fmt::format("the volume went from {:g} to {:g}{} ({:+g})", change.old_volume,
                                change.new_volume, unit_suffix(change.unit, "³"), step));
  std::ranges::move(describe_parts(change), std::back_inserter(texts));
  return fmt::format("{}", fmt::join(texts, "; "));
}

}  // namespace tessera
