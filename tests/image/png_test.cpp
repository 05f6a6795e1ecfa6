#include "core/image/png.hpp"

#include <gmock/gmock.h>

#include "core/base/threads.hpp"
#include "core/image/codecs.hpp"
#include "tessera/error.hpp"
#include "tests/image/plain_png.hpp"
#include "tests/support/pictures.hpp"

namespace tessera {
namespace {

using plain_png::Spec;

Image decoded_png(const std::string& file) { return decode_image(file, "a.png", 16384); }

auto refuses_png(const std::string& cause) {
  return testing::ThrowsMessage<Error>(
      testing::AllOf(testing::StartsWith("a.png: "), testing::HasSubstr(cause)));
}

Spec random_png(Spec spec, std::mt19937& random) {
  spec.samples.resize(static_cast<std::size_t>(spec.width) * spec.height * spec.channels());
  // Few distinct values make the ties that the Paeth filter has to settle in order.
  const unsigned values = random() % 2 == 0 ? 1U << spec.depth : std::min(1U << spec.depth, 4U);
  for (int& sample : spec.samples) sample = static_cast<int>(random() % values);
  spec.filter = static_cast<int>(random() % 5);
  if (spec.color_type == 3) {
    std::string palette;
    for (int i = 0; i < 1 << spec.depth; ++i)
      palette += plain_png::big_endian(i << 16 | (255 - i) << 8 | 7, 3);
    spec.chunks = plain_png::chunk("PLTE", palette) + plain_png::chunk("tRNS", "\x80");
  }
  return spec;
}

/// In 16 bits.
Rgba specified_color(const Spec& spec, int pixel) {
  const int* at = &spec.samples.at(static_cast<std::size_t>(pixel) * spec.channels());
  const int scale = 65535 / ((1 << spec.depth) - 1);
  if (spec.color_type == 3) return {*at * 257, (255 - *at) * 257, 7 * 257, *at == 0 ? 128 * 257 : 65535};
  const int alpha = spec.channels() % 2 == 0 ? at[spec.channels() - 1] * scale : 65535;
  if (spec.channels() < 3) return {*at * scale, *at * scale, *at * scale, alpha};
  return {at[0] * scale, at[1] * scale, at[2] * scale, alpha};
}

void expect_as_specified(const Image& image, const Spec& spec) {
  ASSERT_EQ(std::pair(image.width, image.height), std::pair(spec.width, spec.height));
  const std::vector<std::uint8_t>& low = spec.depth == 16 ? image.low_bytes : image.rgba;
  bool opaque = true;
  for (int i = 0; i < spec.width * spec.height; ++i) {
    Rgba found;
    for (int c = 0; c < 4; ++c) found[c] = image.rgba.at(4 * i + c) * 256 + low.at(4 * i + c);
    ASSERT_EQ(found, specified_color(spec, i)) << "pixel " << i;
    opaque = opaque && found[3] == 65535;
  }
  EXPECT_EQ(image.opaque, opaque);
}

TEST(PngReader, ReadsEveryColourTypeDepthFilterAndInterlacing) {
  std::mt19937 random(1);
  const std::vector<std::pair<int, int>> kinds{{0, 1}, {0, 2},  {0, 4},  {0, 8}, {0, 16},
                                               {2, 8}, {2, 16}, {3, 1},  {3, 2}, {3, 4},
                                               {3, 8}, {4, 8},  {4, 16}, {6, 8}, {6, 16}};
  for (const auto& [type, depth] : kinds) {
    for (const bool interlaced : {false, true}) {
      for (const auto& [width, height] : {std::pair{1, 1}, {2, 7}, {19, 11}, {36, 10}}) {
        SCOPED_TRACE(testing::Message() << type << ' ' << depth << ' ' << interlaced << ' ' << width);
        const Spec spec = random_png({width, height, type, depth, interlaced}, random);
        expect_as_specified(decoded_png(plain_png::file_of(spec)), spec);
      }
    }
  }
}

TEST(PngReader, ReadsAcrossBatchesOfRowsAndOneByteChunks) {
  std::mt19937 random(2);
  const Spec large = random_png({401, 230}, random);
  expect_as_specified(decoded_png(plain_png::file_of(large)), large);
  const Spec small = random_png({9, 9}, random);
  expect_as_specified(decoded_png(plain_png::file_of(small, plain_png::filtered_rows(small), 1)), small);
}

TEST(PngReader, ReadsRunsOfRowsWithOneFilterAtEveryLevelAndInBands) {
  std::mt19937 random(9);
  for (const int type : {0, 2, 3, 4, 6}) {
    // The widest has few rows to a batch, so that a run lies across two.
    for (const auto& [width, height] :
         {std::pair{1, 99}, {3, 40}, {23, 170}, {150, 20}, {type == 6 ? 4200 : 5, 35}}) {
      Spec spec = random_png({width, height, type, 8}, random);
      spec.filter_rows = std::array{1, 7, 34}.at(random() % 3);
      const std::string file = plain_png::file_of(spec);
      const std::string name = "a.png";
      const PngChunks chunks = read_png_chunks(file, name);
      for (const SimdLevel level : supported_simd_levels()) {
        SCOPED_TRACE(testing::Message() << type << ' ' << width << ' ' << simd_level_name(level));
        PlainPngReader reader(chunks, name, level);
        Image image;
        Image rest;
        reader.read(1 + static_cast<int>(random() % (height - 1)), image);
        reader.read(height - image.height, rest);
        image.rgba.insert(image.rgba.end(), rest.rgba.begin(), rest.rgba.end());
        image.height = height;
        image.opaque = image.opaque && rest.opaque;
        expect_as_specified(image, spec);
      }
    }
  }
}

TEST(PngReader, ReadsFlatAreasAndTheirEdges) {
  std::mt19937 random(4);
  for (const int type : {0, 2, 4, 6}) {
    Spec spec = random_png({400, 40, type, 8}, random);
    const std::size_t channels = spec.samples.size() / (std::size_t{400} * 40);
    for (std::size_t i = 0; i < spec.samples.size(); ++i) {
      const std::size_t x = i / channels % 400;
      const std::size_t y = i / channels / 400;
      if (random() % 500 != 0) spec.samples[i] = static_cast<int>(x / 131 * 50 + y / 7 * 9 + i % channels);
    }
    expect_as_specified(decoded_png(plain_png::file_of(spec)), spec);
  }
}

TEST(PngReader, HonoursATransparentColour) {
  const Image image = decoded_png(plain_png::file_of(
      {.width = 2, .chunks = plain_png::chunk("tRNS", {"\0\1\0\2\0\3", 6}), .samples = {1, 2, 3, 1, 2, 4}}));
  EXPECT_EQ(pixel_of(image, 0, 0)[3], 0);
  EXPECT_EQ(pixel_of(image, 1, 0), (Rgba{1, 2, 4, 255}));
}

TEST(PngReader, RefusesEveryTruncationAndEveryChangedByte) {
  std::mt19937 random(3);
  for (const int depth : {8, 16}) {
    const std::string file = plain_png::file_of(random_png({5, 4, 2, depth}, random));
    for (std::size_t at = 0; at < file.size(); ++at) {
      EXPECT_THAT([&] { decoded_png(file.substr(0, at)); }, refuses_png(at < 8 ? "" : "cut short")) << at;
      std::string changed = file;
      changed[at] ^= 1;
      EXPECT_THAT([&] { decoded_png(changed); }, refuses_png("")) << at;
    }
  }
}

TEST(PngReader, NamesWhatIsWrong) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {plain_png::file_of({16000, 16000}, std::string(99, '\0')), "too little data for 16000x16000"},
      {plain_png::file_of({16385, 1, 0}, std::string(16386, '\0')), "at most 16384"},
      {plain_png::file_of({0, 1}, "a"), "empty"},
      {plain_png::file_of({1, 2}, std::string(4, '\0')), "ends before the last row"},
      {plain_png::file_of({1, 1}, "\5abc"), "unknown filter"},
      {plain_png::file_of({1, 1, 3}, std::string(2, '\0')), "palette"},
      {plain_png::file_of({1, 1, 2, 4}, std::string(3, '\0')), "not a valid header"}};
  for (const auto& bad : cases) EXPECT_THAT([&] { decoded_png(bad.first); }, refuses_png(bad.second));
}

/// zlib checks the stream's structure and checksum, which the project's own reader does not need.
void expect_valid_stream(const std::string& file, const Image& image) {
  std::string data;
  for (const std::string_view piece : read_png_chunks(file, "a.png").data) data += piece;
  const std::size_t channels = image.opaque ? 3 : 4;
  std::vector<Bytef> rows((1 + image.width * channels) * image.height);
  uLongf size = rows.size();
  uLong used = data.size();
  ASSERT_EQ(uncompress2(rows.data(), &size, reinterpret_cast<const Bytef*>(data.data()), &used), Z_OK);
  EXPECT_EQ(size, rows.size());
  EXPECT_EQ(used, data.size());
}

TEST(PngWriter, KeepsThePixelsOfEveryKindOfPictureOnAnyNumberOfThreads) {
  std::mt19937 random(4);
  const auto grain = [&](unsigned levels) { return static_cast<int>(random() % levels); };
  const std::vector<Image> images{
      noise_image(1, 1, 1), noise_image(7, 3, 2, true), noise_image(331, 290, 3),
      plain_image(400, 400, {1, 2, 3, 4}),
      // Grain between runs of zeros of every length, and grain with rare outliers that get the longest codes.
      painted_image(601, 300,
                    [&](int x, int y) {
                      return Rgba{x < 2 * y ? 0 : grain(99), 0, x < 2 * y ? 0 : grain(99), 255};
                    }),
      painted_image(400, 200, [&](int x, int y) {
        return x == 7 && y % 50 == 0 ? Rgba{99, 130, 160, 190} : Rgba{grain(8), grain(8), grain(8), grain(8)};
      })};
  for (const Image& image : images) {
    std::string alone;
    std::string shared = "left over";
    run_on_threads(1, [&] { encode_image(image, ImageFormat::kPng, alone); });
    run_on_threads(3, [&] { encode_image(image, ImageFormat::kPng, shared); });
    for (const std::string& file : {alone, shared}) {
      expect_valid_stream(file, image);
      EXPECT_EQ(read_png_chunks(file, "a.png").color, image.opaque ? PngColor::kRgb : PngColor::kRgba);
      EXPECT_TRUE(decoded_png(file).rgba == image.rgba) << image.width;
    }
  }
}

TEST(PngWriter, FindsRepeatsInAPattern) {
  const Image tile = noise_image(4, 200, 5);
  std::string file;
  encode_image(painted_image(640, 200, [&](int x, int y) { return pixel_of(tile, x % 4, y); }),
               ImageFormat::kPng, file);
  // The bytes are evenly spread, so a Huffman code alone would save nothing.
  EXPECT_LT(file.size(), 640 * 200 * 3 / 2);
}

TEST(PngWriter, KeepsSixteenBitsAndTheRenderRevision) {
  Image image = noise_image(9, 5, 6, true);
  image.low_bytes = noise_image(9, 5, 7, true).rgba;
  std::string file;
  encode_image(image, ImageFormat::kPng, file);
  EXPECT_EQ(decoded_png(file).low_bytes, image.low_bytes);
  EXPECT_EQ(decoded_png(file).render_revision, 0);
  image.render_revision = 12;
  encode_image(image, ImageFormat::kPng, file);
  EXPECT_EQ(decoded_png(file).render_revision, 12);
}

}  // namespace
}  // namespace tessera
