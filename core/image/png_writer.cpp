#include <isa-l/crc.h>
#include <isa-l/igzip_lib.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <memory>
#include <stdexcept>

#include "core/image/png.hpp"
#include "core/image/png_rows.hpp"

namespace tessera {
namespace {

/// Rows are filtered and compressed in strips of about this many bytes, which stay in the cache.
constexpr std::size_t kStripBytes = std::size_t{256} << 10;
constexpr std::uint32_t kAdlerModulus = 65521;
/// Deflate with a 32 KB window, at its fastest setting.
constexpr std::string_view kZlibHeader = "\x78\x01";

void append_big_endian(std::string& out, std::uint32_t value) {
  for (int shift = 24; shift >= 0; shift -= 8) out += static_cast<char>(value >> shift);
}

void append_chunk(std::string& out, std::string_view type, std::string_view body) {
  append_big_endian(out, static_cast<std::uint32_t>(body.size()));
  const std::size_t start = out.size();
  out.append(type).append(body);
  const auto* summed = reinterpret_cast<const unsigned char*>(&out[start]);
  append_big_endian(out, crc32_gzip_refl(0, summed, out.size() - start));
}

/// Some rows as deflate blocks that refer to nothing before them and end on a byte, so strips can be joined.
struct Strip {
  std::string blocks;
  std::size_t filtered_bytes = 0;
  std::uint32_t adler = 1;
};

/// The Adler-32 checksum of a stream and then `strip`, from the checksums of the two.
std::uint32_t extend_adler(std::uint32_t adler, const Strip& strip) {
  const std::uint64_t byte_sum = (adler & 0xffff) + kAdlerModulus - 1;
  const std::uint64_t low = byte_sum + (strip.adler & 0xffff);
  const std::uint64_t high = (adler >> 16) + (strip.adler >> 16) + strip.filtered_bytes * byte_sum;
  return static_cast<std::uint32_t>(high % kAdlerModulus << 16 | low % kAdlerModulus);
}

/// How an image is laid out in its file.
struct RowLayout {
  explicit RowLayout(const Image& image)
      : channels(image.opaque ? 3 : 4),
        channel_bytes(image.low_bytes.empty() ? 1 : 2),
        stride(1 + image.width * channels * channel_bytes),
        strip_rows(std::clamp<std::size_t>(kStripBytes / stride, 1, image.height)) {}

  std::size_t channels;
  std::size_t channel_bytes;
  std::size_t stride;  ///< With the byte that names the filter.
  std::size_t strip_rows;
};

/// One thread's buffers, in a single allocation that is never cleared.
class StripCompressor {
 public:
  StripCompressor(const Image& image, const RowLayout& layout)
      : image_(image),
        layout_(layout),
        room_(layout.strip_rows * layout.stride + kRowSlack + ISAL_DEF_MAX_HDR_SIZE),
        memory_(std::make_unique_for_overwrite<std::uint8_t[]>(ISAL_DEF_LVL1_DEFAULT + 2 * room_)),
        zeros_(std::size_t{4} * image.width) {}

  Strip compress(std::size_t index) {
    std::uint8_t* const filtered = memory_.get() + ISAL_DEF_LVL1_DEFAULT;
    std::uint8_t* const blocks = filtered + room_;
    const auto height = static_cast<std::size_t>(image_.height);
    const std::size_t top = index * layout_.strip_rows;
    const std::size_t bottom = std::min(top + layout_.strip_rows, height);
    for (std::size_t y = top; y < bottom; ++y) filter_row(y, filtered + (y - top) * layout_.stride);
    const std::size_t bytes = (bottom - top) * layout_.stride;

    isal_zstream stream;
    isal_deflate_stateless_init(&stream);
    stream.level = 1;
    stream.level_buf = memory_.get();
    stream.level_buf_size = ISAL_DEF_LVL1_DEFAULT;
    stream.end_of_stream = bottom == height;
    stream.flush = bottom == height ? NO_FLUSH : FULL_FLUSH;
    stream.next_in = filtered;
    stream.avail_in = static_cast<std::uint32_t>(bytes);
    stream.next_out = blocks;
    stream.avail_out = static_cast<std::uint32_t>(room_);
    if (isal_deflate_stateless(&stream) != COMP_OK) throw std::logic_error("a PNG strip outgrew its buffer");
    return {
        {reinterpret_cast<const char*>(blocks), stream.total_out}, bytes, isal_adler32(1, filtered, bytes)};
  }

 private:
  /// "Up" alone comes close to the best choice per row on rendered pictures, and is by far the fastest to
  /// undo.
  void filter_row(std::size_t y, std::uint8_t* out) const {
    *out++ = static_cast<std::uint8_t>(PngFilter::kUp);
    const auto width = static_cast<std::size_t>(image_.width);
    const std::uint8_t* row = &image_.rgba[4 * width * y];
    const std::uint8_t* above = y == 0 ? zeros_.data() : row - 4 * width;
    if (layout_.channel_bytes == 2) {
      const std::uint8_t* low = &image_.low_bytes[4 * width * y];
      const std::uint8_t* low_above = y == 0 ? zeros_.data() : low - 4 * width;
      for (std::size_t i = 0; i < 4 * width; ++i) {
        if (i % 4 >= layout_.channels) continue;
        *out++ = row[i] - above[i];
        *out++ = low[i] - low_above[i];
      }
    } else if (image_.opaque) {
      filter_up_without_alpha(row, above, width, out);
    } else {
      filter_up(row, above, 4 * width, out);
    }
  }

  const Image& image_;
  const RowLayout& layout_;
  std::size_t room_;  ///< For a strip that does not compress at all.
  std::unique_ptr<std::uint8_t[]> memory_;
  std::vector<std::uint8_t> zeros_;
};

std::string header_of(const Image& image, const RowLayout& layout) {
  std::string header;
  append_big_endian(header, image.width);
  append_big_endian(header, image.height);
  header += static_cast<char>(8 * layout.channel_bytes);
  header += static_cast<char>(image.opaque ? PngColor::kRgb : PngColor::kRgba);
  header.append(3, '\0');  // Deflate, the five filters, no interlacing.
  return header;
}

}  // namespace

void encode_png(const Image& image, std::string& file) {
  const RowLayout layout(image);
  std::vector<Strip> strips((image.height + layout.strip_rows - 1) / layout.strip_rows);
  tbb::parallel_for(tbb::blocked_range<std::size_t>(0, strips.size()), [&](const auto& range) {
    StripCompressor compressor(image, layout);
    for (std::size_t i = range.begin(); i != range.end(); ++i) strips[i] = compressor.compress(i);
  });

  std::uint32_t adler = 1;
  std::size_t file_bytes = 256;
  for (const Strip& strip : strips) {
    adler = extend_adler(adler, strip);
    file_bytes += strip.blocks.size() + 12;
  }
  strips.front().blocks.insert(0, kZlibHeader);
  append_big_endian(strips.back().blocks, adler);

  file = kPngSignature;
  file.reserve(file_bytes);
  append_chunk(file, "IHDR", header_of(image, layout));
  if (image.render_revision != 0) {
    append_chunk(file, "tEXt",
                 std::string(kPngRevisionKeyword) + '\0' + std::to_string(image.render_revision));
  }
  for (const Strip& strip : strips) append_chunk(file, "IDAT", strip.blocks);
  append_chunk(file, "IEND", "");
}

}  // namespace tessera
