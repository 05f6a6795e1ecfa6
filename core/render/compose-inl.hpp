#if defined(TESSERA_RENDER_COMPOSE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_RENDER_COMPOSE_INL
#undef TESSERA_RENDER_COMPOSE_INL
#else
#define TESSERA_RENDER_COMPOSE_INL
#endif

// From shaded fragments to pixels. A fragment that has its pixel to itself is encoded at once. The others are
// summed, each weighted by its share of the samples and by what the layers before it let through.

#include "core/raster/fragments-inl.hpp"
#include "core/render/canvas.hpp"
#include "core/shade/fragment_batch.hpp"
#include "core/simd/elementary-inl.hpp"
#include "core/simd/fetch-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

static_assert(std::endian::native == std::endian::little);

/// Less light than this counts as none, which ends the peeling.
constexpr float kLeastTransmittance = 1e-5F;

HWY_INLINE Ints encode(Floats3 color, Ints alpha_byte) {
  return srgb_byte(color.x) | hn::ShiftLeft<8>(srgb_byte(color.y)) | hn::ShiftLeft<16>(srgb_byte(color.z)) |
         hn::ShiftLeft<24>(alpha_byte);
}

/// Takes premultiplied colour, and gives straight alpha.
HWY_INLINE Ints encode_over(Float4 background, Floats3 color, Floats alpha) {
  const Floats uncovered = at_least(1.0F - alpha, 0);
  color = color + splat(Float3(background)) * uncovered;
  if (background.a == 1) return encode(color, splat(255));
  alpha = at_most(alpha + background.a * uncovered, 1);
  const Ints alpha_byte = round_to_ints(alpha * 255.0F);
  return encode(color * zero_unless(less(splat(0), alpha_byte), 1.0F / alpha), alpha_byte);
}

inline void fill_background(Float4 background, const Rect& area, PackedPixel* pixels,
                            std::ptrdiff_t row_length) {
  const Ints pixel = encode_over(background, splat(Float3(0)), splat(0.0F));
  const int width = area.width();
  for (int y = 0; y < area.height(); ++y, pixels += row_length) {
    int x = 0;
    for (; x + kLanes <= width; x += kLanes) store(pixels + x, pixel);
    for (; x < width; ++x) pixels[x] = hn::GetLane(pixel);
  }
}

/// Whether the vector of fragments at `i` fills neighbouring pixels, each wholly.
HWY_INLINE bool is_span(const FragmentBatch& batch, int i) {
  return all(equal(load(batch.place + i), lane_numbers() + (batch.place[i] | whole_pixel(batch.samples))));
}

/// Where a fragment's pixel is in `sums`, and its first sample in `transmittance`.
HWY_INLINE int tile_offset(std::int32_t place) { return place_y(place) * kTileStride + place_x(place); }
HWY_INLINE Ints tile_offsets(Ints place) { return places_y(place) * kTileStride + places_x(place); }

/// Light beyond white is cut off before it is averaged, or bright edges would look jagged.
HWY_INLINE Floats4 contribution(const FragmentBatch& batch, int i, Floats alpha, Floats weight) {
  const auto channel = [&](int c) HWY_ATTR {
    return hn::Min(at_least(load(batch.color[c] + i), 0), alpha) * weight;
  };
  return {channel(0), channel(1), channel(2), alpha * weight};
}

/// Adds the vector of fragments at `i` to sums whose origin is `shift` before the batch's area.
HWY_INLINE void add_fragments(const Floats4& color, const FragmentBatch& batch, int i, TileSums& sums,
                              int shift = 0) {
  const Mask present = first_lanes(batch.count - i);
  alignas(64) std::int32_t offsets[kLanes];
  store(offsets, tile_offsets(load(batch.place + i)) + shift);
  add_four_words(sums, offsets,
                 {zero_unless(present, color.x), zero_unless(present, color.y), zero_unless(present, color.z),
                  zero_unless(present, color.w)});
}

/// For a tile with nothing translucent.
inline void compose_opaque(const FragmentBatch& batch, Canvas& canvas) {
  const Ints whole = splat(whole_pixel(batch.samples));
  const float per_sample = 1.0F / static_cast<float>(batch.samples);
  PackedPixel* const pixels = canvas.pixels;
  const auto row_length = static_cast<std::int32_t>(canvas.row_length);
  const int last_row = batch.area.height() - 1;

  for (int i = 0, count = batch.count; i < count; i += kLanes) {
    const Ints place = load(batch.place + i);
    if (!all(equal(place & whole, whole))) {
      // Summing a whole pixel too gives it the same colour, and costs less than choosing.
      const Floats weight = sample_count(place, batch.samples) * per_sample;
      add_fragments(contribution(batch, i, splat(1.0F), weight), batch, i, canvas.sums);
      canvas.has_sums = true;
      continue;
    }
    const Ints encoded = encode(load3(batch.color, i), splat(255));
    if (is_span(batch, i)) {
      const int y = place_y(batch.place[i]);
      PackedPixel* const column = pixels + place_x(batch.place[i]);
      // A tile that needs no background has not been in the cache yet.
      __builtin_prefetch(column + std::min(y + 2, last_row) * canvas.row_length, 1);
      store(column + y * canvas.row_length, encoded);
      continue;
    }
    // Backwards, so that the last fragment overwrites what the lanes past it wrote to its pixel.
    PackedPixel lanes[kLanes];
    std::int32_t offsets[kLanes];
    store(lanes, encoded);
    store(offsets, places_y(place) * row_length + places_x(place));
#pragma GCC unroll 16
    for (int lane = kLanes - 1; lane >= 0; --lane) pixels[offsets[lane]] = lanes[lane];
  }
}

/// How much of its pixel each fragment shows in. Layers come from front to back, so it dims what lies behind
/// it.
HWY_INLINE Floats take_coverage(const FragmentBatch& batch, int i, bool translucent, Floats alpha,
                                float* transmittance) {
  const int plane_size = batch.area.height() * kTileStride;
  const float per_sample = 1.0F / static_cast<float>(batch.samples);
  const Ints place = load(batch.place + i);
  const Ints offsets = tile_offsets(place);
  const int first = hn::GetLane(offsets);
  const Mask present = first_lanes(batch.count - i);
  const bool in_a_row = is_span(batch, i);
  Floats weight = splat(0.0F);
  for (int sample = 0; sample < batch.samples; ++sample) {
    float* plane = transmittance + sample * plane_size;
    const Floats before = in_a_row ? load(plane + first) : hn::GatherIndex(FloatTag(), plane, offsets);
    const Mask held = present & holds_sample(place, sample);
    weight += zero_unless(held, before * per_sample);
    if (!translucent) continue;
    const Floats dimmed = before * (1.0F - alpha);
    float after[kLanes];
    store(in_a_row ? plane + first : after, zero_unless(dimmed >= kLeastTransmittance, dimmed));
    for (unsigned lanes = in_a_row ? 0 : lane_bits(held); lanes != 0; lanes &= lanes - 1) {
      plane[tile_offset(batch.place[i + std::countr_zero(lanes)])] = after[std::countr_zero(lanes)];
    }
  }
  return weight;
}

inline void compose_layer(const FragmentBatch& batch, bool translucent, Canvas& canvas) {
  canvas.has_sums = true;
  for (int i = 0; i < batch.count; i += kLanes) {
    const Floats alpha = translucent ? clamp(load(batch.alpha + i), 0, 1) : splat(1.0F);
    const Floats weight = take_coverage(batch, i, translucent, alpha, canvas.transmittance);
    add_fragments(contribution(batch, i, alpha, weight), batch, i, canvas.sums);
  }
}

inline void compose(const FragmentBatch& batch, bool translucent, Canvas& canvas) {
  if (canvas.transmittance == nullptr) return compose_opaque(batch, canvas);
  compose_layer(batch, translucent, canvas);
}

/// Encodes the pixels that have sums, and clears those.
inline void resolve(Canvas& canvas) {
  if (!canvas.has_sums) return;
  canvas.has_sums = false;
  const int width = canvas.area.width();
  for (int y = 0; y < canvas.area.height(); ++y) {
    PackedPixel* row = canvas.pixels + y * canvas.row_length;
    for (int x = 0; x < width; x += kLanes) {
      Float4* const sums = canvas.sums + y * kTileStride + x;
      const Floats4 color = load_four_words(sums);
      const Mask summed = color.w > 0;
      if (!any(summed)) continue;
      const Ints encoded = encode_over(canvas.background, xyz(color), color.w);
      for (int quarter = 0; quarter < 4; ++quarter) store(&sums->x + quarter * kLanes, splat(0.0F));
      if (x + kLanes <= width) {
        store(row + x, select(summed, encoded, load(row + x)));
        continue;
      }
      // The rest of this vector may belong to another thread's tile.
      PackedPixel last[kLanes];
      store(last, encoded);
      for (unsigned lanes = lane_bits(summed); lanes != 0; lanes &= lanes - 1)
        row[x + std::countr_zero(lanes)] = last[std::countr_zero(lanes)];
    }
  }
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
