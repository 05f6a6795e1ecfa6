#include <Iex.h>
#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfIO.h>
#include <ImfInputPart.h>
#include <ImfMultiPartInputFile.h>
#include <ImfRgbaFile.h>
#include <ImfStandardAttributes.h>
#include <ImfVersion.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <utility>

#include "core/base/suggest.hpp"
#include "core/image/radiance.hpp"
#include "core/math/vec.hpp"
#include "tessera/error.hpp"

// OpenEXR 3.1 picks an AVX, SSE2 or plain inverse DCT for DWA, and each rounds differently. It has no setting
// for that, but asks this class of its own through the dynamic linker. So ours answers, and finds no
// features.
#if defined(__x86_64__) && OPENEXR_VERSION_MAJOR == 3 && OPENEXR_VERSION_MINOR == 1
namespace OPENEXR_IMF_INTERNAL_NAMESPACE {
struct CpuId {
  CpuId();
  bool sse2, sse3, ssse3, sse4_1, sse4_2, avx, f16c;
};
[[gnu::used]] CpuId::CpuId() : sse2(), sse3(), ssse3(), sse4_1(), sse4_2(), avx(), f16c() {}
}  // namespace OPENEXR_IMF_INTERNAL_NAMESPACE
#endif

namespace tessera {
namespace {

/// Deflate shrinks by 1032 at most, and a value has two bytes or more. DWA first leaves one value in 64.
constexpr std::int64_t kMostExrPixelsPerByte = 1024;
constexpr std::int64_t kMostDwaPixelsPerByte = 64 * kMostExrPixelsPerByte;
/// The tallest block of any compression.
constexpr int kExrBandRows = 256;

class ExrSource : public Imf::IStream {
 public:
  explicit ExrSource(std::string_view bytes) : Imf::IStream("panorama"), bytes_(bytes) {}

  bool read(char* into, int count) override {
    if (count < 0 || at_ > bytes_.size() || static_cast<std::size_t>(count) > bytes_.size() - at_) {
      throw Iex::InputExc("The file is cut short.");
    }
    at_ += bytes_.copy(into, count, at_);
    return at_ < bytes_.size();
  }
  std::uint64_t tellg() override { return at_; }
  void seekg(std::uint64_t at) override { at_ = at; }

 private:
  std::string_view bytes_;
  std::uint64_t at_ = 0;
};

std::int64_t width_of(const Imath::Box2i& box) { return std::int64_t{box.max.x} - box.min.x + 1; }
std::int64_t height_of(const Imath::Box2i& box) { return std::int64_t{box.max.y} - box.min.y + 1; }

/// OpenEXR asks for as much memory as an attribute says that it needs, so the lengths are checked first.
void check_exr_attributes(std::string_view rest, const std::string& name) {
  const auto take = [&](std::size_t count) {
    if (count > rest.size()) throw Error(name, "the OpenEXR file is cut short");
    return std::exchange(rest, rest.substr(count)).substr(0, count);
  };
  const auto take_text = [&] { return take(std::min(rest.find('\0'), rest.size()) + 1); };
  while (take_text().size() > 1) {
    take_text();
    std::uint32_t length = 0;
    std::memcpy(&length, take(4).data(), 4);
    take(length);
  }
}

void check_exr_header(const Imf::Header& header, std::int64_t file_bytes, const std::string& name) {
  const bool is_dwa =
      header.compression() == Imf::DWAA_COMPRESSION || header.compression() == Imf::DWAB_COMPRESSION;
  const std::int64_t room = file_bytes * (is_dwa ? kMostDwaPixelsPerByte : kMostExrPixelsPerByte);
  const Imath::Box2i& data = header.dataWindow();
  const Imath::Box2i& display = header.displayWindow();
  check_panorama_size(width_of(data), height_of(data), room, name);
  check_panorama_size(width_of(display), height_of(display), file_bytes * kMostDwaPixelsPerByte, name);
  // OpenEXR's buffers hold every channel of a block or tile, wanted or not.
  std::int64_t channels = 0;
  for (auto channel = header.channels().begin(); channel != header.channels().end(); ++channel) ++channels;
  if (channels == 0) throw Error(name, "the OpenEXR file has no channels");
  check_panorama_size(width_of(data), height_of(data), room / channels, name);
  if (header.hasTileDescription()) {
    const Imf::TileDescription& tile = header.tileDescription();
    constexpr std::int64_t kOrdinaryTileValues = 1 << 22;
    if (tile.xSize > kMostPanoramaWidth || tile.ySize > kMostPanoramaWidth ||
        channels * tile.xSize * tile.ySize > std::max(room, kOrdinaryTileValues)) {
      throw Error(name, "the OpenEXR file is damaged: its tiles are too large");
    }
  }
}

struct ColorChannels {
  /// Those for red, green and blue, or the one for grey. Empty if there are none.
  std::vector<std::string> names;
  /// The higher, the likelier that they are the picture, and not one of a renderer's passes.
  int rank = 0;
};

ColorChannels color_channels(const Imf::Header& header) {
  const Imf::ChannelList& channels = header.channels();
  const auto has = [&](const std::string& channel) { return channels.findChannel(channel) != nullptr; };
  const auto bonus_for = [](const std::string& layer) {
    const auto is = [&](const char* name) { return same_choice(layer.substr(layer.rfind('.') + 1), name); };
    return std::ranges::any_of(
               std::array{"combined", "beauty", "rgba", "rgb", "color", "image", "composite", "finalimage"},
               is)
               ? 2
               : 0;
  };
  const int of_part = header.hasName() ? bonus_for(header.name()) : 0;
  if (has("R") && has("G") && has("B")) return {{"R", "G", "B"}, 4 + of_part};
  if (has("Y")) return {{"Y"}, 2};
  ColorChannels best;
  std::set<std::string> layers;
  channels.layers(layers);
  for (const std::string& layer : layers) {
    if (has(layer + ".R") && has(layer + ".G") && has(layer + ".B") && 3 + bonus_for(layer) > best.rank)
      best = {{layer + ".R", layer + ".G", layer + ".B"}, 3 + bonus_for(layer)};
  }
  return ++channels.begin() == channels.end() ? ColorChannels{{channels.begin().name()}, 1} : best;
}

/// Checks every part, before OpenEXR makes tables for it. Returns the one with the picture.
std::pair<int, Imf::Header> checked_exr_part(std::string_view bytes, const std::string& name) {
  ExrSource source(bytes);
  std::array<int, 2> magic_and_version{};
  source.read(reinterpret_cast<char*>(magic_and_version.data()), sizeof magic_and_version);
  int version = magic_and_version[1];
  if (Imf::isNonImage(version)) throw Error(name, "deep OpenEXR files are not read");
  const auto next_header = [&] {
    check_exr_attributes(bytes.substr(source.tellg()), name);
    Imf::Header header;
    header.readFrom(source, version);
    check_exr_header(header, std::ssize(bytes), name);
    if (header.hasChunkCount() && header.chunkCount() > std::ssize(bytes)) {
      throw Error(name, "the OpenEXR file is cut short");
    }
    return header;
  };
  std::pair best{0, next_header()};
  for (int part = 1; Imf::isMultiPart(version) && bytes.substr(source.tellg()).find('\0') != 0; ++part) {
    const Imf::Header header = next_header();
    if (color_channels(header).rank > color_channels(best.second).rank) best = {part, header};
  }
  return best;
}

/// Calls `read` with the first and last row of each band and the place for its pixels. Memory is touched
/// only as rows arrive, so a file that lies about its size fails early.
template <class Read>
FloatImage read_exr_bands(const Imath::Box2i& window, const Read& read) {
  FloatImage image{static_cast<int>(width_of(window)), static_cast<int>(height_of(window)), 4};
  const std::size_t row = std::size_t{4} * image.width;
  reserve_large(image.values, row * image.height);
  for (int top = 0; top < image.height; top += kExrBandRows) {
    const int end = std::min(top + kExrBandRows, image.height);
    image.values.resize(row * end);
    read(window.min.y + top, window.min.y + end - 1, &image.values[row * top]);
  }
  return image;
}

FloatImage read_exr_channels(ExrSource& source, int part, const std::string& name) {
  Imf::MultiPartInputFile parts(source, 0, false);
  Imf::InputPart file(parts, part);
  const Imath::Box2i window = file.header().dataWindow();
  const std::vector<std::string> names = color_channels(file.header()).names;
  if (names.empty()) throw Error(name, "the OpenEXR file has neither R, G and B channels nor a grey one");
  const std::int64_t width = width_of(window);
  return read_exr_bands(window, [&](int first, int last, float* pixels) {
    Imf::FrameBuffer buffer;
    for (std::size_t c = 0; c < names.size(); ++c) {
      buffer.insert(names[c], Imf::Slice::Make(Imf::FLOAT, pixels + c, Imath::V2i(window.min.x, first), width,
                                               last - first + 1, 4 * sizeof(float)));
    }
    file.setFrameBuffer(buffer);
    file.readPixels(first, last);
    for (float* pixel = pixels; pixel < pixels + 4 * width * (last - first + 1); pixel += 4) {
      for (int c = 0; c < 3; ++c) pixel[c] = clean_radiance(pixel[names.size() == 1 ? 0 : c]);
      pixel[3] = 1;
    }
  });
}

/// Luminance with chroma at half the resolution, which only OpenEXR's RGBA interface puts together.
FloatImage read_exr_chroma(ExrSource& source) {
  Imf::RgbaInputFile file(source, 0);
  const Imath::Box2i window = file.dataWindow();
  std::vector<Imf::Rgba> row(width_of(window));
  file.setFrameBuffer(row.data() - window.min.x, 1, 0);
  return read_exr_bands(window, [&](int first, int last, float* values) {
    for (int y = first; y <= last; ++y) {
      file.readPixels(y);
      for (const Imf::Rgba& pixel : row) {
        for (const float value : {pixel.r, pixel.g, pixel.b}) *values++ = clean_radiance(value);
        *values++ = 1;
      }
    }
  });
}

/// The picture is the display window. It is black where the data window does not reach.
FloatImage displayed(FloatImage stored, const Imath::Box2i& data, const Imath::Box2i& display) {
  if (data == display) return stored;
  FloatImage image{static_cast<int>(width_of(display)), static_cast<int>(height_of(display)), 4};
  reserve_large(image.values, std::size_t{4} * image.width * image.height);
  constexpr std::array<float, 4> kBlack{0, 0, 0, 1};
  for (std::int64_t y = display.min.y; y <= display.max.y; ++y) {
    for (std::int64_t x = display.min.x; x <= display.max.x; ++x) {
      const bool inside = x >= data.min.x && x <= data.max.x && y >= data.min.y && y <= data.max.y;
      const float* pixel =
          inside ? &stored.values[4 * ((y - data.min.y) * stored.width + x - data.min.x)] : kBlack.data();
      image.values.insert(image.values.end(), pixel, pixel + 4);
    }
  }
  return image;
}

Mat3 scaling(Vec3 factors) { return {factors.x, 0, 0, 0, factors.y, 0, 0, 0, factors.z}; }

/// From RGB to CIE XYZ. Its white has a Y of 1.
Mat3 to_xyz(const Imf::Chromaticities& space) {
  const auto xyz = [](const Imath::V2f& point) { return Vec3(point.x, point.y, 1.0 - point.x - point.y); };
  const Mat3 primaries(xyz(space.red), xyz(space.green), xyz(space.blue));
  return primaries * scaling(glm::inverse(primaries) * xyz(space.white) / double{space.white.y});
}

/// To sRGB's primaries, with its white adapted by the Bradford transform.
void convert_primaries(FloatImage& image, const Imf::Chromaticities& space) {
  const Mat3 own = to_xyz(space), srgb = to_xyz(Imf::Chromaticities());
  const Mat3 cones{0.8951, -0.7502, 0.0389, 0.2664, 1.7135, -0.0685, -0.1614, 0.0367, 1.0296};
  // That is how a file says that it holds XYZ.
  const bool is_xyz = space.red == Imath::V2f(1, 0) && space.green == Imath::V2f(0, 1);
  const Vec3 gains = is_xyz ? Vec3(1) : cones * srgb * Vec3(1) / (cones * own * Vec3(1));
  const Mat3 matrix = glm::inverse(cones * srgb) * scaling(gains) * cones * own;
  const double change = glm::length(matrix[0] - Vec3(1, 0, 0)) + glm::length(matrix[1] - Vec3(0, 1, 0)) +
                        glm::length(matrix[2] - Vec3(0, 0, 1));
  if (!(change > 0.02 && change < 100)) return;
  for (std::size_t at = 0; at < image.values.size(); at += 4) {
    float* pixel = &image.values[at];
    const Vec3 light = matrix * Vec3(pixel[0], pixel[1], pixel[2]);
    for (int c = 0; c < 3; ++c) pixel[c] = clean_radiance(static_cast<float>(light[c]));
  }
}

}  // namespace

FloatImage decode_exr(std::string_view bytes, const std::string& name) try {
  const auto [part, header] = checked_exr_part(bytes, name);
  if (Imf::hasEnvmap(header) && Imf::envmap(header) == Imf::ENVMAP_CUBE)
    throw Error(name, "it is a cube map, and a panorama must be equirectangular; `exrenvmap -l` converts it");
  ExrSource source(bytes);
  const bool has_chroma = part == 0 && header.channels().findChannel("RY") != nullptr;
  FloatImage image = has_chroma ? read_exr_chroma(source) : read_exr_channels(source, part, name);
  if (Imf::hasChromaticities(header)) convert_primaries(image, Imf::chromaticities(header));
  return displayed(std::move(image), header.dataWindow(), header.displayWindow());
} catch (const Iex::BaseExc&) {
  throw Error(name, "the OpenEXR file is damaged or cut short");
} catch (const std::logic_error&) {
  throw Error(name, "the OpenEXR file is damaged");
}

}  // namespace tessera
