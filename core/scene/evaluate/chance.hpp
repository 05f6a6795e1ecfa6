#pragma once

#include <cstdint>
#include <string_view>

namespace tessera {

/// SplitMix64's finaliser (Steele et al. 2014), over a sum. Chained, it makes one seed of several numbers.
inline std::uint64_t mix_seed(std::uint64_t seed, std::uint64_t more) {
  std::uint64_t bits = seed * 0xd134'2543'de82'ef95 + (more + 1) * 0x9e37'79b9'7f4a'7c15;
  bits = (bits ^ bits >> 30) * 0xbf58'476d'1ce4'e5b9;
  bits = (bits ^ bits >> 27) * 0x94d0'49bb'1331'11eb;
  return bits ^ bits >> 31;
}

inline std::uint64_t mix_seed(std::uint64_t seed, std::string_view text) {
  for (const unsigned char byte : text) seed = mix_seed(seed, byte);
  return mix_seed(seed, text.size());
}

/// The source of one `random` or `choice`.
struct Chance {
  std::uint64_t seed = 0;
  bool is_per_frame = true;

  /// From 0 up to 1. `part` counts the numbers of a vector.
  double share(int frame, std::size_t part = 0) const {
    return static_cast<double>(mix_seed(mix_seed(seed, is_per_frame ? frame : 0), part) >> 11) * 0x1p-53;
  }
  std::size_t pick(int frame, std::size_t count) const {
    return static_cast<std::size_t>(share(frame) * static_cast<double>(count));
  }
};

}  // namespace tessera
