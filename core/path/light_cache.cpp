#include "core/path/light_cache.hpp"

#include <utility>

namespace tessera {

void LightCache::add_probe(std::uint32_t cell, Float3 direct) {
  if (2 * cells_ >= table_.size()) {
    for (const Entry& entry : std::exchange(table_, std::vector<Entry>(2 * table_.size()))) {
      if (entry.cell != 0) table_[slot_of(entry.cell)] = entry;
    }
  }
  Entry& entry = table_[slot_of(cell)];
  cells_ += entry.cell == 0 ? 1 : 0;
  entry = {cell, entry.probes + 1, entry.light + direct};
}

void LightCache::add_link(std::uint32_t from, std::uint32_t to, Float3 weight) {
  links_.push_back({from, to, weight});
}

void LightCache::solve(int bounces) {
  std::vector<Float3> direct(table_.size());
  for (std::size_t i = 0; i < table_.size(); ++i)
    direct[i] = table_[i].light / static_cast<float>(std::max(table_[i].probes, 1));
  for (Link& link : links_) {
    const std::uint32_t from = slot_of(link.from), to = slot_of(link.to);
    // A cell that no probe measured is taken to be as bright as the one that sees it.
    link = {from, table_[to].probes > 0 ? to : from, link.weight / static_cast<float>(table_[from].probes)};
  }
  std::vector<Float3> light = direct, next;
  for (int bounce = 0; bounce < bounces; ++bounce) {
    next = direct;
    for (const Link& link : links_) next[link.from] += link.weight * light[link.to];
    std::swap(light, next);
  }
  for (std::size_t i = 0; i < table_.size(); ++i) table_[i].light = light[i];
  links_ = {};
}

}  // namespace tessera
