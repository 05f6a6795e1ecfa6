#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <climits>

#include "core/base/files.hpp"
#include "core/base/numbers.hpp"
#include "core/base/system/path_text.hpp"
#include "core/image/codecs.hpp"
#include "core/image/color.hpp"
#include "core/image/pixels.hpp"
#include "core/image/png.hpp"
#include "core/image/png_rows.hpp"
#include "core/image/stb.hpp"
#include "core/image/webp.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

/// In place, in the JFIF segment that stb_image_write puts first, so that no offset moves.
void set_jfif_density(std::string& file, PixelDensity density) {
  file.replace(14, 4, big_endian(density.across, 2) + big_endian(density.down, 2));
}

}  // namespace

Image over_black(Image image) {
  for (std::size_t i = 0; i < image.rgba.size(); i += 4) {
    const int alpha = image.rgba[i + 3];
    if (alpha == 255) continue;
    for (std::size_t c = i; c < i + 3; ++c) {
      const double light = alpha == 0 ? 0 : srgb_to_linear(image.rgba[c] / 255.0) * alpha / 255;
      image.rgba[c] = static_cast<std::uint8_t>(std::round(linear_to_srgb(light) * 255));
    }
  }
  return image;
}

std::optional<ImageFormat> image_format_of(const std::filesystem::path& path) {
  const std::string extension = lower_case_extension(path);
  if (extension == ".png") return ImageFormat::kPng;
  if (extension == ".jpg" || extension == ".jpeg") return ImageFormat::kJpeg;
  if (extension == ".bmp") return ImageFormat::kBmp;
  if (extension == ".tga") return ImageFormat::kTga;
  if (extension == ".webp") return ImageFormat::kWebp;
  return std::nullopt;
}

bool has_video_extension(const std::filesystem::path& path) {
  constexpr std::array<std::string_view, 17> kExtensions{".mp4", ".m4v",  ".mov", ".mkv", ".webm", ".avi",
                                                         ".mpg", ".mpeg", ".mxf", ".ogv", ".wmv",  ".y4m",
                                                         ".flv", ".m2ts", ".mts", ".3gp", ".h264"};
  return std::ranges::find(kExtensions, lower_case_extension(path)) != kExtensions.end();
}

void require_whole(const Image& image) {
  if (image.width <= 0 || image.height <= 0 || image.rgba.size() != 4 * pixel_count(image) ||
      (!image.low_bytes.empty() && image.low_bytes.size() != image.rgba.size())) {
    throw Error("", fmt::format("{} bytes are not the pixels of a {}x{} picture", image.rgba.size(),
                                image.width, image.height));
  }
}

void check_size_for(ImageFormat format, int width, int height, const std::string& place) {
  constexpr int kMostWebpSide = 16383;
  const int side = std::max(width, height);
  if (format == ImageFormat::kPng || format == ImageFormat::kExr) return;
  if (format == ImageFormat::kWebp && side > kMostWebpSide)
    throw Error(place, fmt::format("a side of a WebP picture may be at most {} pixels, so write a PNG",
                                   kMostWebpSide));
  // stb_image_write counts bytes in an int, headers included.
  if (std::int64_t{4} * width * height > INT_MAX - 1024)
    throw Error(place, "a picture this large can only be a PNG");
  if (format != ImageFormat::kBmp && side > UINT16_MAX)
    throw Error(place, "a side of a JPEG or TGA picture may be at most 65535 pixels, so write a PNG");
}

void encode_image(const Image& image, ImageFormat format, std::string& file, double pixel_aspect,
                  std::optional<int> lossy) {
  require_whole(image);
  check_size_for(format, image.width, image.height);
  if (format == ImageFormat::kExr) throw Error("", "an sRGB picture cannot be stored as OpenEXR");
  if (format == ImageFormat::kPng) {
    encode_png(image, file, density_of(pixel_aspect));
  } else if (format == ImageFormat::kWebp) {
    file = encode_webp(image, lossy);
  } else if (format == ImageFormat::kJpeg && !image.opaque) {
    stb_encode(over_black(image), format, file, lossy);
  } else {
    stb_encode(image, format, file, lossy);
  }
  if (format == ImageFormat::kJpeg) set_jfif_density(file, density_of(pixel_aspect));
}

bool can_hold_tags(ImageFormat format, const ColorTags& tags) {
  return format == ImageFormat::kPng ||
         (!tags.icc.empty() && (format == ImageFormat::kJpeg || format == ImageFormat::kWebp));
}

void add_color_tags(std::string& file, ImageFormat format, const ColorTags& tags) {
  constexpr std::size_t kPngHeaderEnd = 33;
  constexpr std::size_t kJfifEnd = 20;
  constexpr std::size_t kPieceBytes = 65519;
  if (!can_hold_tags(format, tags)) return;
  if (format == ImageFormat::kPng) file.insert(kPngHeaderEnd, png_color_chunks(tags));
  if (format == ImageFormat::kWebp) file = webp_with_profile(file, tags.icc);
  if (format != ImageFormat::kJpeg) return;
  const std::size_t count = (tags.icc.size() + kPieceBytes - 1) / kPieceBytes;
  for (std::size_t i = count; i > 0; --i) {
    const std::string body = std::string("ICC_PROFILE\0", 12) + big_endian(i, 1) + big_endian(count, 1) +
                             tags.icc.substr((i - 1) * kPieceBytes, kPieceBytes);
    file.insert(kJfifEnd, "\xff\xe2" + big_endian(body.size() + 2, 2) + body);
  }
}

ImageFormat required_image_format(const std::filesystem::path& path) {
  if (const std::optional<ImageFormat> format = image_format_of(path)) return *format;
  throw Error(path_text(path), "the name of a picture must end in .png, .jpg, .webp, .bmp or .tga");
}

void write_image(const std::filesystem::path& path, const Image& image) {
  require_whole(image);
  // A caller may have changed the alpha of a picture that was opaque when it was read or rendered.
  if (image.opaque && !every_alpha_is_full(image.rgba.data(), pixel_count(image))) {
    Image translucent = image;
    translucent.opaque = false;
    return write_image(path, translucent);
  }
  std::string file;
  encode_image(image, required_image_format(path), file);
  write_file(path, file);
}

std::string encode_pfm(const FloatImage& image) {
  // A negative scale means little-endian. Rows run from the bottom up.
  std::string file =
      fmt::format("{}\n{} {}\n-1.0\n", image.channels == 1 ? "Pf" : "PF", image.width, image.height);
  const std::size_t row = static_cast<std::size_t>(image.width) * image.channels;
  file.reserve(file.size() + image.values.size() * sizeof(float));
  for (int y = image.height - 1; y >= 0; --y) {
    file.append(reinterpret_cast<const char*>(&image.values[y * row]), row * sizeof(float));
  }
  return file;
}

}  // namespace tessera
