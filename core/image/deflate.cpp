#include "core/image/deflate.hpp"

#include <isa-l/igzip_lib.h>

#include <algorithm>
#include <cstring>
#include <stdexcept>

namespace tessera {
namespace {

using ByteSpan = std::span<const std::uint8_t>;

constexpr std::size_t kEndOfBlock = 256;
constexpr std::size_t kLongestRunSymbol = 285;
constexpr std::size_t kShortestRun = 3;
constexpr std::size_t kLongestRun = 258;
/// Zeros are looked for a word at a time.
constexpr std::size_t kWordBytes = 8;
/// One word in this many is counted to choose the code. A prime keeps out of step with channels and patterns.
constexpr std::size_t kCountingStep = 13;
/// On less than this, choosing a code costs more than it can save.
constexpr std::size_t kLeastBytesToCount = 16384;

bool is_zero_word(const std::uint8_t* bytes) {
  std::uint64_t word = 0;
  std::memcpy(&word, bytes, sizeof word);
  return word == 0;
}

/// Up to 60 bits, the first in the lowest place.
struct BitString {
  std::uint64_t bits = 0;
  unsigned length = 0;

  BitString operator+(BitString next) const { return {bits | next.bits << length, length + next.length}; }
};

/// Stores a whole word each time, so it needs eight bytes of room past the end.
class BitWriter {
 public:
  static constexpr unsigned kMostBits = 56;

  explicit BitWriter(std::uint8_t* out) : out_(out) {}

  void put(BitString next) {
    held_ = held_ + next;
    std::memcpy(out_, &held_.bits, sizeof held_.bits);
    out_ += held_.length / 8;
    held_ = {held_.bits >> (held_.length & ~7U), held_.length % 8};
  }
  void pad_to_byte() { put({0, -held_.length % 8}); }
  const std::uint8_t* end() const { return out_; }

 private:
  std::uint8_t* out_;
  BitString held_;
};

/// A Huffman code that ISA-L fits to a sample of the strip. Every symbol gets a code, seen or not.
class LiteralCode {
 public:
  /// False if the strip is mostly zeros, through which ISA-L's own search is quick.
  bool fit(ByteSpan strip) {
    isal_huff_histogram counts{};
    std::size_t zero_words = 0;
    std::size_t words = 0;
    for (std::size_t at = 0; at + kWordBytes <= strip.size(); at += kCountingStep * kWordBytes, ++words) {
      if (is_zero_word(&strip[at])) {
        ++zero_words;
      } else {
        for (const std::uint8_t byte : strip.subspan(at, kWordBytes)) ++counts.lit_len_histogram[byte];
      }
    }
    if (zero_words * 16 > words * 15) return false;
    counts.lit_len_histogram[kLongestRunSymbol] = zero_words * kWordBytes / kLongestRun;
    counts.dist_histogram[0] = 1 + zero_words;
    return isal_create_hufftables(&tables_, &counts) == 0;
  }

  /// Returns the end of what it wrote.
  const std::uint8_t* encode(ByteSpan bytes, bool is_last, std::uint8_t* out) const {
    BitWriter writer(out);
    put_header(writer);
    const std::uint8_t* at = bytes.data();
    const std::uint8_t* const words_end = at + bytes.size() / kWordBytes * kWordBytes;
    while (at != words_end) {
      const std::uint8_t* const start = at;
      while (at != words_end && is_zero_word(at)) at += kWordBytes;
      if (at != start) put_zeros(at - start, writer);
      for (; at != words_end && !is_zero_word(at); at += kWordBytes) {
        put_four(at, writer);
        put_four(at + 4, writer);
      }
    }
    for (; at != bytes.data() + bytes.size(); ++at) writer.put(literal(*at));
    writer.put(literal(kEndOfBlock));

    // An empty stored block ends on a byte.
    writer.put({is_last, 3});
    writer.pad_to_byte();
    writer.put({0xffff'0000, 32});
    return writer.end();
  }

 private:
  /// ISA-L packs the length of these codes into their five lowest bits.
  static BitString unpacked(std::uint32_t entry) { return {entry >> 5, entry & 31}; }
  BitString literal(std::size_t symbol) const {
    return {tables_.lit_table[symbol], tables_.lit_table_sizes[symbol]};
  }

  void put_header(BitWriter& writer) const {
    constexpr unsigned kAllButLastBlockFlag = 0xfe;
    writer.put({tables_.deflate_hdr[0] & kAllButLastBlockFlag, 8});
    for (std::size_t i = 1; i < tables_.deflate_hdr_count; ++i) writer.put({tables_.deflate_hdr[i], 8});
    const unsigned rest = tables_.deflate_hdr_extra_bits;
    writer.put({tables_.deflate_hdr[tables_.deflate_hdr_count] & ((1U << rest) - 1), rest});
  }

  [[gnu::always_inline]] void put_four(const std::uint8_t* bytes, BitWriter& writer) const {
    const BitString first = literal(bytes[0]) + literal(bytes[1]);
    const BitString second = literal(bytes[2]) + literal(bytes[3]);
    if (first.length + second.length <= BitWriter::kMostBits) [[likely]] {
      writer.put(first + second);
    } else {
      writer.put(first);
      writer.put(second);
    }
  }

  /// One zero, and then copies from one byte back.
  void put_zeros(std::size_t count, BitWriter& writer) const {
    writer.put(literal(0));
    for (--count; count >= kShortestRun; count -= std::min(count, kLongestRun)) {
      writer.put(unpacked(tables_.len_table[std::min(count, kLongestRun) - kShortestRun]) +
                 unpacked(tables_.dist_table[0]));
    }
    for (; count > 0; --count) writer.put(literal(0));
  }

  isal_hufftables tables_;
};

}  // namespace

// No code is longer than two bytes.
StripDeflater::StripDeflater(std::size_t most_bytes)
    : room_((2 * most_bytes + 2 * std::size_t{ISAL_DEF_MAX_HDR_SIZE}) / 64 * 64),
      memory_(std::make_unique_for_overwrite<std::uint8_t[]>(room_ + ISAL_DEF_LVL1_DEFAULT)) {}

std::string_view StripDeflater::deflate(ByteSpan strip, std::size_t row_bytes, bool is_last) {
  LiteralCode code;
  if (strip.size() < kLeastBytesToCount || !code.fit(strip)) return with_matches(strip, is_last);
  const auto without_matches = [&](ByteSpan bytes) {
    const std::size_t size = code.encode(bytes, is_last, memory_.get()) - memory_.get();
    return std::string_view(reinterpret_cast<const char*>(memory_.get()), size);
  };

  // Both ways are tried on the middle row. Matches have to save an eighth to be worth their time.
  const ByteSpan trial = strip.subspan((strip.size() - row_bytes) / 2, row_bytes);
  const std::size_t matched = with_matches(trial, is_last).size();
  return matched * 8 < without_matches(trial).size() * 7 ? with_matches(strip, is_last)
                                                         : without_matches(strip);
}

std::string_view StripDeflater::with_matches(ByteSpan bytes, bool is_last) {
  // ISA-L 2.30 reads fields that its own init leaves unset.
  isal_zstream stream{};
  isal_deflate_stateless_init(&stream);
  stream.level = 1;
  stream.level_buf = memory_.get() + room_;
  stream.level_buf_size = ISAL_DEF_LVL1_DEFAULT;
  stream.end_of_stream = is_last;
  stream.flush = is_last ? NO_FLUSH : FULL_FLUSH;
  stream.next_in = const_cast<std::uint8_t*>(bytes.data());
  stream.avail_in = static_cast<std::uint32_t>(bytes.size());
  stream.next_out = memory_.get();
  stream.avail_out = static_cast<std::uint32_t>(room_);
  if (isal_deflate_stateless(&stream) != COMP_OK) throw std::logic_error("a PNG strip outgrew its buffer");
  return {reinterpret_cast<const char*>(memory_.get()), stream.total_out};
}

}  // namespace tessera
