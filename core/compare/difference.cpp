#include "core/compare/difference.hpp"

#include <tbb/blocked_range.h>
#include <tbb/parallel_reduce.h>

#include <algorithm>
#include <climits>
#include <cmath>
#include <cstring>

#include "core/base/limits.hpp"
#include "core/compare/perception.hpp"
#include "core/image/blank_image.hpp"
#include "core/math/elementary.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

/// An 8-bit level in 16-bit steps: 255 · 257 = 65535.
constexpr int kStepsPerLevel = 257;
constexpr int kRowsPerTask = 16;

using Paint = std::array<std::uint8_t, 4>;
constexpr Paint kDifferentPaint{255, 0, 0, 255};
constexpr Paint kExcusedPaint{255, 200, 0, 255};
constexpr Paint kIgnoredPaint{190, 215, 255, 255};

/// Sums over some rows. They are whole numbers, so the order of adding them cannot matter.
struct Tally {
  std::int64_t compared = 0;
  std::int64_t changed = 0;
  std::int64_t different = 0;
  /// In 16-bit steps.
  std::uint64_t squared_error = 0;
  int largest_error = 0;
  int left = INT_MAX;
  int top = INT_MAX;
  int right = 0;
  int bottom = 0;

  void add_different(int from_x, int to_x, int y) {
    different += to_x - from_x;
    left = std::min(left, from_x);
    right = std::max(right, to_x);
    top = std::min(top, y);
    bottom = std::max(bottom, y + 1);
  }

  Tally operator+(const Tally& other) const {
    return {compared + other.compared,
            changed + other.changed,
            different + other.different,
            squared_error + other.squared_error,
            std::max(largest_error, other.largest_error),
            std::min(left, other.left),
            std::min(top, other.top),
            std::max(right, other.right),
            std::max(bottom, other.bottom)};
  }
};

/// One row of a picture as 16-bit values. An 8-bit value widens by repeating its byte.
struct WideRow {
  WideRow(const Image& image, int y)
      : high(&image.rgba[std::size_t{4} * image.width * y]),
        low(image.low_bytes.empty() ? high : &image.low_bytes[std::size_t{4} * image.width * y]) {}

  bool equals(const WideRow& other, int x, int count) const {
    return std::memcmp(high + 4 * x, other.high + 4 * x, std::size_t{4} * count) == 0 &&
           ((low == high && other.low == other.high) ||
            std::memcmp(low + 4 * x, other.low + 4 * x, std::size_t{4} * count) == 0);
  }
  int value(int x, int channel) const { return high[4 * x + channel] << 8 | low[4 * x + channel]; }
  Levels levels(int x) const {
    const auto level = [&](int channel) { return value(x, channel) / double{kStepsPerLevel}; };
    return {level(0), level(1), level(2), level(3)};
  }

  const std::uint8_t* high;
  const std::uint8_t* low;
};

class RowComparer {
 public:
  RowComparer(const Image& expected, const Image& actual, const Leeway& leeway, Image* picture)
      : expected_(expected), actual_(actual), leeway_(leeway), picture_(picture) {
    by_left_edge_ = leeway.ignore;
    std::ranges::stable_sort(by_left_edge_, {}, &PixelRectangle::x);
  }

  /// Compares the stretches of the row that lie between ignored rectangles.
  void compare_row(int y, Tally& tally) const {
    if (picture_ != nullptr) paint_faint(y);
    const int end = std::max(width_at(expected_, y), width_at(actual_, y));
    const auto clamped = [&](std::int64_t x) {
      return static_cast<int>(std::clamp<std::int64_t>(x, 0, end));
    };
    int x = 0;
    for (const PixelRectangle& box : by_left_edge_) {
      if (y < box.y || y >= std::int64_t{box.y} + box.height) continue;
      const int past_box = clamped(std::int64_t{box.x} + box.width);
      compare_stretch(x, clamped(box.x), y, tally);
      paint(clamped(box.x), past_box, y, kIgnoredPaint);
      x = std::max(x, past_box);
    }
    compare_stretch(x, end, y, tally);
  }

 private:
  static int width_at(const Image& image, int y) { return y < image.height ? image.width : 0; }

  void compare_stretch(int from, int to, int y, Tally& tally) const {
    if (from >= to) return;
    const int shared_end = std::clamp(std::min(width_at(expected_, y), width_at(actual_, y)), from, to);
    if (shared_end < to) {
      tally.changed += to - shared_end;
      tally.add_different(shared_end, to, y);
      paint(shared_end, to, y, kDifferentPaint);
    }
    if (from == shared_end) return;
    tally.compared += shared_end - from;
    const WideRow a(expected_, y);
    const WideRow b(actual_, y);
    if (a.equals(b, from, shared_end - from)) return;
    Tally sums;  // A local one can stay in registers.
    for (int x = from; x < shared_end; ++x) {
      if (!a.equals(b, x, 1)) compare_pixel(a, b, x, y, sums);
    }
    tally = tally + sums;
  }

  void compare_pixel(const WideRow& a, const WideRow& b, int x, int y, Tally& tally) const {
    int largest = 0;
    const auto add_error = [&](int channel) {
      const int error = std::abs(a.value(x, channel) - b.value(x, channel));
      largest = std::max(largest, error);
      tally.squared_error += static_cast<std::uint64_t>(error) * error;
    };
    add_error(3);
    if (a.value(x, 3) != 0 && b.value(x, 3) != 0) {
      add_error(0);
      add_error(1);
      add_error(2);
    }
    if (largest == 0) return;
    ++tally.changed;
    tally.largest_error = std::max(tally.largest_error, largest);

    const bool same_size = expected_.width == actual_.width && expected_.height == actual_.height;
    const bool excused =
        largest <= leeway_.tolerance * kStepsPerLevel ||
        (leeway_.threshold && !looks_different(a.levels(x), b.levels(x), *leeway_.threshold)) ||
        (leeway_.ignore_antialiasing && same_size && is_antialiasing(expected_, actual_, x, y));
    if (!excused) tally.add_different(x, x + 1, y);
    paint(x, x + 1, y, excused ? kExcusedPaint : kDifferentPaint);
  }

  std::uint8_t* picture_row(int y) const { return &picture_->rgba[std::size_t{4} * picture_->width * y]; }

  void paint(int from, int to, int y, const Paint& color) const {
    if (picture_ == nullptr) return;
    for (int x = from; x < to; ++x) std::memcpy(picture_row(y) + 4 * x, color.data(), 4);
  }

  /// Sixteen shades of light grey are enough to find one's way by, and compress several times as fast as 256.
  void paint_faint(int y) const {
    std::uint8_t* out = picture_row(y);
    const int width = width_at(expected_, y);
    std::fill(out + 4 * width, out + 4 * picture_->width, 255);
    if (width == 0) return;
    const std::uint8_t* in = WideRow(expected_, y).high;
#pragma omp simd
    for (int x = 0; x < width; ++x) {
      std::uint32_t pixel = 0;
      std::memcpy(&pixel, in + 4 * x, 4);
      const std::uint32_t darkness = 1020 - ((pixel & 0xff) + (pixel >> 7 & 0x1fe) + (pixel >> 16 & 0xff));
      const std::uint32_t shade = (darkness * (pixel >> 24) >> 14) << 2;
      pixel = ~(shade | shade << 8 | shade << 16);
      std::memcpy(out + 4 * x, &pixel, 4);
    }
  }

  const Image& expected_;
  const Image& actual_;
  const Leeway& leeway_;
  Image* picture_;
  std::vector<PixelRectangle> by_left_edge_;
};

}  // namespace

Difference compare_images(const Image& expected, const Image& actual, const Leeway& leeway, Image* picture) {
  const int width = std::max(expected.width, actual.width);
  const int height = std::max(expected.height, actual.height);
  const std::int64_t pixels = std::int64_t{width} * height;
  if (picture != nullptr) {
    if (pixels > limits::kImagePixels) throw Error("", "a picture that holds both sizes would be too large");
    *picture = blank_image(width, height);
    picture->opaque = true;
  }

  const RowComparer comparer(expected, actual, leeway, picture);
  const Tally tally = tbb::parallel_reduce(
      tbb::blocked_range<int>(0, height, kRowsPerTask), Tally{},
      [&](const tbb::blocked_range<int>& rows, Tally sums) {
        for (int y = rows.begin(); y < rows.end(); ++y) comparer.compare_row(y, sums);
        return sums;
      },
      std::plus<>());

  Difference difference{.expected = {expected.width, expected.height, expected.render_revision},
                        .actual = {actual.width, actual.height, actual.render_revision},
                        .different_pixels = tally.different,
                        .changed_pixels = tally.changed,
                        .max_difference = (tally.largest_error + kStepsPerLevel - 1) / kStepsPerLevel};
  if (tally.different > 0) {
    difference.bounds = {tally.left, tally.top, tally.right - tally.left, tally.bottom - tally.top};
  }
  if (tally.squared_error > 0) {
    const auto values = static_cast<double>(tally.compared * (expected.opaque && actual.opaque ? 3 : 4));
    const double ratio = 65535.0 * 65535.0 * values / static_cast<double>(tally.squared_error);
    difference.psnr = 10 * exact::log2(ratio) / exact::log2(10);
  }
  difference.passed = difference.same_size() && leeway.max_pixels.allows(tally.different, pixels);
  return difference;
}

}  // namespace tessera
