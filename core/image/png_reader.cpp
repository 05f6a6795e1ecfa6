#include <isa-l/igzip_lib.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <memory>
#include <utility>

#include "core/image/pixels.hpp"
#include "core/image/png.hpp"
#include "core/image/png_rows.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

/// Rows are inflated about this many bytes at a time, so that they are unfiltered while still in the cache.
constexpr std::size_t kInflateBatchBytes = std::size_t{256} << 10;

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

void widen_to_rgba(const PngChunks& png, const Palette& palette, const std::uint8_t* row,
                   std::uint8_t* rgba) {
  const std::size_t width = png.width;
  switch (png.color) {
    case PngColor::kGrey:
    case PngColor::kPalette:
      for (std::size_t x = 0; x < width; ++x) std::memcpy(rgba + 4 * x, &palette[row[x]], 4);
      break;
    case PngColor::kGreyAlpha:
      for (std::size_t x = 0; x < width; ++x) {
        std::memcpy(rgba + 4 * x, &palette[row[2 * x]], 4);
        rgba[4 * x + 3] = row[2 * x + 1];
      }
      break;
    case PngColor::kRgb:
      add_full_alpha(row, width, rgba);
      break;
    case PngColor::kRgba:
      std::memcpy(rgba, row, 4 * width);
      break;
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
  Inflater inflater{png, name};
  Palette palette = palette_of(png);
  /// The last row that was read, as the file holds it.
  std::vector<std::uint8_t> above =
      std::vector<std::uint8_t>(std::size_t{png.width} * png.channels + kRowSlack);
  /// Room for the rows that are unfiltered at once.
  std::array<std::vector<std::uint8_t>, 4> unfiltered;
  std::vector<std::uint8_t> batch;
};

PlainPngReader::PlainPngReader(const PngChunks& png, const std::string& name)
    : state_(new State{png, name}) {}
PlainPngReader::~PlainPngReader() = default;

void PlainPngReader::read(int rows, Image& band) {
  const PngChunks& png = state_->png;
  const std::size_t width = png.width;
  const std::size_t height = rows;
  const std::size_t row_bytes = width * png.channels;
  const std::size_t stride = 1 + row_bytes;  // Each row starts with its filter.
  const std::size_t batch_rows = std::clamp<std::size_t>(kInflateBatchBytes / stride, 1, height);
  std::vector<std::uint8_t>& batch = state_->batch;
  std::vector<std::uint8_t>& above = state_->above;
  auto& unfiltered = state_->unfiltered;
  for (std::vector<std::uint8_t>& row : unfiltered) row.resize(above.size());
  batch.resize(batch_rows * stride + kRowSlack);

  band.width = static_cast<int>(width);
  band.height = rows;
  band.opaque = true;
  band.render_revision = png.render_revision;
  band.rgba.resize(std::min(band.rgba.size(), 4 * pixel_count(band)));
  reserve_pixels(band);
  // Growing row by row clears each just before it is filled, and a damaged file never touches the rest.
  std::size_t filled = 0;
  const auto append = [&](std::vector<std::uint8_t>& done) {
    if (band.rgba.size() < filled + 4 * width) band.rgba.resize(filled + 4 * width);
    std::uint8_t* rgba = &band.rgba[std::exchange(filled, filled + 4 * width)];
    widen_to_rgba(png, state_->palette, done.data(), rgba);
    if (band.opaque && png.color != PngColor::kRgb) band.opaque = every_alpha_is_full(rgba, width);
    done.swap(above);
  };
  for (std::size_t first = 0; first < height; first += batch_rows) {
    const std::size_t end = std::min(batch_rows, height - first) * stride;
    state_->inflater.read(batch.data(), end);
    for (std::size_t at = 0, count = 0; at < end; at += count * stride) {
      const auto filter = static_cast<PngFilter>(batch[at]);
      if (filter > PngFilter::kPaeth) throw damaged_png(state_->name, "a row has an unknown filter");
      std::array<const std::uint8_t*, 4> from{};
      std::array<std::uint8_t*, 4> to{};
      for (count = 0; count < 4 && at + count * stride < end && batch[at + count * stride] == batch[at];
           ++count) {
        from[count] = &batch[at + count * stride + 1];
        to[count] = unfiltered[count].data();
      }
      if (filter == PngFilter::kPaeth && count > 1) {
        count -= count % 2;
        unfilter_paeth_rows({from.data(), count}, above.data(), row_bytes, png.channels, {to.data(), count});
      } else {
        count = 1;
        unfilter(filter, from[0], above.data(), row_bytes, png.channels, to[0]);
      }
      for (std::size_t i = 0; i < count; ++i) append(unfiltered[i]);
    }
  }
}

}  // namespace tessera
