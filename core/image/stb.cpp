#include "core/image/stb.hpp"

#include <algorithm>
#include <climits>
#include <cstdlib>
#include <cstring>
#include <memory>

#include "core/base/buffer.hpp"
#include "core/image/pixels.hpp"
#include "tessera/error.hpp"

namespace {

void* allocate_zeroed(std::size_t bytes) {
  void* block = std::calloc(bytes, 1);
  if (block != nullptr) tessera::prefer_huge_pages(block, bytes);
  return block;
}

/// A damaged deflate stream can copy from distance zero, which is memory that it has yet to write.
void* realloc_zeroed(void* block, std::size_t old_bytes, std::size_t bytes) {
  auto* grown = static_cast<char*>(std::realloc(block, bytes));
  if (grown != nullptr && bytes > old_bytes) std::memset(grown + old_bytes, 0, bytes - old_bytes);
  return grown;
}

}  // namespace

// The vector code exists for some processors only, and its JPEG pixels differ from the plain code's.
#define STBI_NO_SIMD
#define STBI_NO_STDIO
#define STBI_NO_LINEAR
#define STBI_ONLY_PNG
#define STBI_ONLY_JPEG
#define STBI_ONLY_BMP
#define STBI_ONLY_TGA
// Zeroed, so that pixels which a damaged file never sets are the same on every run.
#define STBI_MALLOC(bytes) allocate_zeroed(bytes)
#define STBI_REALLOC_SIZED realloc_zeroed
#define STBI_FREE free
#define STB_IMAGE_STATIC
#define STB_IMAGE_IMPLEMENTATION
#include <stb/stb_image.h>

#include "core/image/stb_jpeg.hpp"

#define STBI_WRITE_NO_STDIO
#define STB_IMAGE_WRITE_STATIC
#define STB_IMAGE_WRITE_IMPLEMENTATION
#include <stb/stb_image_write.h>

namespace tessera {
namespace {

/// Above 90, stb_image_write keeps colour at full resolution.
constexpr int kJpegQuality = 92;

/// Feeds stb_image and notices when it wants more than there is, where it would go on with zeros.
struct StbSource {
  std::string_view rest;
  /// The first read fills stb_image's own buffer, which may rightly ask for more than is left.
  const char* read_ahead_buffer = nullptr;
  bool overrun = false;

  static int read(void* user, char* out, int wanted) {
    auto& self = *static_cast<StbSource*>(user);
    if (self.read_ahead_buffer == nullptr) self.read_ahead_buffer = out;
    const auto given = static_cast<int>(self.rest.copy(out, wanted));
    self.rest.remove_prefix(given);
    self.overrun |= given < (out == self.read_ahead_buffer ? 1 : wanted);
    return given;
  }
  static void skip(void* user, int bytes) {
    auto& self = *static_cast<StbSource*>(user);
    self.rest.remove_prefix(std::min<std::size_t>(bytes, self.rest.size()));
  }
  static int at_end(void* user) { return static_cast<StbSource*>(user)->rest.empty(); }
};

constexpr stbi_io_callbacks kStbCallbacks{StbSource::read, StbSource::skip, StbSource::at_end};

const stbi_uc* stb_bytes(std::string_view bytes) { return reinterpret_cast<const stbi_uc*>(bytes.data()); }
int stb_length(std::string_view bytes) {
  return static_cast<int>(std::min<std::size_t>(bytes.size(), INT_MAX));
}

void append_to_string(void* file, void* bytes, int count) {
  static_cast<std::string*>(file)->append(static_cast<const char*>(bytes), count);
}

std::vector<std::uint8_t> without_alpha(const Image& image) {
  std::vector<std::uint8_t> rgb(3 * pixel_count(image));
  for (std::size_t i = 0; i < pixel_count(image); ++i) std::memcpy(&rgb[3 * i], &image.rgba[4 * i], 3);
  return rgb;
}

}  // namespace

std::optional<ClaimedSize> stb_claimed_size(std::string_view bytes) {
  int width = 0;
  int height = 0;
  if (!stbi_info_from_memory(stb_bytes(bytes), stb_length(bytes), &width, &height, nullptr))
    return std::nullopt;
  // A BMP stored top row first has a negative height.
  return ClaimedSize{width, std::abs(std::int64_t{height})};
}

Image stb_decode(std::string_view bytes, const std::string& name, SimdLevel level) {
  const bool deep = stbi_is_16_bit_from_memory(stb_bytes(bytes), stb_length(bytes));
  StbSource source{bytes};
  Image image;
  int channels = 0;
  const std::unique_ptr<void, decltype(&stbi_image_free)> pixels(
      deep ? static_cast<void*>(stbi_load_16_from_callbacks(&kStbCallbacks, &source, &image.width,
                                                            &image.height, &channels, 4))
      : bytes.starts_with("\xff\xd8")
          ? load_jpeg(kStbCallbacks, &source, image.width, image.height, level)
          : stbi_load_from_callbacks(&kStbCallbacks, &source, &image.width, &image.height, &channels, 4),
      stbi_image_free);
  if (source.overrun) throw Error(name, "the picture's file is cut short");
  if (!pixels) {
    const char* reason = stbi_failure_reason();
    if (reason != nullptr && std::strcmp(reason, "outofmem") == 0) reason = "out of memory";
    throw Error(name, std::string("the picture cannot be decoded: ") + (reason ? reason : "it is damaged"));
  }

  const std::size_t values = 4 * pixel_count(image);
  reserve_pixels(image);
  if (!deep) {
    const auto* first = static_cast<const std::uint8_t*>(pixels.get());
    image.rgba.assign(first, first + values);
    return image;
  }
  image.rgba.resize(values);
  image.low_bytes.resize(values);
  for (std::size_t i = 0; i < values; ++i) {
    const std::uint16_t value = static_cast<const std::uint16_t*>(pixels.get())[i];
    image.rgba[i] = value >> 8;
    image.low_bytes[i] = value & 0xff;
  }
  return image;
}

void stb_encode(const Image& image, ImageFormat format, std::string& file, std::optional<int> quality) {
  file.clear();
  const bool drop_alpha = image.opaque && format != ImageFormat::kJpeg;
  const std::vector<std::uint8_t> rgb = drop_alpha ? without_alpha(image) : std::vector<std::uint8_t>();
  const std::uint8_t* pixels = drop_alpha ? rgb.data() : image.rgba.data();
  const int channels = drop_alpha ? 3 : 4;
  if (format == ImageFormat::kJpeg) {
    stbi_write_jpg_to_func(append_to_string, &file, image.width, image.height, channels, pixels,
                           quality.value_or(kJpegQuality));
  } else if (format == ImageFormat::kBmp) {
    stbi_write_bmp_to_func(append_to_string, &file, image.width, image.height, channels, pixels);
  } else {
    stbi_write_tga_to_func(append_to_string, &file, image.width, image.height, channels, pixels);
  }
}

}  // namespace tessera
