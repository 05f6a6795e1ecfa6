#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>

namespace tessera {

/// Compresses strips of filtered rows into deflate blocks that refer to nothing before them and end on a
/// byte, so that strips can be joined.
///
/// ISA-L does it where there are repeats to find. In photographs and textured renders there are none, and
/// looking for them is wasted. Such strips only get a Huffman code for each byte, and runs for their zeros:
/// a detailed frame takes up to a third less time, for a file within about a tenth of the same size.
class StripDeflater {
 public:
  explicit StripDeflater(std::size_t most_bytes);

  /// The result lasts until the next call.
  std::string_view deflate(std::span<const std::uint8_t> strip, std::size_t row_bytes, bool is_last);

 private:
  std::string_view with_matches(std::span<const std::uint8_t> bytes, bool is_last);

  std::size_t room_;
  /// The output and then ISA-L's tables. It is never cleared.
  std::unique_ptr<std::uint8_t[]> memory_;
};

}  // namespace tessera
