#include <isa-l/igzip_lib.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <memory>
#include <span>

#include "core/base/chunks.hpp"
#include "core/image/pixels.hpp"
#include "core/image/png.hpp"
#include "core/image/png_rows.hpp"
#include "core/image/png_unfilter.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

/// Rows are inflated about this many bytes at a time, so that they are unfiltered while still in the cache.
constexpr std::size_t kInflateBatchBytes = std::size_t{256} << 10;
constexpr std::size_t kSlackBytes = std::size_t{4} * kUnfilterSlack;

Error damaged_png(const std::string& name, const std::string& how) {
  return {name, "the PNG file is damaged: " + how};
}

}  // namespace

/// The zlib stream that runs through a file's data chunks.
class Inflater {
 public:
  Inflater(const PngChunks& png, const std::string& name) : pieces_(png.data), name_(name) {
    isal_inflate_init(state_.get());
    // The chunks' checksums already cover these bytes, so the stream's own is not summed.
    std::array<std::uint8_t, 2> header{};
    for (std::uint8_t& byte : header) {
      refill();
      byte = *state_->next_in++;
      --state_->avail_in;
    }
    const bool is_deflate = (header[0] & 0x0f) == 8 && (header[0] * 256 + header[1]) % 31 == 0;
    if (!is_deflate || (header[1] & 0x20) != 0) throw damaged_png(name_, "its data is not a zlib stream");
  }

  void read(std::uint8_t* out, std::size_t bytes) {
    state_->next_out = out;
    state_->avail_out = static_cast<std::uint32_t>(bytes);
    while (true) {
      const int status = isal_inflate(state_.get());
      if (status != ISAL_DECOMP_OK) throw damaged_png(name_, "its data does not decompress");
      if (state_->avail_out == 0) return;
      if (state_->block_state == ISAL_BLOCK_FINISH) throw ends_early();
      refill();
    }
  }

 private:
  Error ends_early() const { return damaged_png(name_, "its data ends before the last row"); }

  void refill() {
    while (state_->avail_in == 0) {
      if (next_piece_ == pieces_.size()) throw ends_early();
      const std::string_view piece = pieces_[next_piece_++];
      state_->next_in = reinterpret_cast<std::uint8_t*>(const_cast<char*>(piece.data()));
      state_->avail_in = static_cast<std::uint32_t>(piece.size());
    }
  }

  std::unique_ptr<inflate_state> state_ = std::make_unique<inflate_state>();
  const std::vector<std::string_view>& pieces_;
  std::size_t next_piece_ = 0;
  const std::string& name_;
};

namespace {

using Palette = std::array<std::array<std::uint8_t, 4>, 256>;

/// Grey levels count as a palette too. An index past the file's palette is opaque black.
Palette palette_of(const PngChunks& png) {
  Palette palette{};
  for (std::size_t i = 0; i < palette.size(); ++i) {
    palette[i][3] = 255;
    if (png.color != PngColor::kPalette) {
      std::fill_n(palette[i].begin(), 3, i);
    } else if (3 * i + 3 <= png.palette.size()) {
      std::memcpy(palette[i].data(), &png.palette[3 * i], 3);
      if (i < png.transparency.size()) palette[i][3] = png.transparency[i];
    }
  }
  return palette;
}

void look_up_colors(const Palette& palette, bool has_alpha, std::span<std::uint8_t> rgba) {
  for (std::size_t i = 0; i < rgba.size(); i += 4) {
    const std::uint8_t alpha = rgba[i + 1];
    std::memcpy(&rgba[i], &palette[rgba[i]], 4);
    if (has_alpha) rgba[i + 3] = alpha;
  }
}

}  // namespace

bool is_plain_png(const PngChunks& png) {
  return png.bit_depth == 8 && !png.interlaced &&
         (png.transparency.empty() || png.color == PngColor::kPalette);
}

struct PlainPngReader::State {
  const PngChunks& png;
  const std::string& name;
  Unfilter unfilter;
  Inflater inflater{png, name};
  Palette palette = palette_of(png);
  /// Each row starts with its filter.
  std::size_t stride = 1 + std::size_t{png.width} * png.channels;
  std::size_t batch_rows =
      std::max<std::size_t>(std::min<std::size_t>(kInflateBatchBytes / stride, png.height) / kMaxLanes, 1) *
      kMaxLanes;
  std::vector<std::vector<std::uint8_t>> batches{
      2, std::vector<std::uint8_t>(batch_rows* stride + 2 * kSlackBytes)};
  std::size_t pixels_per_row = png.width + 2 * kUnfilterSlack;
  /// The last row that was read, and room for the next.
  std::vector<std::uint32_t> pixels = std::vector<std::uint32_t>((1 + kMaxLanes) * pixels_per_row);

  std::uint32_t* row(std::size_t index) { return &pixels[index * pixels_per_row + kUnfilterSlack]; }

  void append_rows(const std::uint8_t* filtered, int count, Image& band) {
    for (int y = 0; y < count; ++y) {
      if (static_cast<PngFilter>(filtered[y * stride]) > PngFilter::kPaeth)
        throw damaged_png(name, "a row has an unknown filter");
    }
    unfilter(
        {filtered, count, band.width, png.channels, row(1), static_cast<std::ptrdiff_t>(pixels_per_row)});
    const std::size_t bytes = std::size_t{4} * png.width;
    for (int y = 0; y < count; ++y) {
      // Growing row by row, a damaged file never touches the rest.
      const auto* done = reinterpret_cast<const std::uint8_t*>(row(1 + y));
      std::uint8_t* const rgba = &*band.rgba.insert(band.rgba.end(), done, done + bytes);
      if (png.channels < 3) look_up_colors(palette, png.channels == 2, {rgba, bytes});
      if (band.opaque && png.color != PngColor::kRgb) band.opaque = every_alpha_is_full(rgba, png.width);
    }
    std::memcpy(row(0), row(count), bytes);
  }
};

PlainPngReader::PlainPngReader(const PngChunks& png, const std::string& name, SimdLevel level)
    : state_(new State{png, name, unfilter_at(level)}) {}
PlainPngReader::~PlainPngReader() = default;

void PlainPngReader::read(int rows, Image& band) {
  State& state = *state_;
  band.width = static_cast<int>(state.png.width);
  band.height = rows;
  band.opaque = true;
  band.render_revision = state.png.render_revision;
  band.rgba.clear();
  reserve_pixels(band);
  const auto batch_rows = static_cast<int>(state.batch_rows);
  const auto rows_from = [&](int top) { return std::min(batch_rows, rows - top); };
  const auto batch_of = [&](int top) { return &state.batches[top / batch_rows % 2][kSlackBytes]; };
  const auto inflate = [&](int top) { state.inflater.read(batch_of(top), rows_from(top) * state.stride); };
  inflate(0);
  for (int top = 0; top < rows; top += batch_rows) {
    // An idle thread can take one of the two.
    run_jobs(top + batch_rows < rows ? 2 : 1, [&](std::size_t job) {
      if (job == 1) return inflate(top + batch_rows);
      for (int y = 0; y < rows_from(top); y += kMaxLanes)
        state.append_rows(batch_of(top) + y * state.stride, std::min(kMaxLanes, rows_from(top) - y), band);
    });
  }
}

}  // namespace tessera
