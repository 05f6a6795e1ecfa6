#if defined(TESSERA_RENDER_FILM_FILM_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_RENDER_FILM_FILM_INL
#undef TESSERA_RENDER_FILM_FILM_INL
#else
#define TESSERA_RENDER_FILM_FILM_INL
#endif

// From shaded fragments to the float film, and from the film to pixels.

#include <cstring>

#include "core/render/compose-inl.hpp"
#include "core/render/film/film.hpp"
#include "core/shade/tone_map-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

/// Keeps any sum finite.
constexpr float kMostLight = 1e12F;

inline void find_coverage(const FragmentBatch& batch, bool translucent, float* transmittance, Row& coverage) {
  for (int i = 0; i < batch.count; i += kLanes) {
    const Floats alpha = translucent ? clamp(load(batch.alpha + i), 0, 1) : splat(1.0F);
    store(coverage + i, transmittance != nullptr ? take_coverage(batch, i, translucent, alpha, transmittance)
                                                 : sample_count(load(batch.place + i), batch.samples) *
                                                       (1.0F / static_cast<float>(batch.samples)));
  }
}

inline void add_to_film(const FragmentBatch& batch, bool translucent, const Row& coverage, const Rect& area,
                        FilmLayer& layer) {
  const int shift = (batch.area.top - area.top) * kTileStride + batch.area.left - area.left;
  for (int i = 0; i < batch.count; i += kLanes) {
    const Floats weight = load(coverage + i);
    const Floats3 color = clamp(load3(batch.color, i), 0, kMostLight) * weight;
    const Floats alpha = translucent ? clamp(load(batch.alpha + i), 0, 1) * weight : weight;
    add_fragments({color.x, color.y, color.z, alpha}, batch, i, layer.sums, shift);
  }
}

HWY_INLINE Floats4 mean_at(const FilmLayer* layer, int offset, int subframes) {
  if (layer == nullptr) return {splat(0.0F), splat(0.0F), splat(0.0F), splat(0.0F)};
  const Floats4 sums = load_four_words(layer->sums + offset);
  const Floats count = splat(static_cast<float>(subframes));
  return {sums.x / count, sums.y / count, sums.z / count, sums.w / count};
}

/// `alpha` is the share of the pixel that is lit. The rest is not tone-mapped, so on an edge the curve is
/// applied to the light's own colour, which leaves no fringe. Light far beyond white spills over the whole
/// pixel instead.
HWY_INLINE Floats3 tone_mapped_share(ToneMap tone_map, Floats3 light, Floats alpha) {
  if (tone_map == ToneMap::kNone) return light;
  const Floats3 own = light * (1.0F / at_least(alpha, 1e-6F));
  const Floats3 mapped = tone_mapped(tone_map, own) * alpha;
  const Floats spill = zero_unless(alpha < 1, clamp(largest_of(own) - 1.0F, 0, 1));
  return any(spill > 0) ? lerp(mapped, tone_mapped(tone_map, light), spill) : mapped;
}

/// Within ±0.48 of a level, so a colour that lies on a level stays on it. Roberts' R2 sequence spreads it
/// evenly.
HWY_INLINE Floats dither_at(int x, int y) {
  const Ints phase = ((lane_numbers() + x) * 49471 + ((y * 37345) & 0xffff)) & 0xffff;
  return (to_floats(phase) * (1.0F / 65536) - 0.5F) * 0.96F;
}

/// One row of a tile as straight sRGB and alpha from 0 to 1, with a spare pixel at each end.
using DevelopedRow = float[4][kTileStride + 2];

inline void develop_row(const FilmTile& tile, int y, const Development& how, DevelopedRow& row) {
  const int width = tile.area.width();
  for (int x = 0; x < width; x += kLanes) {
    const Floats4 lit = mean_at(tile.lit.get(), y * kTileStride + x, how.subframes);
    const Floats4 unlit = mean_at(tile.unlit.get(), y * kTileStride + x, how.subframes);
    const Floats uncovered = at_least(1.0F - lit.w - unlit.w, 0);
    const Floats3 typed = xyz(unlit) + splat(Float3(how.background)) * uncovered;
    const Floats alpha =
        how.background.a == 1 ? splat(1.0F) : at_most(lit.w + unlit.w + how.background.a * uncovered, 1);
    const Floats3 light = clamp(xyz(lit) * splat(how.exposure * how.white_balance), 0, kMostLight);
    if (how.light != nullptr) {
      float sums[4][kLanes];
      store3(reinterpret_cast<float(&)[3][kLanes]>(sums), 0, light + typed);
      store(sums[3], alpha);
      float* out = &how.light->values[4 * (static_cast<std::size_t>(tile.area.top + y) * how.light->width +
                                           tile.area.left + x)];
      for (int k = 0; k < 4 * std::min(kLanes, width - x); ++k) out[k] = sums[k % 4][k / 4];
    }
    const Floats3 color =
        (tone_mapped_share(how.tone_map, light, lit.w) + typed) * zero_unless(alpha > 1e-6F, 1.0F / alpha);
    store(row[0] + 1 + x, srgb_of(color.x));
    store(row[1] + 1 + x, srgb_of(color.y));
    store(row[2] + 1 + x, srgb_of(color.z));
    store(row[3] + 1 + x, alpha);
  }
  for (float* channel : row) channel[0] = channel[width + 1] = -1;
}

/// Rounds to 16 bits, or dithers to 8. An even colour cannot band, so it is only rounded.
inline void quantize_row(const DevelopedRow& row, const Rect& area, int y, Image& image) {
  const bool is_deep = !image.low_bytes.empty();
  PackedPixel high[kTileStride];
  PackedPixel low[kTileStride];
  for (int x = 0; x < area.width(); x += kLanes) {
    Ints upper = splat(0);
    Ints lower = splat(0);
    for (int c = 3; c >= 0; --c) {
      const Floats value = load(row[c] + 1 + x);
      const Mask is_even = (value == load(row[c] + x)) | (value == load(row[c] + 2 + x));
      const Floats noise =
          c == 3 ? splat(0.0F) : zero_unless(!is_even, dither_at(area.left + x, area.top + y));
      const Ints level = is_deep ? round_to_ints(at_most(value, 1) * 65535.0F)
                                 : hn::ShiftLeft<8>(round_to_ints(clamp(value * 255.0F + noise, 0, 255)));
      upper = hn::ShiftLeft<8>(upper) | hn::ShiftRight<8>(level);
      lower = hn::ShiftLeft<8>(lower) | (level & 0xff);
    }
    const Mask is_clear = equal((upper | lower) & static_cast<std::int32_t>(0xff000000), splat(0));
    store(high + x, zero_unless(!is_clear, upper));
    store(low + x, zero_unless(!is_clear, lower));
  }
  const std::size_t start = 4 * (static_cast<std::size_t>(area.top + y) * image.width + area.left);
  std::memcpy(&image.rgba[start], high, sizeof(PackedPixel) * area.width());
  if (is_deep) std::memcpy(&image.low_bytes[start], low, sizeof(PackedPixel) * area.width());
}

inline void develop(const FilmTile& tile, const Development& how) {
  DevelopedRow row = {};
  for (int y = 0; y < tile.area.height(); ++y) {
    // The rows of an empty tile are all alike.
    if (y == 0 || tile.lit || tile.unlit || how.light != nullptr) develop_row(tile, y, how, row);
    quantize_row(row, tile.area, y, *how.image);
  }
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
