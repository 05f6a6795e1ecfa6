#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "core/image/color_profile.hpp"
#include "core/image/pixels.hpp"
#include "tessera/error.hpp"
#include "tessera/image_file.hpp"

namespace tessera {

/// `kExr` holds light and not an `Image`, so only `encode_light_exr` writes it.
enum class ImageFormat { kPng, kJpeg, kBmp, kTga, kExr, kWebp };

/// By the extension, in any letter case. Never `kExr`.
std::optional<ImageFormat> image_format_of(const std::filesystem::path& path);

/// Like `image_format_of`, but any other extension is an `Error`.
ImageFormat required_image_format(const std::filesystem::path& path);

bool has_video_extension(const std::filesystem::path& path);

/// From `read_image`, for a sound still whose values an `Image` cannot hold.
class InexactPicture : public Error {
  using Error::Error;
};

/// As `decode_stored`, but upright. Its values stay as they are, whatever its colour profile.
Image decode_image(std::string_view bytes, const std::string& name, int max_side);

/// By the file's header, without decoding. Zero if that shows that `decode_image` will refuse it.
std::uint64_t claimed_pixels(std::string_view bytes, int max_side);

/// For formats without alpha. Blended in linear light, as if rendered on a black background.
Image over_black(Image image);

/// Throws an `Error` unless the image holds as many bytes as its size says.
void require_whole(const Image& image);

/// Throws an `Error` at `place` if the format cannot hold a picture of this size.
void check_size_for(ImageFormat format, int width, int height, const std::string& place = "");

/// Replaces the content of `file`, whose memory is reused. PNG and JPEG record `pixel_aspect`, a pixel's
/// width over its height. `lossy` is a JPEG's or a WebP's quality, from 1 to 100.
void encode_image(const Image& image, ImageFormat format, std::string& file, double pixel_aspect = 1,
                  std::optional<int> lossy = {});

bool can_hold_tags(ImageFormat format, const ColorTags& tags);
/// Adds them to what `encode_image` has made, if it can hold them.
void add_color_tags(std::string& file, ImageFormat format, const ColorTags& tags);

std::string encode_pfm(const FloatImage& image);
/// A pass, as 32-bit floats: Y, or R, G and B.
std::string encode_exr(const FloatImage& image, double pixel_aspect = 1);
/// A pass in a file with others. Its channels are NAME.Y, NAME.U and V, or NAME.R, G and B.
struct ExrLayer {
  std::string name;
  const FloatImage* image;
};
std::string encode_exr_layers(std::span<const ExrLayer> layers, double pixel_aspect);
/// Four channels of light, as half floats clamped to their range. If `opaque`, alpha is left out.
std::string encode_light_exr(const FloatImage& light, bool opaque, double pixel_aspect = 1,
                             std::span<const ExrLayer> layers = {});

}  // namespace tessera
