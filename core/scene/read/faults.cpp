#include "core/scene/read/faults.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdint>
#include <set>
#include <tuple>

namespace tessera {

void Faults::add(const JsonValue& where, std::string cause, std::string hint) {
  const bool listed = !full();
  add_at_offset(where.offset, std::move(cause), std::move(hint));
  if (listed) listed_.back().second.pointer = document_.pointer_to(where);
}

void Faults::add_at_offset(std::uint32_t offset, std::string cause, std::string hint) {
  if (!full()) {
    listed_.emplace_back(offset,
                         Fault{document_.sources().place(offset), "", std::move(cause), std::move(hint)});
  }
  ++count_;
}

void Faults::warn(const JsonValue& where, const std::string& cause) {
  warnings_.add(place_of(where).text(), cause);
}

void Faults::throw_if_any() {
  if (count_ == 0) return;
  std::stable_sort(listed_.begin(), listed_.end(),
                   [](const auto& a, const auto& b) { return a.first < b.first; });
  std::vector<Fault> faults;
  std::string text;
  std::set<std::tuple<std::uint32_t, std::string_view, std::string_view>> said;
  for (const auto& [offset, fault] : listed_) {
    // A value may be read more than once.
    if (!said.emplace(offset, fault.pointer, fault.cause).second) continue;
    if (!faults.empty()) text += fmt::format("\n{}: error: ", fault.place.text());
    text += fault.cause + (fault.pointer.empty() ? "" : " at " + fault.pointer);
    text += document_.sources().excerpt(offset, fault.hint);
    faults.push_back(fault);
  }
  if (count_ > listed_.size()) text += fmt::format("\n... and {} more", count_ - listed_.size());
  throw SceneError(std::move(faults), text);
}

}  // namespace tessera
