#include "core/image/panorama.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/image/codecs.hpp"
#include "core/image/color.hpp"
#include "core/image/radiance.hpp"
#include "core/image/stored_picture.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

FloatImage decode_ordinary(std::string_view bytes, const std::string& name, SimdLevel simd) {
  // Only the area is known for sure before decoding, since EXIF may swap the sides.
  if (claimed_pixels(bytes, kMostPanoramaWidth) > std::uint64_t{kMostPanoramaWidth} * kMostPanoramaHeight) {
    throw Error(
        name, fmt::format("a panorama may be at most {}x{} pixels", kMostPanoramaWidth, kMostPanoramaHeight));
  }
  StoredPicture stored =
      decode_stored(bytes, name, kMostPanoramaWidth, simd, "an HDR, EXR, PNG, JPEG, WebP, TIFF, BMP or TGA");
  const auto profile = profile_of(stored.tags);
  const Image image = converted(std::move(stored).upright(), profile.get());
  check_panorama_size(image.width, image.height, std::ssize(image.rgba) / 4, name);

  const bool deep = !image.low_bytes.empty();
  const int top = deep ? 65535 : 255;
  std::vector<float> linear(top + 1);
  for (int code = 0; code <= top; ++code)
    linear[code] = static_cast<float>(srgb_to_linear(static_cast<double>(code) / top));

  FloatImage panorama{image.width, image.height, 4};
  resize_large(panorama.values, image.rgba.size());
  for (std::size_t i = 0; i < image.rgba.size(); ++i) {
    panorama.values[i] =
        i % 4 == 3 ? 1 : linear[deep ? image.rgba[i] * 256 + image.low_bytes[i] : image.rgba[i]];
  }
  return panorama;
}

/// Gives each the value of its brightest finite neighbour. Those that are mended count for later ones, so a
/// sun that overflowed its half floats is filled from its rim.
FloatImage without_infinities(FloatImage panorama) {
  const int width = panorama.width;
  for (std::size_t i = 0; i < panorama.values.size(); ++i) {
    if (!std::isinf(panorama.values[i])) continue;
    const auto x = static_cast<int>(i / 4 % width);
    const auto y = static_cast<int>(i / 4 / width);
    float brightest = 0;
    for (int row = std::max(y - 1, 0); row <= std::min(y + 1, panorama.height - 1); ++row) {
      for (const int column : {(x + width - 1) % width, x, (x + 1) % width}) {
        const float value = panorama.values[4 * (static_cast<std::size_t>(row) * width + column) + i % 4];
        if (!std::isinf(value)) brightest = std::max(brightest, value);
      }
    }
    panorama.values[i] = brightest;
  }
  return panorama;
}

}  // namespace

void check_panorama_size(std::int64_t width, std::int64_t height, std::int64_t room_for_pixels,
                         const std::string& name) {
  const std::string claim = fmt::format("the panorama is {}x{} pixels", width, height);
  if (width <= 0 || height <= 0) throw Error(name, claim + ", so it is empty");
  if (width > kMostPanoramaWidth || height > kMostPanoramaHeight) {
    throw Error(name,
                fmt::format("{}, and may be at most {}x{}", claim, kMostPanoramaWidth, kMostPanoramaHeight));
  }
  if (width * height > room_for_pixels) {
    throw Error(name, fmt::format("the file holds too little data for {}x{} pixels", width, height));
  }
}

FloatImage decode_panorama(std::string_view bytes, const std::string& name, SimdLevel level) {
  if (bytes.starts_with("#?")) return decode_hdr(bytes, name);
  if (bytes.starts_with("v/1\x01")) return without_infinities(decode_exr(bytes, name));
  return decode_ordinary(bytes, name, level);
}

}  // namespace tessera
