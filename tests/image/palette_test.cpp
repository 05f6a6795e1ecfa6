#include <gmock/gmock.h>

#include "core/image/codecs.hpp"
#include "tessera/error.hpp"
#include "tests/image/plain_png.hpp"
#include "tests/support/pictures.hpp"

namespace tessera {
namespace {

constexpr Rgba kOpaqueBlack{0, 0, 0, 255};

Image decoded_palette_file(const std::string& file) { return decode_image(file, "picture", 16384); }

auto refuses_palette_file(const std::string& cause) {
  return testing::ThrowsMessage<Error>(testing::HasSubstr(cause));
}

std::string little_endian_field(std::size_t value, int bytes) {
  std::string out;
  for (int i = 0; i < bytes; ++i) out += static_cast<char>(value >> 8 * i);
  return out;
}

/// One row that holds every index in turn. Colour i of those stored is grey 255 - i.
std::string bmp_of_every_index(int header_bytes, int depth, int stored, int used) {
  plain_png::Spec spec{.width = 1 << depth, .color_type = 3, .depth = depth};
  for (int i = 0; i < spec.width; ++i) spec.samples.push_back(i);
  std::vector<std::uint8_t> row = plain_png::packed_row(spec, 0, 0, 1);
  row.resize((row.size() + 3) / 4 * 4);

  const auto field = little_endian_field;
  const bool is_os2 = header_bytes == 12;
  std::string info = field(header_bytes, 4) + field(spec.width, is_os2 ? 2 : 4) + field(1, is_os2 ? 2 : 4) +
                     field(1, 2) + field(depth, 2);
  if (!is_os2) info += std::string(16, '\0') + field(used, 4);
  info.resize(header_bytes);
  for (int i = 0; i < stored; ++i) info.append(is_os2 ? 3 : 4, static_cast<char>(255 - i));
  return "BM" + field(14 + info.size() + row.size(), 4) + field(0, 4) + field(14 + info.size(), 4) + info +
         std::string(row.begin(), row.end());
}

void expect_greys_then_black(const Image& image, int colors) {
  for (int x = 0; x < image.width; ++x)
    ASSERT_EQ(pixel_of(image, x, 0), (x < colors ? Rgba{255 - x, 255 - x, 255 - x, 255} : kOpaqueBlack)) << x;
}

TEST(Palettes, AnIndexPastAPngsPaletteIsOpaqueBlack) {
  for (const int depth : {1, 2, 4, 8}) {
    for (const bool interlaced : {false, true}) {
      for (const std::string alphas : {"", "\x80", "\x80\x40"}) {
        plain_png::Spec spec{.width = 1 << depth,
                             .color_type = 3,
                             .depth = depth,
                             .interlaced = interlaced,
                             .chunks = plain_png::chunk("PLTE", "\1\2\3")};
        if (!alphas.empty()) spec.chunks += plain_png::chunk("tRNS", alphas);
        for (int i = 0; i < spec.width; ++i) spec.samples.push_back(i);
        const Image image = decoded_palette_file(plain_png::file_of(spec));
        EXPECT_EQ(pixel_of(image, 0, 0), (Rgba{1, 2, 3, alphas.empty() ? 255 : 128}));
        for (int x = 1; x < spec.width; ++x)
          ASSERT_EQ(pixel_of(image, x, 0), kOpaqueBlack) << depth << " " << x;
      }
    }
  }
}

TEST(Palettes, AnIndexPastABmpsPaletteIsOpaqueBlack) {
  for (const int header_bytes : {12, 40, 108, 124}) {
    for (const int depth : {1, 4, 8}) {
      for (const int colors : {1, 1 << depth}) {
        SCOPED_TRACE(testing::Message() << header_bytes << " " << depth << " " << colors);
        expect_greys_then_black(decoded_palette_file(bmp_of_every_index(header_bytes, depth, colors, 0)),
                                colors);
      }
    }
  }
}

TEST(Palettes, AGapAfterABmpsPaletteHoldsNoColours) {
  expect_greys_then_black(decoded_palette_file(bmp_of_every_index(40, 4, 9, 3)), 3);
}

TEST(Palettes, ABmpWhosePixelsStartInItsHeaderIsRefused) {
  std::string file = bmp_of_every_index(40, 8, 2, 0);
  file[10] = 20;
  EXPECT_THAT([&] { decoded_palette_file(file); }, refuses_palette_file("lacks its palette"));
}

TEST(Palettes, TransparencyThatFailsItsChecksumIsRefused) {
  for (const int type : {0, 3}) {
    std::string alphas = plain_png::chunk("tRNS", "\1\1");
    alphas[8] = 0;
    const std::string palette = type == 3 ? plain_png::chunk("PLTE", "abcdef") : "";
    const std::string file =
        plain_png::file_of({.color_type = type, .chunks = palette + alphas, .samples = {0}});
    EXPECT_THAT([&] { decoded_palette_file(file); }, refuses_palette_file("fails its checksum"));
  }
}

}  // namespace
}  // namespace tessera
