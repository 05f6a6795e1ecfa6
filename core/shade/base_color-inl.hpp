#if defined(TESSERA_SHADE_BASE_COLOR_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_SHADE_BASE_COLOR_INL
#undef TESSERA_SHADE_BASE_COLOR_INL
#else
#define TESSERA_SHADE_BASE_COLOR_INL
#endif

// The colour of a surface before light: material, texture and vertex colours, and the cut of a mask.

#include "core/raster/samples.hpp"
#include "core/shade/sample-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

HWY_INLINE Floats4 vertex_color(const DrawShading& surface, const FragmentBatch& batch, int i,
                                bool premultiplied) {
  Floats3 colors[3];
  Floats alphas[3];
  for (int k = 0; k < 3; ++k) {
    const Floats4 color = fetch_four_words(surface.mesh->colors.data(), batch.corner[k] + i);
    colors[k] = premultiplied ? xyz(color) * color.w : xyz(color);
    alphas[k] = color.w;
  }
  const Floats2 weights = load2(batch.barycentric, i);
  const Floats3 color = interpolate(colors[0], colors[1], colors[2], weights);
  return {color.x, color.y, color.z, interpolate(alphas[0], alphas[1], alphas[2], weights)};
}

inline void blended_color(const DrawShading& surface, FragmentBatch& batch) {
  const Float4 tint(Float3(surface.color) * surface.color.a, surface.color.a);
  sample(surface.sampler(Slot::kColor), surface, batch, tint, batch.color, batch.alpha);
  if (!surface.uses_vertex_colors) return;
  for (int i = 0; i < batch.count; i += kLanes) {
    const Floats4 color = vertex_color(
        surface, batch, i, surface.draw->translucent && surface.bound->alpha != AlphaMode::kOpaque);
    store3(batch.color, i, load3(batch.color, i) * xyz(color));
    if (surface.bound->alpha != AlphaMode::kOpaque) store(batch.alpha + i, load(batch.alpha + i) * color.w);
  }
}

/// The share of each pixel in which the texture's alpha is at least `needed`.
inline void coverage_from_near(const DrawShading& surface, const FragmentBatch& batch,
                               const TexturePoints& points, const Row& needed, Row& coverage) {
  const std::span<const SampleOffset> samples = sample_offsets(std::min(batch.samples, 4));
  std::fill_n(coverage, kBatchRoom, 0.0F);
  for (const SampleOffset offset : samples) {
    const Floats2 from_centre = splat(from_pixel_centre(offset));
    alignas(64) TexturePoints moved;
    for (int i = 0; i < batch.count; i += kLanes) {
      const Mapped uv = load_points(points, i);
      store2(moved.at, i, uv.at + uv.per_x * from_centre.x + uv.per_y * from_centre.y);
    }
    Sampled texel;
    sample_at(surface.sampler(Slot::kColor), surface, moved, batch.count, Float4(1), texel.color,
              texel.alpha);
    for (int i = 0; i < batch.count; i += kLanes) {
      const Floats passed = zero_unless(load(texel.alpha + i) >= load(needed + i),
                                        splat(1.0F / static_cast<float>(samples.size())));
      store(coverage + i, load(coverage + i) + passed);
    }
  }
}

/// Cutting an averaged alpha would make thin shapes vanish or swell with distance. So where a pixel holds
/// more than a texel, the texture is cut first and averaged after, and the pixel gets the share that is
/// covered.
inline void cut_texture(const DrawShading& surface, const Row& needed, MaskExtent extent,
                        FragmentBatch& batch) {
  const BoundMaterial& bound = *surface.bound;
  alignas(64) TexturePoints scratch;
  const TexturePoints& points = points_for(*bound[Slot::kColor].texture, surface, batch, scratch);
  Sampled near;
  sample_at(bound[Slot::kColor], surface, points, batch.count, Float4(1), near.color, near.alpha);
  coverage_from_near(surface, batch, points, needed, batch.alpha);
  for (int i = 0; i < batch.count; i += kLanes) {
    const Floats coverage = zero_unless(load(near.alpha + i) > 0, load(batch.alpha + i));
    store3(batch.color, i, load3(near.color, i) * (coverage / at_least(load(near.alpha + i), 1e-6F)));
    store(batch.alpha + i, coverage);
  }
  if (!bound.cutout || extent == MaskExtent::kPoint) return;

  Sampled far;
  sample_at(bound.cutout, surface, points, batch.count, Float4(1), far.color, far.alpha);
  const Floats2 size = splat(bound.cutout.mipmap->levels()[0]).size;
  for (int i = 0; i < batch.count; i += kLanes) {
    const Floats2 x_step = load2(points.per_x, i) * size;
    const Floats2 y_step = load2(points.per_y, i) * size;
    const Floats farness =
        hn::Max(clamp(dot(x_step, x_step) - 1.0F, 0, 1), clamp(dot(y_step, y_step) - 1.0F, 0, 1));
    store3(batch.color, i, lerp(load3(batch.color, i), load3(far.color, i), farness));
    store(batch.alpha + i, lerp(load(batch.alpha + i), load(far.alpha + i), farness));
  }
}

inline void masked_color(const DrawShading& surface, MaskExtent extent, FragmentBatch& batch) {
  alignas(64) Row tint[3];
  // The alpha that the texture must have. The factor keeps rounding from failing one that is exactly enough.
  alignas(64) Row needed;
  const auto cutoff = static_cast<float>(surface.material().cutoff * 0.9999);
  for (int i = 0; i < batch.count; i += kLanes) {
    const Floats one = splat(1.0F);
    const Floats4 color =
        surface.uses_vertex_colors ? vertex_color(surface, batch, i, false) : Floats4{one, one, one, one};
    store3(tint, i, xyz(color) * splat(Float3(surface.color)));
    store(needed + i, cutoff / at_least(color.w * surface.color.a, 1e-9F));
    store3(batch.color, i, all_three(one));
    store(batch.alpha + i, one);
  }
  if (surface.sampler(Slot::kColor) && surface.uses_textures) cut_texture(surface, needed, extent, batch);
  for (int i = 0; i < batch.count; i += kLanes) {
    const Floats kept = zero_unless(load(needed + i) <= 1, splat(1.0F));
    store3(batch.color, i, load3(batch.color, i) * load3(tint, i) * kept);
    store(batch.alpha + i, load(batch.alpha + i) * kept);
  }
}

inline void apply_matte(const DrawShading& surface, FragmentBatch& batch) {
  const Sampler& sampler = surface.sampler(Slot::kMatte);
  Sampled matte;
  sample(sampler, surface, batch, Float4(1), matte.color, matte.alpha);
  const bool is_grey = sampler.texture->picture->image().opaque;
  for (int i = 0; i < batch.count; i += kLanes) {
    const Floats3 levels = load3(matte.color, i);
    // Written so that a grey gives its own level exactly.
    Floats share =
        is_grey ? levels.y + 0.2126F * (levels.x - levels.y) + 0.0722F * (levels.z - levels.y) : levels.x;
    if (surface.bound->alpha == AlphaMode::kMask)
      share = zero_unless(share >= splat(static_cast<float>(surface.material().cutoff)), splat(1.0F));
    store3(batch.color, i, load3(batch.color, i) * share);
    store(batch.alpha + i, load(batch.alpha + i) * share);
  }
}

inline void base_color(const DrawShading& surface, MaskExtent extent, FragmentBatch& batch) {
  if (surface.is_masked) {
    masked_color(surface, extent, batch);
  } else {
    blended_color(surface, batch);
  }
  if (surface.has_matte) apply_matte(surface, batch);
  for (int i = 0; surface.material().is_plain_color && i < batch.count; i += kLanes)
    store3(batch.color, i, splat(Float3(surface.color)) * load(batch.alpha + i));
  for (int i = 0; surface.has_back_color && i < batch.count; i += kLanes) {
    const Floats3 back = splat(Float3(*surface.material().back_color)) * load(batch.alpha + i);
    store3(batch.color, i, select(load(batch.side + i) < 0, back, load3(batch.color, i)));
  }
  for (int i = 0; surface.opacity < 1 && i < batch.count; i += kLanes) {
    store3(batch.color, i, load3(batch.color, i) * splat(surface.opacity));
    store(batch.alpha + i, load(batch.alpha + i) * surface.opacity);
  }
  if (!surface.maps_faces || !surface.bound->gaps) return;
  for (int i = 0; i < batch.count; i += kLanes) {
    store3(batch.color, i, load3(batch.color, i) * load(batch.landed + i));
    store(batch.alpha + i, load(batch.alpha + i) * load(batch.landed + i));
  }
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
