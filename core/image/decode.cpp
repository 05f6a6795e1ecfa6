#include <fmt/core.h>

#include <array>

#include "core/base/files.hpp"
#include "core/base/limits.hpp"
#include "core/base/system/path_text.hpp"
#include "core/image/codecs.hpp"
#include "core/image/full_palette.hpp"
#include "core/image/orientation.hpp"
#include "core/image/pixels.hpp"
#include "core/image/png.hpp"
#include "core/image/png_rows.hpp"
#include "core/image/stb.hpp"
#include "core/image/tiff.hpp"
#include "core/image/webp.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

/// A JPEG spends at least a bit on each 8×8 block, and a TGA two bytes on a run of 128 pixels.
constexpr std::int64_t kMostJpegPixelsPerByte = 512;
constexpr std::int64_t kMostTgaPixelsPerByte = 64;

/// Any marker may be padded in front, the first too.
bool is_jpeg(std::string_view bytes) {
  const std::size_t marker = bytes.find_first_not_of('\xff');
  return marker > 0 && marker < bytes.size() && bytes[marker] == '\xd8';
}

Error unreadable_picture(std::string_view bytes, const std::string& name, std::string_view formats) {
  struct Signature {
    std::size_t offset;
    std::string_view magic;
    std::string_view format;
  };
  constexpr std::array<Signature, 7> kOtherFormats{{{0, "GIF8", "GIF"},
                                                    {1, "KTX", "KTX"},
                                                    {0, "DDS ", "DDS"},
                                                    {0, "v/1\x01", "OpenEXR"},
                                                    {0, "8BPS", "Photoshop"},
                                                    {4, "ftypavif", "AVIF"},
                                                    {4, "ftyphei", "HEIF"}}};
  if (bytes.empty()) return {name, "the file is empty"};
  for (const Signature& other : kOtherFormats) {
    if (bytes.size() > other.offset && bytes.substr(other.offset).starts_with(other.magic)) {
      return {name, fmt::format("{} pictures are not read; convert it to PNG or JPEG", other.format)};
    }
  }
  if (is_jpeg(bytes)) {
    return {name,
            "the JPEG file is damaged, or is of a kind that is not read: 12-bit, lossless or arithmetic"};
  }
  if (bytes.starts_with("BM")) return {name, "the BMP file is damaged or compressed"};
  return {name, fmt::format("this is not {} picture", formats)};
}

/// stb_image 2.27 writes past its arrays if a table has more codes than there are bytes to stand for.
bool huffman_tables_fit(std::string_view tables) {
  constexpr std::size_t kCodeLengths = 16;
  while (!tables.empty()) {
    std::size_t codes = 0;
    for (const std::uint8_t count : tables.substr(1, kCodeLengths)) codes += count;
    if (codes > 256 || 1 + kCodeLengths + codes > tables.size()) return false;
    tables.remove_prefix(1 + kCodeLengths + codes);
  }
  return true;
}

/// Walks a JPEG's markers to its end, since stb_image fills in what is missing. Returns all but the image.
StoredPicture scan_jpeg(std::string_view bytes, const std::string& name) {
  constexpr std::string_view kProfileHeader{"ICC_PROFILE\0", 12};
  constexpr std::string_view kExifHeader{"Exif\0\0", 6};
  constexpr int kFirstFrameHeader = 0xc0;
  constexpr int kHuffmanTables = 0xc4;
  constexpr int kFirstRestart = 0xd0;
  constexpr int kEndOfImage = 0xd9;
  constexpr int kApplication1 = 0xe1;
  const auto byte_at = [&](std::size_t at) -> int {
    if (at >= bytes.size()) throw Error(name, "the JPEG file is cut short");
    return static_cast<std::uint8_t>(bytes[at]);
  };
  std::string_view exif;
  std::string icc;
  std::string_view dropped;
  for (std::size_t at = 0;;) {
    at = std::min(bytes.find('\xff', at), bytes.size()) + 1;
    const int marker = byte_at(at);
    if (marker == kEndOfImage)
      return {.orientation = exif_orientation(exif), .tags = {icc}, .dropped = dropped};
    // Stuffing, padding, restarts and the start of the image have no segment after them.
    if (marker == 0 || marker == 0xff || (marker >= kFirstRestart && marker < kEndOfImage)) continue;
    const std::size_t length = byte_at(at + 1) * 256 + byte_at(at + 2);
    const std::string_view body = bytes.substr(at + 1, std::max<std::size_t>(length, 2)).substr(2);
    byte_at(at + length);
    if (marker == kHuffmanTables && !huffman_tables_fit(body)) {
      throw Error(name, "the JPEG file is damaged: a Huffman table has too many codes");
    }
    // The sixth byte of a frame's header counts its channels.
    if (marker >= kFirstFrameHeader && marker < kHuffmanTables && body.size() > 5 && body[5] == 4)
      dropped = "CMYK inks";
    if (marker == kApplication1 && exif.empty() && body.starts_with(kExifHeader)) {
      exif = body.substr(kExifHeader.size());
    }
    // A profile comes in pieces, each after its number and their count.
    if (marker == kApplication1 + 1 && body.starts_with(kProfileHeader) && icc.size() < kMostProfileBytes)
      icc += body.substr(std::min(body.size(), kProfileHeader.size() + 2));
    at += 1 + length;
  }
}

void find_if_opaque(Image& image) {
  image.opaque = every_alpha_is_full(image.rgba.data(), pixel_count(image)) &&
                 every_alpha_is_full(image.low_bytes.data(), image.low_bytes.size() / 4);
}

StoredPicture decode_png(std::string_view bytes, const std::string& name, int max_side, SimdLevel level) {
  const PngChunks png = read_png_chunks(bytes, name);
  check_picture_size({png.width, png.height}, max_side, name);
  Image image;
  if (is_plain_png(png)) {
    PlainPngReader(png, name, level).read(static_cast<int>(png.height), image);
  } else {
    const std::optional<std::string> padded = png_with_full_palette(png, name);
    image = stb_decode(padded ? *padded : bytes, name, SimdLevel::kPortable);
    find_if_opaque(image);
  }
  image.render_revision = png.render_revision;
  return {std::move(image), exif_orientation(png.exif), png_color_tags(png), png.is_animated};
}

StoredPicture decode_with_stb(std::string_view bytes, const std::string& name, int max_side, SimdLevel level,
                              std::string_view formats) {
  StoredPicture picture = is_jpeg(bytes) ? scan_jpeg(bytes, name) : StoredPicture();
  const std::optional<ClaimedSize> size = stb_claimed_size(bytes);
  if (!size) throw unreadable_picture(bytes, name, formats);
  check_picture_size(*size, max_side, name);
  const std::int64_t pixels_per_byte = is_jpeg(bytes) ? kMostJpegPixelsPerByte : kMostTgaPixelsPerByte;
  if (size->width * size->height > pixels_per_byte * std::ssize(bytes)) {
    throw Error(name,
                fmt::format("the file holds too little data for {}x{} pixels", size->width, size->height));
  }
  const std::optional<std::string> padded = bmp_with_full_palette(bytes, name);
  picture.image = stb_decode(padded ? *padded : bytes, name, level);
  return picture;
}

}  // namespace

void check_picture_size(ClaimedSize size, int max_side, const std::string& name) {
  const std::string claim = fmt::format("the picture is {}x{} pixels", size.width, size.height);
  if (size.width <= 0 || size.height <= 0) throw Error(name, claim + ", so it is empty");
  if (size.width > max_side || size.height > max_side) {
    throw Error(name, fmt::format("{}, and a side may be at most {}", claim, max_side));
  }
  if (size.width * size.height > limits::kImagePixels) {
    throw Error(name, fmt::format("{}, and may have at most {} in all", claim, limits::kImagePixels));
  }
}

Image StoredPicture::upright() && {
  turn_upright(image, orientation);
  return std::move(image);
}

StoredPicture decode_stored(std::string_view bytes, const std::string& name, int max_side, SimdLevel level,
                            std::string_view formats) {
  if (bytes.starts_with(kPngSignature)) return decode_png(bytes, name, max_side, level);
  StoredPicture picture = is_webp(bytes)   ? decode_webp(bytes, name, max_side)
                          : is_tiff(bytes) ? decode_tiff(bytes, name, max_side)
                                           : decode_with_stb(bytes, name, max_side, level, formats);
  find_if_opaque(picture.image);
  return picture;
}

Image decode_image(std::string_view bytes, const std::string& name, int max_side) {
  return decode_stored(bytes, name, max_side).upright();
}

std::uint64_t claimed_pixels(std::string_view bytes, int max_side) try {
  if (is_jpeg(bytes)) scan_jpeg(bytes, "");
  const ClaimedSize size = is_webp(bytes)   ? webp_claimed_size(bytes)
                           : is_tiff(bytes) ? tiff_claimed_size(bytes)
                                            : stb_claimed_size(bytes).value_or(ClaimedSize{});
  check_picture_size(size, max_side, "");
  return size.width * size.height;
} catch (const Error&) {
  return 0;
}

Image read_image(const std::filesystem::path& path) {
  StoredPicture picture = decode_stored(read_file(path).view, path_text(path), limits::kComparedSide);
  // Two files that differ only in what is left out would pass as the same.
  if (picture.has_more)
    throw Error(
        path_text(path),
        "an animated picture, or one of several pages, cannot be compared; compare folders of frames");
  if (!picture.dropped.empty())
    throw InexactPicture(path_text(path),
                         fmt::format("its {} cannot be compared; convert it to an RGB PNG", picture.dropped));
  return std::move(picture).upright();
}

}  // namespace tessera
