#include <fmt/core.h>
#include <isa-l/crc.h>
#include <zlib.h>

#include <algorithm>
#include <charconv>

#include "core/base/buffer.hpp"
#include "core/base/numbers.hpp"
#include "core/image/png.hpp"
#include "core/image/stored_picture.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

/// A chunk's length, type and checksum.
constexpr std::size_t kChunkFrameBytes = 12;
/// Deflate spends at least two bits on a run of 258 bytes.
constexpr double kBestDeflateRatio = 1032;

/// 0 if PNG does not allow the pair.
int channel_count(PngColor color, int bit_depth) {
  const bool whole_bytes = bit_depth == 8 || bit_depth == 16;
  const bool packed = bit_depth == 1 || bit_depth == 2 || bit_depth == 4;
  switch (color) {
    case PngColor::kGrey:
      return whole_bytes || packed ? 1 : 0;
    case PngColor::kPalette:
      return bit_depth == 8 || packed ? 1 : 0;
    case PngColor::kGreyAlpha:
      return whole_bytes ? 2 : 0;
    case PngColor::kRgb:
      return whole_bytes ? 3 : 0;
    case PngColor::kRgba:
      return whole_bytes ? 4 : 0;
  }
  return 0;
}

bool read_png_header(std::string_view body, PngChunks& png) {
  if (body.size() != 13) return false;
  png.header = body;
  png.width = unsigned_at(body, 0);
  png.height = unsigned_at(body, 4);
  png.bit_depth = static_cast<std::uint8_t>(body[8]);
  png.color = static_cast<PngColor>(body[9]);
  png.channels = channel_count(png.color, png.bit_depth);
  png.interlaced = body[12] == 1;
  return png.channels != 0 && body[10] == 0 && body[11] == 0 && (body[12] == 0 || png.interlaced);
}

std::uint32_t checksum_of(std::string_view type_and_body) {
  return crc32_gzip_refl(0, reinterpret_cast<const unsigned char*>(type_and_body.data()),
                         type_and_body.size());
}

std::string zlib_stream(std::string_view bytes) {
  uLongf size = compressBound(bytes.size());
  std::string packed(size, '\0');
  if (compress2(reinterpret_cast<Bytef*>(packed.data()), &size, reinterpret_cast<const Bytef*>(bytes.data()),
                bytes.size(), Z_BEST_SPEED) != Z_OK)
    throw std::bad_alloc();
  packed.resize(size);
  return packed;
}

std::string framed(const std::string& type_and_body) {
  return big_endian(type_and_body.size() - 4, 4) + type_and_body + big_endian(checksum_of(type_and_body), 4);
}

}  // namespace

std::optional<std::string_view> PngChunks::text(std::string_view keyword) const {
  for (const std::string_view body : texts) {
    if (body.find('\0') == keyword.size() && body.starts_with(keyword))
      return body.substr(keyword.size() + 1);
  }
  return std::nullopt;
}

std::string png_text_chunk(std::string_view keyword, std::string_view text) {
  return framed(fmt::format("tEXt{}{}{}", keyword, '\0', text));
}

ColorTags png_color_tags(const PngChunks& png) {
  ColorTags tags{.cicp = std::string(png.cicp),
                 .is_linear = png.gamma > 95'000 && png.gamma < 105'000 && !png.says_srgb};
  // After the profile's name come a zero, and the method of compression.
  const std::size_t start = std::min(png.iccp.find('\0'), png.iccp.size()) + 2;
  if (start >= png.iccp.size()) return tags;
  Buffer<char> icc(kMostProfileBytes);
  uLongf size = icc.size();
  if (uncompress(reinterpret_cast<Bytef*>(icc.data()), &size,
                 reinterpret_cast<const Bytef*>(&png.iccp[start]), png.iccp.size() - start) == Z_OK)
    tags.icc.assign(icc.data(), size);
  return tags;
}

std::string png_color_chunks(const ColorTags& tags) {
  std::string chunks = tags.cicp.empty() ? "" : framed("cICP" + tags.cicp);
  if (tags.icc.empty()) return chunks;
  return chunks + framed(std::string("iCCPICC profile\0\0", 17) + zlib_stream(tags.icc));
}

std::string encode_grey_png(int width, std::span<const std::uint16_t> levels, PixelDensity density) {
  const std::size_t height = levels.size() / width;
  std::string rows((2 * width + 1) * height, static_cast<char>(PngFilter::kSub));
  for (std::size_t i = 0; i < levels.size(); ++i) {
    const int left = i % width == 0 ? 0 : levels[i - 1];
    rows[2 * i + i / width + 1] = static_cast<char>((levels[i] >> 8) - (left >> 8));
    rows[2 * i + i / width + 2] = static_cast<char>(levels[i] - left);
  }
  const std::string shape =
      density.across == density.down
          ? ""
          : framed("pHYs" + big_endian(density.across, 4) + big_endian(density.down, 4) + '\0');
  return std::string(kPngSignature) +
         framed("IHDR" + big_endian(width, 4) + big_endian(height, 4) + std::string("\x10\0\0\0\0", 5)) +
         shape + framed("IDAT" + zlib_stream(rows)) + framed("IEND");
}

PngChunks read_png_chunks(std::string_view bytes, const std::string& name) {
  PngChunks png;
  double data_bytes = 0;
  for (std::size_t at = kPngSignature.size();;) {
    const std::string_view rest = bytes.substr(at);
    const std::size_t length = unsigned_at(rest, 0);
    if (rest.size() < length + kChunkFrameBytes) throw Error(name, "the PNG file is cut short");
    const std::string_view type = rest.substr(4, 4);
    const std::string_view body = rest.substr(8, length);
    const auto damaged = [&](std::string_view how) {
      return Error(name, fmt::format("the PNG file is damaged: the chunk at byte {} {}", at, how));
    };

    // A lower-case first letter marks a chunk that a reader may do without.
    const bool essential = (type[0] & 0x20) == 0;
    // Damaged transparency would show as wrong pixels.
    if ((essential || type == "tRNS") &&
        checksum_of(rest.substr(4, length + 4)) != unsigned_at(rest, 8 + length)) {
      throw damaged("fails its checksum");
    }
    if (at == kPngSignature.size()) {
      if (type != "IHDR" || !read_png_header(body, png)) throw damaged("is not a valid header");
    } else if (type == "IDAT") {
      png.data.push_back(body);
      data_bytes += static_cast<double>(length);
    } else if (type == "PLTE") {
      png.palette = body;
    } else if (type == "tRNS") {
      png.transparency = body;
    } else if (type == "eXIf") {
      png.exif = body;
    } else if (type == "iCCP") {
      png.iccp = body;
    } else if (type == "cICP") {
      png.cicp = body;
    } else if (type == "gAMA") {
      png.gamma = unsigned_at(body, 0);
    } else if (type == "sRGB") {
      png.says_srgb = true;
    } else if (type == "fdAT") {
      png.is_animated = true;
    } else if (type == "tEXt") {
      png.texts.push_back(body);
    } else if (type == "IEND") {
      break;
    } else if (essential) {
      throw damaged("is of an unknown kind");
    }
    at += length + kChunkFrameBytes;
  }

  if (const auto revision = png.text(kPngRevisionKeyword))
    std::from_chars(revision->data(), revision->data() + revision->size(), png.render_revision);
  if (png.color == PngColor::kPalette && png.palette.empty())
    throw Error(name, "the PNG file lacks its palette");
  if (static_cast<double>(png.width) * png.height * png.channels * png.bit_depth / 8 >
      data_bytes * kBestDeflateRatio) {
    throw Error(name,
                fmt::format("the PNG file holds too little data for {}x{} pixels", png.width, png.height));
  }
  return png;
}

}  // namespace tessera
