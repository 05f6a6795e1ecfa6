#include "core/image/panorama.hpp"

#include <ImfRgbaFile.h>
#include <ImfTiledRgbaFile.h>
#include <gmock/gmock.h>

#include <limits>

#include "core/image/codecs.hpp"
#include "tessera/error.hpp"
#include "tests/image/panorama_samples.hpp"

namespace tessera {
namespace {

using namespace std::string_literals;
using namespace panorama_samples;
using testing::ElementsAre;

constexpr float kInfinity = std::numeric_limits<float>::infinity();
constexpr float kNotANumber = std::numeric_limits<float>::quiet_NaN();

std::vector<float> radiance_of(const std::string& file) { return decode_panorama(file, "sky").values; }

std::vector<float> reds_of(const std::string& file) {
  const std::vector<float> values = radiance_of(file);
  std::vector<float> reds;
  for (std::size_t i = 0; i < values.size(); i += 4) reds.push_back(values[i]);
  return reds;
}

void expect_refused_panorama(const std::string& file, const std::string& cause) {
  EXPECT_THAT([&] { radiance_of(file); }, testing::ThrowsMessage<Error>(testing::AllOf(
                                              testing::StartsWith("sky: "), testing::HasSubstr(cause))))
      << file.size();
}

TEST(Panorama, RadianceValuesAreMantissasTimesAPowerOfTwo) {
  EXPECT_THAT(radiance_of(hdr("-Y 1 +X 3", "\x80\x40\0\x83\x80\x80\x80\0\xff\0\xff\xff"s)),
              ElementsAre(4, 2, 0, 1, 0, 0, 0, 1, kMostRadiance, 0, kMostRadiance, 1));
}

TEST(Panorama, RadianceRunsOfBothKinds) {
  std::vector<float> expected;
  for (int x = 0; x < 8; ++x) expected.insert(expected.end(), {1, static_cast<float>(x) / 128, 0.5F, 1});
  EXPECT_EQ(radiance_of(hdr_with_runs()), expected);
  EXPECT_THAT(reds_of(hdr("-Y 1 +X 3", "\x80\0\0\x82\1\1\1\2"s)), ElementsAre(2, 2, 2));
}

TEST(Panorama, RadianceOrientations) {
  std::string pixels;
  for (char red = 1; red <= 6; ++red) pixels += red + "\0\0\x88"s;
  EXPECT_THAT(reds_of(hdr("-Y 2 +X 3", pixels)), ElementsAre(1, 2, 3, 4, 5, 6));
  EXPECT_THAT(reds_of(hdr("+Y 2 +X 3", pixels)), ElementsAre(4, 5, 6, 1, 2, 3));
  EXPECT_THAT(reds_of(hdr("-Y 2 -X 3", pixels)), ElementsAre(3, 2, 1, 6, 5, 4));
  EXPECT_THAT(reds_of(hdr("+X 3 +Y 2", pixels)), ElementsAre(2, 4, 6, 1, 3, 5));
}

TEST(Panorama, BadRadianceFilesAreRefused) {
  expect_refused_panorama(hdr("-Y 8193 +X 8", ""), "at most 16384x8192");
  expect_refused_panorama(hdr("-Y 8192 +X 16384", "abcd"), "too little data");
  expect_refused_panorama(hdr("-Y 0 +X 8", ""), "empty");
  expect_refused_panorama(hdr("-Y 1 +Y 1", "abcd"), "size");
  expect_refused_panorama(hdr("-Y 1 +X 8", "\2\2\0\x08\x89\1"s), "run");
  expect_refused_panorama(hdr("-Y 1 +X 8", "\2\2\0\x09"s), "length");
  expect_refused_panorama(hdr("-Y 1 +X 1", "\1\1\1\1"), "run");
  expect_refused_panorama("#?RADIANCE\nFORMAT=32-bit_rle_xyze\n\n-Y 1 +X 1\nabcd", "rgbe");
}

TEST(Panorama, EveryExrCompressionGivesWhatOpenExrReads) {
  for (int compression = 0; compression < Imf::NUM_COMPRESSION_METHODS; ++compression) {
    const std::string file = exr_ramp(compression, 300);
    std::vector<float> expected = read_exr(file, "RGBA").values;
    for (std::size_t i = 3; i < expected.size(); i += 4) expected[i] = 1;
    EXPECT_TRUE(radiance_of(file) == expected) << compression;
    EXPECT_NEAR(reds_of(file)[32 * 256], 5, 0.2) << compression;
  }
}

TEST(Panorama, BadExrValuesAreCleaned) {
  EXPECT_THAT(
      radiance_of(exr({2, 1}, "RGBA", {kNotANumber, -1, kInfinity, 0, -kInfinity, 3, 0, kNotANumber})),
      ElementsAre(0, 0, 0, 1, 0, 3, 0, 1));
  EXPECT_THAT(radiance_of(encode_exr({1, 1, 1, {1e30F}})),
              ElementsAre(kMostRadiance, kMostRadiance, kMostRadiance, 1));
}

TEST(Panorama, InfinityBecomesItsBrightestNeighbour) {
  EXPECT_THAT(reds_of(exr({4, 2}, "Y", {kInfinity, 1, 9, 2, 1, 1, 1, 3})),
              ElementsAre(3, 1, 9, 2, 1, 1, 1, 3));
  EXPECT_THAT(reds_of(exr({5, 1}, "Y", {7, kInfinity, kInfinity, kInfinity, 1})), ElementsAre(7, 7, 7, 7, 1));
}

TEST(Panorama, JunkIsToldWhichFormatsAreRead) { expect_refused_panorama("some words", "HDR, EXR"); }

TEST(Panorama, ExrShowsItsDisplayWindow) {
  const Imath::Box2i display({-2, 5}, {0, 6});
  EXPECT_THAT(reds_of(exr({display, Imath::Box2i({-1, 6}, {1, 7})}, "Y", {1, 2, 3, 4, 5, 6})),
              ElementsAre(0, 0, 0, 0, 1, 2));
}

TEST(Panorama, ExrInTilesOrWithChroma) {
  const std::vector<Imf::Rgba> pixels(64, {1, 0.5F, 0.25F});
  Imf::StdOSStream tiled;
  Imf::StdOSStream chroma;
  {
    Imf::TiledRgbaOutputFile tiles(tiled, {8, 8}, Imf::WRITE_RGB, 4, 4, Imf::ONE_LEVEL);
    tiles.setFrameBuffer(pixels.data(), 1, 8);
    tiles.writeTiles(0, 1, 0, 1);
    Imf::RgbaOutputFile lines(chroma, {8, 8}, Imf::WRITE_YC);
    lines.setFrameBuffer(pixels.data(), 1, 8);
    lines.writePixels(8);
  }
  for (const std::string& file : {tiled.str(), chroma.str()})
    EXPECT_THAT(reds_of(file),
                testing::AllOf(testing::SizeIs(64), testing::Each(testing::FloatNear(1, 0.03F))));
}

TEST(Panorama, ExrClaimsAreCheckedFirst) {
  const auto with = [](const std::string& before, const std::string& bytes) {
    std::string file = exr_ramp(Imf::ZIP_COMPRESSION);
    return file.replace(file.find(before) + before.size(), bytes.size(), bytes);
  };
  const std::string window = "dataWindow\0box2i\0\x10\0\0\0\0\0\0\0\0\0\0\0"s;
  expect_refused_panorama(with(window, "\xff\x3f\0\0\xff\x1f\0\0"s), "too little data");
  expect_refused_panorama(with(window, "\xff\xff\xff\x7f"), "at most");
  expect_refused_panorama(with("chlist\0"s, "\xff\xff\xff\x7f"), "cut short");
  expect_refused_panorama(exr({1, 1}, "UV", {1, 2}), "neither");
}

TEST(Panorama, AFileCutShortAtAnyByteIsRefused) {
  std::vector<std::string> files{hdr_with_runs(), hdr("-Y 2 +X 1", "abcdefgh")};
  for (int compression = 0; compression < Imf::NUM_COMPRESSION_METHODS; ++compression)
    files.push_back(exr_ramp(compression));
  encode_image(blank_image(2, 1), ImageFormat::kPng, files.emplace_back());
  for (const std::string& file : files) {
    for (std::size_t size = 0; size < file.size(); ++size) expect_refused_panorama(file.substr(0, size), "");
  }
}

TEST(Panorama, OrdinaryPicturesBecomeLinear) {
  Image image{.width = 1, .height = 1, .rgba = {255, 128, 0, 9}};
  std::string file;
  encode_image(image, ImageFormat::kPng, file);
  EXPECT_THAT(radiance_of(file), ElementsAre(1, testing::FloatNear(0.2158605F, 1e-6F), 0, 1));
  image.low_bytes = {255, 128, 1, 0};
  encode_image(image, ImageFormat::kPng, file);
  EXPECT_FLOAT_EQ(radiance_of(file)[2], 1 / 65535.F / 12.92F);
}

TEST(Exr, APassKeepsEveryBit) {
  for (const std::string_view names : {"Y", "RGB"}) {
    FloatImage image{5, 37, static_cast<int>(names.size())};
    for (int i = 0; i < 5 * 37 * image.channels; ++i) image.values.push_back(1e7F + static_cast<float>(i));
    const ExrContent content = read_exr(encode_exr(image, 1.5), names);
    EXPECT_EQ(content.values, image.values);
    EXPECT_EQ(content.header.pixelAspectRatio(), 1.5);
  }
}

TEST(Exr, LightIsClampedToHalfFloats) {
  const FloatImage light{1, 1, 4, {1e9F, kNotANumber, 4, 0.5F}};
  const ExrContent content = read_exr(encode_light_exr(light, false), "RGBA");
  EXPECT_THAT(content.values, ElementsAre(65504, 0, 4, 0.5));
  EXPECT_EQ(content.header.channels()["R"].type, Imf::HALF);
  EXPECT_EQ(read_exr(encode_light_exr(light, true), "RGB").header.channels().findChannel("A"), nullptr);
}

}  // namespace
}  // namespace tessera
