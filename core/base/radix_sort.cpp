#include "core/base/radix_sort.hpp"

#include <algorithm>
#include <array>
#include <span>
#include <utility>

#include "core/base/buffer.hpp"
#include "core/base/chunks.hpp"

namespace tessera {

void radix_sort(std::vector<KeyedIndex>& items) {
  if (items.size() < 256) {
    std::stable_sort(items.begin(), items.end(), [](KeyedIndex a, KeyedIndex b) { return a.key < b.key; });
    return;
  }
  constexpr int kDigitBits = 11;
  constexpr std::uint32_t kDigits = 1U << kDigitBits;
  constexpr std::size_t kLeastInAShare = 65536;
  std::uint32_t varying_bits = 0;
  for (const KeyedIndex item : items) varying_bits |= item.key ^ items[0].key;

  // Each share of the items counts its digits, and so learns where its own go.
  const std::size_t shares = std::max<std::size_t>(items.size() / kLeastInAShare, 1);
  const std::size_t share_size = (items.size() + shares - 1) / shares;
  std::vector<std::array<std::uint32_t, kDigits>> places(shares);
  Buffer<KeyedIndex> spare(items.size());
  std::span from(items);
  std::span to(spare.data(), spare.size());
  const auto share = [&](std::size_t i) {
    return from.subspan(i * share_size, std::min(share_size, from.size() - i * share_size));
  };
  for (int shift = 0; shift < 32; shift += kDigitBits) {
    if ((varying_bits >> shift) % kDigits == 0) continue;
    run_jobs(shares, [&, shift](std::size_t i) {
      std::array<std::uint32_t, kDigits> counts{};
      for (const KeyedIndex item : share(i)) ++counts[(item.key >> shift) % kDigits];
      places[i] = counts;
    });
    for (std::uint32_t digit = 0, total = 0; digit < kDigits; ++digit) {
      for (auto& counts : places) total += std::exchange(counts[digit], total);
    }
    run_jobs(shares, [&, shift](std::size_t i) {
      std::array<std::uint32_t, kDigits> next = places[i];
      for (const KeyedIndex item : share(i)) to[next[(item.key >> shift) % kDigits]++] = item;
    });
    std::swap(from, to);
  }
  if (from.data() != items.data())
    for_chunks(items.size(), [&](std::size_t begin, std::size_t end) {
      std::copy(&from[begin], from.data() + end, &to[begin]);
    });
}

}  // namespace tessera
