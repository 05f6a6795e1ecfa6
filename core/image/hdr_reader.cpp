// Radiance's RGBE format: Ward, "Real Pixels", Graphics Gems II.

#include <array>
#include <cstring>
#include <sstream>

#include "core/image/radiance.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

/// A run of 127 takes two bytes in each of four planes.
constexpr std::int64_t kMostHdrPixelsPerByte = 16;

/// What one step of a mantissa is worth under each exponent: 2^(e - 136), and 0 for 0.
constexpr std::array<float, 256> kRgbeSteps = [] {
  std::array<float, 256> steps{};
  double step = 0x1p-135;
  for (int exponent = 1; exponent < 256; ++exponent, step *= 2) steps[exponent] = static_cast<float>(step);
  return steps;
}();

class HdrReader {
 public:
  HdrReader(std::string_view bytes, const std::string& name) : rest_(bytes), name_(name) {}

  FloatImage read() {
    skip_header();
    // Such as "-Y 512 +X 1024": the axis from one scanline to the next, and then that along each. +Y is up.
    std::istringstream resolution{std::string(take_line().substr(0, 100))};
    std::string outer;
    std::string inner;
    std::int64_t lines = 0;
    std::int64_t length = 0;
    resolution >> outer >> lines >> inner >> length;
    const bool by_rows = outer.ends_with('Y');
    const std::string& x = by_rows ? inner : outer;
    const std::string& y = by_rows ? outer : inner;
    if (!resolution || (x != "+X" && x != "-X") || (y != "+Y" && y != "-Y")) fail("its size cannot be read");
    const std::int64_t width = by_rows ? length : lines;
    const std::int64_t height = by_rows ? lines : length;
    check_panorama_size(width, height, kMostHdrPixelsPerByte * std::ssize(rest_), name_);

    const std::int64_t x_step = x == "+X" ? 1 : -1;
    const std::int64_t y_step = y == "-Y" ? width : -width;
    const std::int64_t first = (x_step < 0 ? width - 1 : 0) + (y_step < 0 ? (height - 1) * width : 0);
    const std::int64_t line_step = by_rows ? y_step : x_step;
    const std::int64_t pixel_step = by_rows ? x_step : y_step;

    FloatImage image{static_cast<int>(width), static_cast<int>(height), 4};
    resize_large(image.values, 4 * width * height);
    std::vector<std::uint8_t> planes(4 * length);
    for (std::int64_t line = 0; line < lines; ++line) {
      read_scanline(planes.data(), length);
      for (std::int64_t i = 0; i < length; ++i) {
        float* pixel = &image.values[4 * (first + line * line_step + i * pixel_step)];
        const float step = kRgbeSteps[planes[3 * length + i]];
        for (int c = 0; c < 3; ++c)
          pixel[c] = std::min(static_cast<float>(planes[c * length + i]) * step, kMostRadiance);
        pixel[3] = 1;
      }
    }
    return image;
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    throw Error(name_, "the Radiance file is damaged: " + cause);
  }

  const std::uint8_t* take(std::size_t count) {
    if (count > rest_.size()) throw Error(name_, "the Radiance file is cut short");
    const auto* bytes = reinterpret_cast<const std::uint8_t*>(rest_.data());
    rest_.remove_prefix(count);
    return bytes;
  }

  std::string_view take_line() {
    std::string_view line = rest_.substr(0, rest_.find('\n'));
    take(line.size() + 1);
    if (line.ends_with('\r')) line.remove_suffix(1);
    return line;
  }

  /// EXPOSURE is ignored, as viewers ignore it.
  void skip_header() {
    for (std::string_view line = take_line(); !line.empty(); line = take_line()) {
      if (line.starts_with("FORMAT=") && line.find("32-bit_rle_rgbe") == std::string_view::npos) {
        throw Error(name_, "only Radiance files of the format 32-bit_rle_rgbe are read");
      }
    }
  }

  /// Into four planes of `length` bytes: red, green, blue and the exponent.
  void read_scanline(std::uint8_t* planes, std::size_t length) {
    const bool has_runs = length >= 8 && rest_.size() >= 4 && rest_.starts_with("\2\2") &&
                          static_cast<std::uint8_t>(rest_[2]) < 128;
    if (!has_runs) return read_flat(planes, length);
    const std::uint8_t* start = take(4);
    if (start[2] * 256U + start[3] != length) fail("a scanline has the wrong length");
    for (int c = 0; c < 4; ++c) read_runs(planes + c * length, length);
  }

  void read_runs(std::uint8_t* plane, std::size_t length) {
    for (std::size_t at = 0; at < length;) {
      const std::size_t code = *take(1);
      const std::size_t count = code > 128 ? code - 128 : code;
      if (count == 0 || count > length - at) fail("a run does not fit its scanline");
      if (code > 128) {
        std::memset(plane + at, *take(1), count);
      } else {
        std::memcpy(plane + at, take(count), count);
      }
      at += count;
    }
  }

  /// Mantissas of 1, 1, 1 repeat the last pixel. Several in a row are the bytes of one count, low first.
  void read_flat(std::uint8_t* planes, std::size_t length) {
    int shift = 0;
    for (std::size_t at = 0; at < length;) {
      const std::uint8_t* pixel = take(4);
      if (pixel[0] == 1 && pixel[1] == 1 && pixel[2] == 1) {
        const std::size_t count = std::size_t{pixel[3]} << shift;
        if (at == 0 || shift > 8 || count > length - at) fail("a run does not fit its scanline");
        for (int c = 0; c < 4; ++c) std::memset(planes + c * length + at, planes[c * length + at - 1], count);
        at += count;
        shift += 8;
      } else {
        for (int c = 0; c < 4; ++c) planes[c * length + at] = pixel[c];
        ++at;
        shift = 0;
      }
    }
  }

  std::string_view rest_;
  const std::string& name_;
};

}  // namespace

FloatImage decode_hdr(std::string_view bytes, const std::string& name) {
  return HdrReader(bytes, name).read();
}

}  // namespace tessera
