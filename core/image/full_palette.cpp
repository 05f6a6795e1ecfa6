#include "core/image/full_palette.hpp"

#include <algorithm>

#include "core/base/numbers.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

constexpr std::size_t kFullPaletteColors = 256;

void append_unsummed_chunk(std::string& file, std::string_view type, std::string_view body) {
  file.append(big_endian(body.size(), 4)).append(type).append(body).append(4, '\0');
}

std::size_t bmp_field(std::string_view bytes, std::size_t at, std::size_t length) {
  return unsigned_at(bytes, at, length, std::endian::little);
}

}  // namespace

std::optional<std::string> png_with_full_palette(const PngChunks& png, const std::string& name) {
  if (png.color != PngColor::kPalette) return {};
  if (png.palette.size() % 3 != 0 || png.palette.size() > 3 * kFullPaletteColors)
    throw Error(name, "the PNG file is damaged: its palette is not 1 to 256 whole colours");
  std::string palette(png.palette);
  palette.resize(3 * kFullPaletteColors);

  std::string file(kPngSignature);
  append_unsummed_chunk(file, "IHDR", png.header);
  append_unsummed_chunk(file, "PLTE", palette);
  if (!png.transparency.empty())
    append_unsummed_chunk(file, "tRNS", png.transparency.substr(0, png.palette.size() / 3));
  for (const std::string_view piece : png.data) append_unsummed_chunk(file, "IDAT", piece);
  append_unsummed_chunk(file, "IEND", "");
  return file;
}

std::optional<std::string> bmp_with_full_palette(std::string_view bytes, const std::string& name) {
  constexpr std::size_t kPixelsField = 10;
  constexpr std::size_t kInfoHeader = 14;
  constexpr std::size_t kColorsUsedField = 46;
  if (!bytes.starts_with("BM")) return {};
  const std::size_t info_bytes = bmp_field(bytes, kInfoHeader, 4);
  const bool is_os2 = info_bytes == 12;
  if (bmp_field(bytes, is_os2 ? 24 : 28, 2) >= 16) return {};

  const std::size_t palette = kInfoHeader + info_bytes;
  const std::size_t pixels = bmp_field(bytes, kPixelsField, 4);
  const std::size_t color_bytes = is_os2 ? 3 : 4;
  if (pixels > bytes.size()) throw Error(name, "the picture's file is cut short");
  if (pixels < palette + color_bytes) throw Error(name, "the BMP file lacks its palette");
  std::size_t colors = std::min((pixels - palette) / color_bytes, kFullPaletteColors);
  if (const std::size_t used = is_os2 ? 0 : bmp_field(bytes, kColorsUsedField, 4); used != 0)
    colors = std::min(colors, used);

  std::string file(bytes.substr(0, palette + colors * color_bytes));
  // stb_image takes an OS/2 header for 12 bytes longer than it is, and so counts four colours too few.
  file.resize(palette + kFullPaletteColors * color_bytes + (is_os2 ? 12 : 0));
  for (std::size_t i = 0; i < 4; ++i) file[kPixelsField + i] = static_cast<char>(file.size() >> (8 * i));
  file.append(bytes.substr(pixels));
  return file;
}

}  // namespace tessera
