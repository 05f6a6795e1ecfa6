#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/base/system/simd_level.hpp"
#include "core/image/color_profile.hpp"
#include "core/image/pixel_density.hpp"
#include "tessera/image.hpp"

namespace tessera {

inline constexpr std::string_view kPngSignature = "\x89PNG\r\n\x1a\n";
/// The keyword of the text chunk that holds `Image::render_revision`.
inline constexpr std::string_view kPngRevisionKeyword = "Tessera render revision";

enum class PngColor : std::uint8_t { kGrey = 0, kRgb = 2, kPalette = 3, kGreyAlpha = 4, kRgba = 6 };
enum class PngFilter : std::uint8_t { kNone, kSub, kUp, kAverage, kPaeth };

/// The chunks of a PNG file that matter here, as views into it.
struct PngChunks {
  std::uint32_t width = 0;
  std::uint32_t height = 0;
  int bit_depth = 0;
  PngColor color = PngColor::kGrey;
  int channels = 0;
  bool interlaced = false;
  /// Whether it is an APNG with more pictures than the one in `data`.
  bool is_animated = false;
  std::string_view header;
  std::string_view palette;
  std::string_view transparency;
  std::string_view exif;
  std::string_view iccp;
  std::string_view cicp;
  /// gAMA's exponent times 100,000, or 0.
  std::uint32_t gamma = 0;
  bool says_srgb = false;
  /// The pieces of one zlib stream.
  std::vector<std::string_view> data;
  /// Each is a keyword, a zero byte and the text.
  std::vector<std::string_view> texts;
  int render_revision = 0;

  std::optional<std::string_view> text(std::string_view keyword) const;
};

/// Throws an `Error` if the file is cut short, fails a checksum, or is too small for the size it claims.
PngChunks read_png_chunks(std::string_view bytes, const std::string& name);

ColorTags png_color_tags(const PngChunks& png);
/// Whole chunks, which may go just after the header.
std::string png_color_chunks(const ColorTags& tags);

/// A whole tEXt chunk, which may go just before the last `kPngEndBytes` of a file.
std::string png_text_chunk(std::string_view keyword, std::string_view text);
inline constexpr std::size_t kPngEndBytes = 12;

/// Whether `PlainPngReader` takes it: 8 bits, no interlacing and no transparent colour outside a palette.
bool is_plain_png(const PngChunks& png);

/// Several times as fast as stb_image, which has no hook for another inflate. Its arguments must outlive it.
class PlainPngReader {
 public:
  PlainPngReader(const PngChunks& png, const std::string& name, SimdLevel level = best_simd_level());
  ~PlainPngReader();

  /// Makes `band` the next rows, reusing its memory.
  void read(int rows, Image& band);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Compresses strips of rows on the threads of the caller's arena. The bytes do not depend on their number.
void encode_png(const Image& image, std::string& file, PixelDensity density = {});

/// One 16-bit channel of numbers that are no colour.
std::string encode_grey_png(int width, std::span<const std::uint16_t> levels, PixelDensity density = {});

}  // namespace tessera
