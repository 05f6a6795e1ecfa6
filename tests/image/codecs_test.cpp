#include "core/image/codecs.hpp"

#include <gmock/gmock.h>

#include <bitset>

#include "core/image/color_profile.hpp"
#include "tessera/error.hpp"
#include "tests/image/picture_samples.hpp"
#include "tests/image/plain_png.hpp"
#include "tests/support/pictures.hpp"
#include "tests/support/temp_folder.hpp"

namespace tessera {
namespace {

using namespace std::string_literals;
using plain_png::big_endian;

Image decoded(const std::string& file) { return decode_image(file, "picture", 16384); }

std::string encoded(const Image& image, ImageFormat format) {
  std::string file;
  encode_image(image, format, file);
  return file;
}

auto refuses(const std::string& cause) { return testing::ThrowsMessage<Error>(testing::HasSubstr(cause)); }

void expect_near(const Rgba& found, const Rgba& wanted) {
  for (int c = 0; c < 4; ++c) EXPECT_NEAR(found[c], wanted[c], 3) << "channel " << c;
}

std::string jpeg_segment(int marker, const std::string& body) {
  return big_endian(0xff00 | marker, 2) + big_endian(body.size() + 2, 2) + body;
}

/// One block of 8x8 pixels with a flat level in each component. The levels run from 192 to 255 or from 1 to
/// 64, so that their distances from 128 all take seven bits.
std::string flat_jpeg(const std::vector<int>& levels, bool progressive, const std::string& extra = "") {
  std::string frame = "\x08\0\x08\0\x08"s + static_cast<char>(levels.size());
  std::string scan(1, static_cast<char>(levels.size()));
  std::string bits;
  for (std::size_t i = 0; i < levels.size(); ++i) {
    frame += big_endian((i + 1) << 16 | 0x1100, 3);
    scan += big_endian((i + 1) << 8, 2);
    const int distance = levels[i] - 128;
    bits +=
        "0" + std::bitset<7>(distance > 0 ? distance : distance + 127).to_string() + (progressive ? "" : "0");
  }
  bits.resize((bits.size() + 7) / 8 * 8, '1');
  std::string data;
  for (std::size_t at = 0; at < bits.size(); at += 8)
    data += static_cast<char>(std::stoi(bits.substr(at, 8), nullptr, 2));
  const std::string one_code = "\1" + std::string(15, '\0');
  return "\xff\xd8" + extra + jpeg_segment(0xdb, '\0' + std::string(64, '\x08')) +
         jpeg_segment(progressive ? 0xc2 : 0xc0, frame) + jpeg_segment(0xc4, '\0' + one_code + '\7') +
         jpeg_segment(0xc4, '\x10' + one_code + '\0') +
         jpeg_segment(0xda, scan + big_endian(progressive ? 0 : 63 << 8, 3)) + data + "\xff\xd9";
}

TEST(Jpeg, ReadsGreyProgressiveAndCmyk) {
  expect_near(pixel_of(decoded(flat_jpeg({200}, false)), 3, 3), {200, 200, 200, 255});
  expect_near(pixel_of(decoded(flat_jpeg({40}, true)), 3, 3), {40, 40, 40, 255});
  // Adobe stores the inks inverted: this is no cyan, 80% magenta, 20% yellow and 20% black.
  const std::string adobe = jpeg_segment(0xee, "Adobe\0\x64\0\0\0\0\0"s);
  expect_near(pixel_of(decoded(flat_jpeg({255, 51, 204, 204}, false, adobe)), 3, 3), {204, 41, 163, 255});
}

TEST(Jpeg, RefusesAHuffmanTableOfTooManyCodes) {
  const std::string table = '\0' + std::string(16, '\xfe') + std::string(16 * 254, '\0');
  const std::string file = flat_jpeg({200}, false, jpeg_segment(0xc4, table));
  for (const std::string& padded : {file, '\xff' + file}) {
    EXPECT_THAT([&] { decoded(padded); }, refuses("too many codes"));
    EXPECT_EQ(claimed_pixels(padded, 8), 0);
  }
  EXPECT_EQ(claimed_pixels(flat_jpeg({200}, false), 8), 64);
}

TEST(Jpeg, TurnsEveryOrientationUpright) {
  const std::string file = encoded(painted_image(32, 16,
                                                 [](int x, int y) {
                                                   return Rgba{x < 16 ? 0 : 255, y < 8 ? 0 : 255, 0, 255};
                                                 }),
                                   ImageFormat::kJpeg);
  // The stored corner that EXIF puts at the top left, and the one it puts at the top right.
  const std::vector<std::array<int, 4>> corners{{0, 0, 1, 0}, {1, 0, 0, 0}, {1, 1, 0, 1}, {0, 1, 1, 1},
                                                {0, 0, 0, 1}, {0, 1, 0, 0}, {1, 1, 1, 0}, {1, 0, 1, 1}};
  for (int orientation = 1; orientation <= 8; ++orientation) {
    const char value = static_cast<char>(orientation);
    for (const std::string& tiff : {"MM\0*\0\0\0\x08\0\1\1\x12\0\3\0\0\0\1\0"s + value + "\0\0"s,
                                    "II*\0\x08\0\0\0\1\0\x12\1\3\0\1\0\0\0"s + value + "\0\0\0"s}) {
      SCOPED_TRACE(orientation);
      const Image image = decoded("\xff\xd8" + jpeg_segment(0xe1, "Exif\0\0"s + tiff) + file.substr(2));
      ASSERT_EQ(image.width, orientation < 5 ? 32 : 16);
      const std::array<int, 4>& stored = corners[orientation - 1];
      expect_near(pixel_of(image, 0, 0), {255 * stored[0], 255 * stored[1], 0, 255});
      expect_near(pixel_of(image, image.width - 1, 0), {255 * stored[2], 255 * stored[3], 0, 255});
    }
  }
}

TEST(Jpeg, IsWrittenOverBlackInLinearLight) {
  expect_near(pixel_of(decoded(encoded(plain_image(8, 8, {255, 255, 255, 128}), ImageFormat::kJpeg)), 0, 0),
              {188, 188, 188, 255});
}

TEST(Codecs, BmpAndTgaKeepEveryPixel) {
  for (const ImageFormat format : {ImageFormat::kBmp, ImageFormat::kTga}) {
    for (const Image& image : {noise_image(1, 1, 1), noise_image(13, 7, 2), noise_image(64, 5, 3, true)}) {
      const Image read = decoded(encoded(image, format));
      EXPECT_EQ(read.rgba, image.rgba);
      EXPECT_EQ(read.opaque, image.opaque);
    }
  }
}

TEST(Codecs, EveryTruncationIsRefused) {
  const std::string plain_tga = "\0\0\2\0\0\0\0\0\0\0\0\0\x40\0\2\0\x18\0"s + std::string(384, 'x');
  ASSERT_EQ(decoded(plain_tga).width, 64);
  const Image image = noise_image(8, 8, 4);
  for (const std::string& file : {encoded(image, ImageFormat::kJpeg), encoded(image, ImageFormat::kBmp),
                                  encoded(image, ImageFormat::kTga), encoded(image, ImageFormat::kWebp),
                                  plain_tga, tiff_sample(8, 2), tiff_sample(16, 2), tiff_sample(8, 5)}) {
    EXPECT_NO_THROW(decoded(file));
    for (std::size_t size = 0; size < file.size(); ++size) {
      EXPECT_THAT([&] { decoded(file.substr(0, size)); }, refuses("picture: error: "))
          << size << " of " << file.size();
    }
  }
}

TEST(Codecs, AProfileThatIsCutShortIsIgnored) {
  const std::string icc = icc_sample();
  ASSERT_TRUE(profile_of({icc}));
  for (std::size_t size = 0; size < icc.size(); ++size)
    EXPECT_FALSE(profile_of({icc.substr(0, size)})) << size;
}

TEST(Codecs, NamesWhatIsWrong) {
  std::string huge_jpeg = flat_jpeg({200}, false);
  huge_jpeg.replace(huge_jpeg.find("\xff\xc0") + 5, 4, big_endian(16000, 2) + big_endian(16000, 2));
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "empty"},
      {"some text that is no picture at all", "not a PNG, JPEG, WebP, TIFF, BMP or TGA"},
      {"RIFF1234WEBPVP8 and so on", "WebP"},
      {huge_jpeg, "too little data for 16000x16000"},
      {"\0\0\x0a\0\0\0\0\0\0\0\0\0\0\x40\0\x40\x18\0abcd"s, "too little data for 16384x16384"}};
  for (const auto& bad : cases) EXPECT_THAT([&] { decoded(bad.first); }, refuses(bad.second));
}

TEST(Codecs, TheContentTellsTheFormatAndTheExtensionPicksIt) {
  const TempFolder folder;
  const Image image = plain_image(8, 8, {90, 90, 90, 255});
  write_image(folder / "a.JPEG", image);
  std::filesystem::rename(folder / "a.JPEG", folder / "a.png");
  expect_near(pixel_of(read_image(folder / "a.png"), 0, 0), {90, 90, 90, 255});
  EXPECT_THAT([&] { write_image(folder / "a.gif", image); }, refuses("must end in"));
  EXPECT_THAT([&] { write_image(folder / "b.png", {.width = 2, .height = 2}); }, refuses("2x2"));
}

TEST(Passes, PfmRunsFromTheBottomUp) {
  EXPECT_EQ(encode_pfm({1, 2, 1, {1.F, -2.F}}), "Pf\n1 2\n-1.0\n\0\0\0\xc0\0\0\x80\x3f"s);
  EXPECT_THAT(encode_pfm({1, 1, 3, {1, 2, 3}}), testing::StartsWith("PF\n1 1\n"));
}

}  // namespace
}  // namespace tessera
