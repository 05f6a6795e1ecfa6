#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <vector>

#include "core/model/binary.hpp"
#include "core/model/gltf/meshopt.hpp"

// Appendix A of KHR_meshopt_compression. The library that Debian has reads only version 0.

namespace tessera::gltf {
namespace {

class DeltaStream {
 public:
  explicit DeltaStream(std::string_view bytes) : rest_(bytes) {}

  bool has_failed() const { return has_failed_; }
  bool is_at_end() const { return rest_.empty(); }

  /// Zeros past the end.
  std::string_view take(std::size_t count) {
    static constexpr std::array<char, 256> kZeros{};
    has_failed_ |= count > rest_.size();
    if (has_failed_) return {kZeros.data(), count};
    return std::exchange(rest_, rest_.substr(count)).substr(0, count);
  }

  /// One byte of each of a block's elements, to every fourth place of `deltas`.
  void take_column(int control, std::size_t elements, char* deltas) {
    if (control >= 2) {
      const std::string_view literal = take(control == 3 ? elements : 0);
      for (std::size_t i = 0; i < elements; ++i) deltas[4 * i] = control == 3 ? literal[i] : '\0';
      return;
    }
    const std::size_t groups = (elements + 15) / 16;
    const std::string_view modes = take((groups + 3) / 4);
    for (std::size_t group = 0; group < groups; ++group) {
      const std::size_t bits = std::array{0, 1, 2, 4, 8}[control + two_bits(modes, group)];
      const std::string_view packed = take(2 * bits);
      for (std::size_t i = 0; i < 16; ++i) {
        const std::size_t shift = bits == 1 ? i % 8 : 8 - bits - i * bits % 8;
        const int full = (1 << bits) - 1, value = bits == 0 ? 0 : packed[i * bits / 8] >> shift & full;
        deltas[4 * (16 * group + i)] = value == full && bits % 8 != 0 ? take(1)[0] : static_cast<char>(value);
      }
    }
  }

  static int two_bits(std::string_view bytes, std::size_t index) {
    return bytes[index / 4] >> 2 * (index % 4) & 3;
  }

 private:
  std::string_view rest_;
  bool has_failed_ = false;
};

/// Four bytes of an element, from those of the one before.
std::uint32_t with_delta(std::uint32_t before, std::uint32_t delta, int mode) {
  if (mode % 16 == 2) return before ^ std::rotr(delta, mode / 16);
  const int bits = mode == 0 ? 8 : 16;
  const std::uint32_t mask = (1U << bits) - 1;
  std::uint32_t sum = 0;
  for (int shift = 0; shift < 32; shift += bits) {
    const std::uint32_t zigzag = delta >> shift & mask;
    sum |= (((before >> shift) + ((zigzag & 1) != 0 ? ~(zigzag >> 1) : zigzag >> 1)) & mask) << shift;
  }
  return sum;
}

}  // namespace

bool decode_attributes_of_version_1(std::string_view packed, std::size_t stride, std::string& bytes) {
  const std::size_t channels = stride / 4, count = bytes.size() / stride;
  const std::size_t tail = std::max<std::size_t>(stride + channels, 24);
  if (packed.size() <= tail) return false;
  const std::string_view modes = packed.substr(packed.size() - channels);
  if (std::ranges::any_of(modes, [](std::uint8_t mode) { return mode > 1 && mode % 16 != 2; })) return false;
  std::vector<std::uint32_t> last(channels);
  std::memcpy(last.data(), &packed[packed.size() - channels - stride], stride);

  DeltaStream stream(packed.substr(1, packed.size() - 1 - tail));
  const std::size_t block = std::min<std::size_t>(8192 / stride / 16 * 16, 256);
  std::array<char, std::size_t{4} * 256> deltas{};
  for (std::size_t first = 0; first < count && !stream.has_failed(); first += block) {
    const std::size_t elements = std::min(block, count - first);
    const std::string_view controls = stream.take(channels);
    for (std::size_t channel = 0; channel < channels; ++channel) {
      for (std::size_t k = 0; k < 4; ++k)
        stream.take_column(DeltaStream::two_bits(controls, 4 * channel + k), elements, &deltas[k]);
      for (std::size_t i = 0; i < elements; ++i) {
        last[channel] = with_delta(last[channel], load_number<std::uint32_t>(&deltas[4 * i]),
                                   static_cast<std::uint8_t>(modes[channel]));
        std::memcpy(&bytes[(first + i) * stride + 4 * channel], &last[channel], 4);
      }
    }
  }
  return !stream.has_failed() && stream.is_at_end();
}

}  // namespace tessera::gltf
