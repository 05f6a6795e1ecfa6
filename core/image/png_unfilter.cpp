// Undoes PNG's filters (section 9 of its specification), which predict each byte from its neighbours.

#include "core/image/png_unfilter.hpp"

#include <algorithm>
#include <array>

#include "core/image/png.hpp"
#include "core/simd/dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/image/png_unfilter.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/fetch-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

inline std::ptrdiff_t stride_of(const FilteredRows& rows) {
  return 1 + std::ptrdiff_t{rows.width} * rows.pixel_bytes;
}

inline std::uint32_t unused_bytes(int pixel_bytes) { return pixel_bytes < 4 ? ~0U << 8 * pixel_bytes : 0; }

#if HWY_TARGET == HWY_SCALAR

inline int predict(PngFilter filter, int left, int up, int corner) {
  if (filter == PngFilter::kAverage) return (left + up) / 2;
  if (filter != PngFilter::kPaeth)
    return filter == PngFilter::kSub ? left : filter == PngFilter::kUp ? up : 0;
  const auto miss = [&](int neighbour) { return std::abs(left + up - corner - neighbour); };
  return miss(left) <= std::min(miss(up), miss(corner)) ? left : miss(up) <= miss(corner) ? up : corner;
}

inline void unfilter_vector(const FilteredRows& rows) {
  const auto filter = static_cast<PngFilter>(rows.filtered[0]);
  const std::uint8_t* step = rows.filtered + 1;
  std::uint32_t left = 0;
  std::uint32_t corner = 0;
  for (int x = 0; x < rows.width; ++x) {
    const std::uint32_t up = rows.pixels[x - rows.pixels_per_row];
    std::uint32_t pixel = unused_bytes(rows.pixel_bytes);
    for (int shift = 0; shift < 8 * rows.pixel_bytes; shift += 8) {
      const auto byte = [shift](std::uint32_t word) { return static_cast<int>(word >> shift & 255); };
      pixel |= ((*step++ + predict(filter, byte(left), byte(up), byte(corner))) & 255U) << shift;
    }
    rows.pixels[x] = left = pixel;
    corner = up;
  }
}

#else

using ByteTag = hn::Repartition<std::uint8_t, IntTag>;
using Bytes = hn::Vec<ByteTag>;

HWY_INLINE Bytes as_bytes(Ints words) { return hn::BitCast(ByteTag(), words); }
HWY_INLINE Ints as_words(Bytes bytes) { return hn::BitCast(IntTag(), bytes); }

/// Whichever neighbour is nearest to left + up - corner. That is the corner, unless it lies in an outer third
/// of the way between the other two, or beyond: then it is the one at the far end.
HWY_INLINE Bytes paeth(Bytes left, Bytes up, Bytes corner) {
  const Bytes low = hn::Min(left, up);
  const Bytes high = hn::Max(left, up);
  const Bytes over = hn::SaturatedSub(corner, low);
  const Bytes under = hn::SaturatedSub(high, corner);
  const auto is_within_half = [](Bytes part, Bytes whole)
                                  HWY_ATTR { return hn::Min(part, hn::SaturatedSub(whole, part)) == part; };
  return hn::IfThenElse(is_within_half(over, under), high,
                        hn::IfThenElse(is_within_half(under, over), low, corner));
}

/// Moves the four pixels at the start of each 128-bit block to a lane each.
inline Bytes spreading_order(int pixel_bytes) {
  std::uint8_t order[4 * kLanes];
  for (int i = 0; i < 4 * kLanes; ++i) order[i] = i / 4 % 4 * pixel_bytes + i % 4;
  return hn::LoadU(ByteTag(), order);
}

/// The usual filter of renders, under which no pixel waits for its neighbour.
inline void unfilter_up(const FilteredRows& rows) {
  const Bytes order = spreading_order(rows.pixel_bytes);
  const Ints ones = splat(static_cast<std::int32_t>(unused_bytes(rows.pixel_bytes)));
  std::int32_t offsets[kLanes];
  store(offsets, lane_numbers() * rows.pixel_bytes);
  for (int y = 0; y < rows.count; ++y) {
    const std::uint8_t* steps = rows.filtered + y * stride_of(rows) + 1;
    auto* pixels = reinterpret_cast<std::int32_t*>(rows.pixels + y * rows.pixels_per_row);
    const std::int32_t* const above = pixels - rows.pixels_per_row;
    for (int x = 0, width = rows.width, size = rows.pixel_bytes; x < width; x += kLanes) {
      const Bytes step =
          hn::TableLookupBytes(as_bytes(fetch_blocks(IntTag(), steps, offsets, x * size)), order);
      store(pixels + x, as_words(step + as_bytes(load(above + x))) | ones);
    }
  }
}

/// A pixel waits for the one to its left and the one above. So each lane takes a row, four pixels at a time,
/// and runs one such step behind the lane before it.
inline void unfilter_vector(const FilteredRows& rows) {
  std::int32_t filters[kLanes];
  for (int y = 0; y < kLanes; ++y) filters[y] = rows.filtered[std::min(y, rows.count - 1) * stride_of(rows)];
  const auto is = [&](PngFilter filter)
                      HWY_ATTR { return equal(load(filters), splat(static_cast<int>(filter))); };
  if (all(is(PngFilter::kUp))) return unfilter_up(rows);

  // With zeros for the neighbours that a filter does not use, Paeth's predicts as that one does.
  const auto where = [](Mask mask) HWY_ATTR { return as_bytes(zero_unless(mask, splat(-1))); };
  const Bytes uses_corner = where(is(PngFilter::kPaeth));
  const Bytes uses_left = uses_corner | where(is(PngFilter::kSub) | is(PngFilter::kAverage));
  const Bytes uses_up = uses_corner | where(is(PngFilter::kUp) | is(PngFilter::kAverage));
  const Mask is_average = is(PngFilter::kAverage);
  const bool has_average = any(is_average);

  const int step_bytes = 4 * rows.pixel_bytes;
  std::int32_t from[kLanes];
  std::int32_t to[kLanes];
  store(from, lane_numbers() * static_cast<int>(stride_of(rows) - step_bytes) + 1);
  store(to, lane_numbers() * static_cast<int>(rows.pixels_per_row - 4));
  const Bytes order = spreading_order(rows.pixel_bytes);
  const Ints ones = splat(static_cast<std::int32_t>(unused_bytes(rows.pixel_bytes)));
  const auto lane_before = hn::IndicesFromVec(IntTag(), hn::Max(lane_numbers() - 1, splat(0)));
  const std::uint8_t* const filtered = rows.filtered;
  std::uint32_t* const pixels = rows.pixels;
  const std::uint32_t* const above = pixels - rows.pixels_per_row;

  Bytes corner = hn::Zero(ByteTag());
  Ints done[4] = {splat(0), splat(0), splat(0), splat(0)};
  for (int step = 0, end = (rows.width + 3) / 4 + rows.count - 1; step < end; ++step) {
    const auto fetch = [&](int row) HWY_ATTR {
      const Ints bytes = fetch_blocks(IntTag(), filtered, from + row, step * step_bytes);
      return zero_unless(less(hn::AndNot(splat(3), lane_numbers()), splat(step + 1 - row)),
                         as_words(hn::TableLookupBytes(as_bytes(bytes), order)));
    };
    const Floats4 fetched = transposed(fetch(0), fetch(1), fetch(2), fetch(3));
    const Floats differences[] = {fetched.x, fetched.y, fetched.z, fetched.w};
#pragma GCC unroll 4
    for (int i = 0; i < 4; ++i) {
      const Bytes left = as_bytes(done[(i + 3) % 4]) & uses_left;
      const Bytes up = uses_up & as_bytes(select(first_lanes(1), splat(static_cast<int>(above[4 * step + i])),
                                                 hn::TableLookupLanes(done[i], lane_before)));
      Ints predicted = as_words(paeth(left, up, corner));
      if (has_average) {
        const Bytes mean = hn::AverageRound(left, up) - ((left ^ up) & hn::Set(ByteTag(), 1));
        predicted = select(is_average, as_words(mean), predicted);
      }
      done[i] = as_words(as_bytes(predicted) + as_bytes(bits_of(differences[i])));
      corner = up & uses_corner;
    }
    const Floats4 out = transposed(done[0] | ones, done[1] | ones, done[2] | ones, done[3] | ones);
    const Floats blocks[] = {out.x, out.y, out.z, out.w};
#pragma GCC unroll 4
    for (int row = 0; row < 4; ++row)
      store_blocks(IntTag(), pixels + 4 * step, to + row, bits_of(blocks[row]));
  }
}

#endif

inline void unfilter(const FilteredRows& rows) {
  for (int y = 0; y < rows.count; y += kLanes) {
    unfilter_vector({rows.filtered + y * stride_of(rows), std::min(kLanes, rows.count - y), rows.width,
                     rows.pixel_bytes, rows.pixels + y * rows.pixels_per_row, rows.pixels_per_row});
  }
}

Unfilter compiled_unfilter() { return unfilter; }

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
tessera::Unfilter tessera::unfilter_at(SimdLevel level) {
  return TESSERA_CALL_AT_LEVEL(level, compiled_unfilter);
}
#endif
