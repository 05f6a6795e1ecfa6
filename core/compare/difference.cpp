#include "core/compare/difference.hpp"

#include <tbb/blocked_range.h>
#include <tbb/parallel_reduce.h>

#include <algorithm>
#include <climits>
#include <cmath>
#include <cstring>

#include "core/base/limits.hpp"
#include "core/compare/perception.hpp"
#include "core/compare/screening.hpp"
#include "core/image/pixels.hpp"
#include "core/math/elementary.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

/// An 8-bit level in 16-bit steps: 255 · 257 = 65535.
constexpr int kStepsPerLevel = 257;
constexpr int kRowsPerTask = 16;

/// A pixel as one little-endian word.
constexpr std::uint32_t paint_of(std::uint32_t red, std::uint32_t green, std::uint32_t blue) {
  return red | green << 8 | blue << 16 | 0xffU << 24;
}
constexpr std::uint32_t kDifferentPaint = paint_of(255, 0, 0);
constexpr std::uint32_t kExcusedPaint = paint_of(255, 200, 0);
constexpr std::uint32_t kIgnoredPaint = paint_of(190, 215, 255);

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

  /// The first of them is at `from_x`, and the last just before `to_x`.
  void add_different(int count, int from_x, int to_x, int y) {
    different += count;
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
           ((has_8_bits() && other.has_8_bits()) ||
            std::memcmp(low + 4 * x, other.low + 4 * x, std::size_t{4} * count) == 0);
  }
  bool has_8_bits() const { return low == high; }
  int value(int x, int channel) const { return high[4 * x + channel] << 8 | low[4 * x + channel]; }
  Levels levels(int x) const {
    const auto level = [&](int channel) { return value(x, channel) / double{kStepsPerLevel}; };
    return {level(0), level(1), level(2), level(3)};
  }

  const std::uint8_t* high;
  const std::uint8_t* low;
};

int count_marks(std::span<const std::int32_t> marks, Mark wanted) {
  int count = 0;
#pragma omp simd reduction(+ : count)
  // NOLINTNEXTLINE(modernize-loop-convert): the pragma needs an index.
  for (std::size_t i = 0; i < marks.size(); ++i) count += marks[i] == wanted ? 1 : 0;
  return count;
}

void paint_marks(std::span<const std::int32_t> marks, std::uint8_t* out) {
#pragma omp simd
  for (std::size_t i = 0; i < marks.size(); ++i) {
    std::uint32_t pixel = 0;
    std::memcpy(&pixel, out + 4 * i, 4);
    pixel = marks[i] == kExcused ? kExcusedPaint : pixel;
    pixel = marks[i] == kDifferent ? kDifferentPaint : pixel;
    std::memcpy(out + 4 * i, &pixel, 4);
  }
}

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
      tally.add_different(to - shared_end, shared_end, to, y);
      paint(shared_end, to, y, kDifferentPaint);
    }
    if (from == shared_end) return;
    tally.compared += shared_end - from;
    const WideRow a(expected_, y);
    const WideRow b(actual_, y);
    for (int x = from; x < shared_end; x += kMostScreened) {
      const int count = std::min(kMostScreened, shared_end - x);
      if (!a.equals(b, x, count)) compare_run(a, b, x, count, y, tally);
    }
  }

  void compare_run(const WideRow& a, const WideRow& b, int x, int count, int y, Tally& tally) const {
    std::array<std::int32_t, kMostScreened> room;
    const std::span marks = std::span(room).first(count);
    if (a.has_8_bits() && b.has_8_bits()) {
      const Screening errors = screen_pixels(a.high + 4 * x, b.high + 4 * x, leeway_, room, count);
      tally.squared_error += std::uint64_t{kStepsPerLevel} * kStepsPerLevel * errors.squared_error;
      tally.largest_error = std::max(tally.largest_error, errors.largest_error * kStepsPerLevel);
    } else {
      for (int i = 0; i < count; ++i) marks[i] = screen_wide_pixel(a, b, x + i, tally);
    }
    if (count_marks(marks, kUnsure) > 0) {
      for (int i = 0; i < count; ++i) {
        if (marks[i] == kUnsure) marks[i] = escapes_the_eye(a, b, x + i, y) ? kExcused : kDifferent;
      }
    }

    tally.changed += count - count_marks(marks, kUnchanged);
    if (const int different = count_marks(marks, kDifferent); different > 0) {
      const auto before = static_cast<int>(std::find(marks.begin(), marks.end(), kDifferent) - marks.begin());
      const auto after =
          static_cast<int>(std::find(marks.rbegin(), marks.rend(), kDifferent) - marks.rbegin());
      tally.add_different(different, x + before, x + count - after, y);
    }
    if (picture_ != nullptr) paint_marks(marks, picture_row(y) + 4 * x);
  }

  /// `screen_pixels` for one pixel of 16 bits.
  Mark screen_wide_pixel(const WideRow& a, const WideRow& b, int x, Tally& tally) const {
    int largest = 0;
    const bool has_color = a.value(x, 3) != 0 && b.value(x, 3) != 0;
    for (int channel = has_color ? 0 : 3; channel < 4; ++channel) {
      const int error = std::abs(a.value(x, channel) - b.value(x, channel));
      largest = std::max(largest, error);
      tally.squared_error += static_cast<std::uint64_t>(error) * error;
    }
    tally.largest_error = std::max(tally.largest_error, largest);
    return largest == 0 ? kUnchanged : largest <= leeway_.tolerance * kStepsPerLevel ? kExcused : kUnsure;
  }

  bool escapes_the_eye(const WideRow& a, const WideRow& b, int x, int y) const {
    const bool same_size = expected_.width == actual_.width && expected_.height == actual_.height;
    return (leeway_.threshold && !looks_different(a.levels(x), b.levels(x), *leeway_.threshold)) ||
           (leeway_.ignore_antialiasing && same_size && is_antialiasing(expected_, actual_, x, y));
  }

  std::uint8_t* picture_row(int y) const { return &picture_->rgba[std::size_t{4} * picture_->width * y]; }

  void paint(int from, int to, int y, std::uint32_t color) const {
    if (picture_ == nullptr) return;
    for (int x = from; x < to; ++x) std::memcpy(picture_row(y) + 4 * x, &color, 4);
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

Tally tally_rows(const Image& expected, const Image& actual, const Leeway& leeway, Image* picture) {
  const RowComparer comparer(expected, actual, leeway, picture);
  return tbb::parallel_reduce(
      tbb::blocked_range<int>(0, std::max(expected.height, actual.height), kRowsPerTask), Tally{},
      [&](const tbb::blocked_range<int>& rows, Tally sums) {
        for (int y = rows.begin(); y < rows.end(); ++y) comparer.compare_row(y, sums);
        return sums;
      },
      std::plus<>());
}

/// Reads no pixel of the pictures.
Difference conclude(const Tally& tally, const Image& expected, const Image& actual, const Leeway& leeway) {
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
  difference.passed =
      difference.same_size() && leeway.max_pixels.allows(tally.different, pixel_count(expected));
  return difference;
}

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

  return conclude(tally_rows(expected, actual, leeway, picture), expected, actual, leeway);
}

Difference compare_in_bands(int height, const NextBands& next_bands, const Leeway& leeway) {
  std::array<Image, 2> bands;
  std::array<bool, 2> opaque{true, true};
  Tally total;
  for (int top = 0; top < height; top += bands[0].height) {
    next_bands(height - top, bands);
    Leeway shifted = leeway;
    for (PixelRectangle& box : shifted.ignore)
      box.y = static_cast<int>(std::max<std::int64_t>(std::int64_t{box.y} - top, INT_MIN));
    Tally tally = tally_rows(bands[0], bands[1], shifted, nullptr);
    if (tally.different > 0) {
      tally.top += top;
      tally.bottom += top;
    }
    total = total + tally;
    for (int side = 0; side < 2; ++side) opaque[side] = opaque[side] && bands[side].opaque;
  }
  for (int side = 0; side < 2; ++side) {
    bands[side].height = height;
    bands[side].opaque = opaque[side];
  }
  return conclude(total, bands[0], bands[1], leeway);
}

}  // namespace tessera
