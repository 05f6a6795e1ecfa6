#include "core/model/selector.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "core/base/glob.hpp"
#include "core/base/numbers.hpp"
#include "core/base/suggest.hpp"

namespace tessera {

std::optional<std::size_t> Selector::number() const {
  return text_.starts_with('#') ? parse_number<std::size_t>(std::string_view(text_).substr(1)) : std::nullopt;
}

Selector::Matches Selector::among(std::span<const std::string_view> names, std::size_t part_count) const {
  Matches matches;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (names[i] == text_) matches.names.push_back(i);
  }
  if (matches.empty() && number() >= 1 && number() <= part_count) matches.part = number();
  if (!matches.empty() || text_.find_first_of("*?[") == std::string::npos) return matches;
  matches.is_glob = true;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (matches_glob(text_, names[i])) matches.names.push_back(i);
  }
  return matches;
}

Selector::Matches Selector::parts_of(const Model& model) const {
  Matches matches = among(part_names_of(model), model.labels.size());
  if (matches.part) matches.names = {model.labels[*matches.part - 1]};
  return matches;
}

std::string Selector::hint(std::span<const std::string_view> names, std::size_t part_count) const {
  constexpr std::size_t kMostCompared = 1000;
  if (number() && part_count > 0) return fmt::format("the parts are #1 to #{}", part_count);
  std::set<std::string_view> known;
  for (std::size_t i = 0; i < names.size() && known.size() < kMostCompared; ++i) {
    if (!names[i].empty()) known.insert(names[i]);
  }
  return known.empty() ? "nothing has a name" : suggest(text_, std::vector(known.begin(), known.end()));
}

std::vector<std::string_view> part_names_of(const Model& model) {
  std::vector<std::string_view> names;
  names.reserve(model.names.size());
  for (const PartName& part : model.names) names.push_back(part.name);
  return names;
}

std::vector<std::string_view> material_names_of(const Model& model) {
  constexpr std::string_view kUnnamed = "default";
  std::vector<std::string_view> names;
  names.reserve(model.materials.size() + 1);
  for (const NamedMaterial& named : model.materials)
    names.push_back(named.name.empty() ? kUnnamed : named.name);
  if (std::ranges::any_of(model.rest.parts, [](const ModelPart& part) { return !part.material; }))
    names.push_back(kUnnamed);
  return names;
}

std::optional<std::size_t> NearestNames::from(std::optional<std::size_t> name) {
  std::vector<std::size_t> passed;
  for (; name && !nearest_[*name] && !is_chosen_[*name]; name = model_.names[*name].parent)
    passed.push_back(*name);
  if (name) name = nearest_[*name].value_or(name);
  for (const std::size_t index : passed) nearest_[index].emplace(name);
  return name;
}

}  // namespace tessera
