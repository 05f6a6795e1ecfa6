#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <vector>

#include "core/base/buffer.hpp"
#include "core/math/vec.hpp"

namespace tessera {

inline constexpr std::uint32_t kNoIndex = 0xffff'ffff;

/// Numbers distinct keys from 0, in the order in which they first come.
template <std::size_t kWords>
class Numbering {
 public:
  using Key = std::array<std::uint32_t, kWords>;

  explicit Numbering(std::size_t expected) {
    clear_slots(std::bit_ceil(2 * expected + 2));
    reserve_large(keys_, slots_.size() / 2 + 1);
  }

  std::uint32_t number_of(const Key& key) {
    std::uint32_t& slot = slot_for(key);
    if (slot != kNoIndex) return slot;
    const auto number = slot = static_cast<std::uint32_t>(keys_.size());
    keys_.push_back(key);
    if (2 * keys_.size() > slots_.size()) grow();
    return number;
  }

  /// `kNoIndex` if it has no number.
  std::uint32_t find(const Key& key) { return slot_for(key); }

  /// By their numbers.
  const std::vector<Key>& keys() const { return keys_; }

 private:
  /// The arrays' own comparison calls `memcmp`, which costs more than the rest of a look-up.
  static bool same(const Key& one, const Key& other) {
    std::uint32_t differences = 0;
    for (std::size_t i = 0; i < kWords; ++i) differences |= one[i] ^ other[i];
    return differences == 0;
  }

  void clear_slots(std::size_t count) {
    slots_.clear();
    reserve_large(slots_, count);
    slots_.assign(count, kNoIndex);
  }

  std::uint32_t& slot_for(const Key& key) {
    std::uint64_t hash = 0;
    for (const std::uint32_t word : key) hash = (std::rotl(hash, 26) ^ word) * 0x9e37'79b9'7f4a'7c15;
    const std::size_t mask = slots_.size() - 1;
    std::size_t at = hash >> std::countl_zero(std::uint64_t{mask});
    while (slots_[at] != kNoIndex && !same(keys_[slots_[at]], key)) at = (at + 1) & mask;
    return slots_[at];
  }

  void grow() {
    clear_slots(2 * slots_.size());
    for (std::uint32_t number = 0; number < keys_.size(); ++number) slot_for(keys_[number]) = number;
  }

  std::vector<std::uint32_t> slots_;
  std::vector<Key> keys_;
};

/// Adding zero turns -0 into 0, so that equal positions have equal keys.
inline Numbering<3>::Key position_key(Float3 position) {
  return {std::bit_cast<std::uint32_t>(position.x + 0.0F), std::bit_cast<std::uint32_t>(position.y + 0.0F),
          std::bit_cast<std::uint32_t>(position.z + 0.0F)};
}

}  // namespace tessera
