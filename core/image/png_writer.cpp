#include <isa-l/crc.h>
#include <isa-l/igzip_lib.h>
#include <tbb/concurrent_queue.h>
#include <tbb/parallel_pipeline.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <memory>

#include "core/base/numbers.hpp"
#include "core/image/deflate.hpp"
#include "core/image/png.hpp"
#include "core/image/png_rows.hpp"

namespace tessera {
namespace {

/// Rows are filtered and compressed in strips of about this many bytes, which stay in the cache.
constexpr std::size_t kStripBytes = std::size_t{256} << 10;
constexpr std::size_t kMostReservedBytes = std::size_t{64} << 20;
constexpr std::uint32_t kAdlerModulus = 65521;
/// Deflate with a 32 KB window, at its fastest setting.
constexpr std::string_view kZlibHeader = "\x78\x01";

void append_chunk(std::string& out, std::string_view type, std::string_view body) {
  out += big_endian(body.size(), 4);
  const std::size_t start = out.size();
  out.append(type).append(body);
  const auto* summed = reinterpret_cast<const unsigned char*>(&out[start]);
  out += big_endian(crc32_gzip_refl(0, summed, out.size() - start), 4);
}

/// Some rows, compressed.
struct Strip {
  std::string_view blocks;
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

/// The buffers of one strip on its way to the file.
class StripCompressor {
 public:
  StripCompressor(const Image& image, const RowLayout& layout)
      : image_(image),
        layout_(layout),
        filtered_(
            std::make_unique_for_overwrite<std::uint8_t[]>(layout.strip_rows * layout.stride + kRowSlack)),
        zeros_(std::size_t{4} * image.width),
        deflater_(layout.strip_rows * layout.stride) {}

  void compress(std::size_t index) {
    const auto height = static_cast<std::size_t>(image_.height);
    const std::size_t top = index * layout_.strip_rows;
    const std::size_t bottom = std::min(top + layout_.strip_rows, height);
    for (std::size_t y = top; y < bottom; ++y) filter_row(y, &filtered_[(y - top) * layout_.stride]);
    const std::size_t bytes = (bottom - top) * layout_.stride;
    strip_ = {deflater_.deflate({filtered_.get(), bytes}, layout_.stride, bottom == height), bytes,
              isal_adler32(1, filtered_.get(), bytes)};
  }

  const Strip& strip() const { return strip_; }

 private:
  /// Always "up", which is by far the fastest filter to make and to undo, and does well on renders.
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
  std::unique_ptr<std::uint8_t[]> filtered_;
  std::vector<std::uint8_t> zeros_;
  StripDeflater deflater_;
  Strip strip_;
};

std::string header_of(const Image& image, const RowLayout& layout) {
  std::string header = big_endian(image.width, 4) + big_endian(image.height, 4);
  header += static_cast<char>(8 * layout.channel_bytes);
  header += static_cast<char>(image.opaque ? PngColor::kRgb : PngColor::kRgba);
  header.append(3, '\0');  // Deflate, the five filters, no interlacing.
  return header;
}

/// Appends a chunk for each strip, and returns the checksum of the filtered rows.
std::uint32_t append_strips(const Image& image, const RowLayout& layout, std::string& file) {
  using Compressor = std::shared_ptr<StripCompressor>;
  tbb::concurrent_queue<Compressor> idle;
  std::size_t next = 0;
  std::uint32_t adler = 1;
  const auto deal = [&](tbb::flow_control& flow) {
    if (next * layout.strip_rows >= static_cast<std::size_t>(image.height)) flow.stop();
    return next++;
  };
  const auto compress = [&](std::size_t index) {
    Compressor compressor;
    if (!idle.try_pop(compressor)) compressor = std::make_shared<StripCompressor>(image, layout);
    compressor->compress(index);
    return compressor;
  };
  const auto append = [&](const Compressor& compressor) {
    append_chunk(file, "IDAT", compressor->strip().blocks);
    adler = extend_adler(adler, compressor->strip());
    idle.push(compressor);
  };
  // Isolated, a thread that waits for the last strip does not take up a whole other frame meanwhile.
  tbb::this_task_arena::isolate([&] {
    tbb::parallel_pipeline(
        std::size_t{2} * tbb::this_task_arena::max_concurrency(),
        tbb::make_filter<void, std::size_t>(tbb::filter_mode::serial_in_order, deal) &
            tbb::make_filter<std::size_t, Compressor>(tbb::filter_mode::parallel, compress) &
            tbb::make_filter<Compressor, void>(tbb::filter_mode::serial_in_order, append));
  });
  return adler;
}

}  // namespace

void encode_png(const Image& image, std::string& file, PixelDensity density) {
  const RowLayout layout(image);
  file = kPngSignature;
  // Enough for all but pure noise. Pages that are never written cost nothing.
  file.reserve(std::min(layout.stride * image.height, kMostReservedBytes));
  append_chunk(file, "IHDR", header_of(image, layout));
  if (density.across != density.down) {
    // No unit: only the shape is known.
    append_chunk(file, "pHYs", big_endian(density.across, 4) + big_endian(density.down, 4) + '\0');
  }
  if (image.render_revision != 0)
    file += png_text_chunk(kPngRevisionKeyword, std::to_string(image.render_revision));
  append_chunk(file, "IDAT", kZlibHeader);
  const std::uint32_t adler = append_strips(image, layout, file);
  append_chunk(file, "IDAT", big_endian(adler, 4));
  append_chunk(file, "IEND", "");
}

}  // namespace tessera
