#if defined(TESSERA_SHADE_SAMPLE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_SHADE_SAMPLE_INL
#undef TESSERA_SHADE_SAMPLE_INL
#else
#define TESSERA_SHADE_SAMPLE_INL
#endif

// Texture filters: from a texture point and its derivatives to taps.

#include "core/shade/taps-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

constexpr float kMaxAnisotropy = 16;

/// Samples in linear light, premultiplied.
struct alignas(64) Sampled {
  Row color[3];
  Row alpha;
};

/// To the range from 0 to 1, whatever the input.
HWY_INLINE Floats wrapped(Floats u, Wrap wrap) {
  if (wrap == Wrap::kRepeat) return at_least(u - hn::Floor(u), 0);
  if (wrap == Wrap::kMirror) u = hn::Abs(u - 2.0F * hn::Floor(u * 0.5F + 0.5F));
  return clamp(u, 0, 1);
}

HWY_INLINE Floats2 wrapped(Floats2 uv, std::array<Wrap, 2> wraps) {
  return {wrapped(uv.x, wraps[0]), wrapped(uv.y, wraps[1])};
}

/// `Mipmap::Level`, for each lane.
struct Levels {
  Floats2 size;
  Ints strip_jump;
  Ints start;
};

HWY_INLINE Levels splat(const Mipmap::Level& level) {
  return {{splat(level.width), splat(level.height)}, splat(level.strip_jump), splat(level.start)};
}

HWY_INLINE Levels fetch_levels(const Mipmap::Level* levels, Ints index) {
  // Neighbouring pixels mostly agree.
  if (const std::int32_t first = hn::GetLane(index); all(equal(index, splat(first))))
    return splat(levels[first]);
  const Floats4 words = fetch_four_words(levels, index);
  return {{words.x, words.y}, bits_of(words.z), bits_of(words.w)};
}

/// In steps from the centre of the border texel. Only a repeating texture may blend with its border.
HWY_INLINE Ints bilinear_steps(Floats u, Floats size, Wrap wrap) {
  Floats steps = u * static_cast<float>(kWeightSteps) * size;
  if (wrap != Wrap::kRepeat)
    steps = hn::Min(at_least(steps, kWeightSteps / 2.0F), (size - 0.5F) * static_cast<float>(kWeightSteps));
  return bits_of(steps + (kRounder + kWeightSteps / 2.0F)) & 0x7fffff;
}

HWY_INLINE Ints nearest_steps(Floats u, Floats size) {
  return round_to_ints(hn::Min(hn::Floor(u * size) + 1.0F, size)) * kWeightSteps;
}

/// Half of log2, in steps. A float's bits are its log2, but for a straight line drawn between powers of two.
HWY_INLINE Ints level_steps(Floats texels_squared, int last_level) {
  const Ints steps =
      hn::ShiftRight<16>(bits_of(at_least(texels_squared, 1)) - (std::bit_cast<std::int32_t>(1.0F) - 0x8000));
  return hn::Min(steps, splat(last_level * kWeightSteps));
}

struct Filtering {
  const Mipmap::Level* levels;
  int last_level;
  std::array<Wrap, 2> wraps;
  TapQueue& queue;

  HWY_INLINE void bilinear(int fragment, bool is_first, Ints share, Floats2 at, const Levels& level) const {
    queue.add(fragment, is_first, share, bilinear_steps(at.x, level.size.x, wraps[0]),
              bilinear_steps(at.y, level.size.y, wraps[1]), level.strip_jump, level.start);
  }

  HWY_INLINE void nearest(int fragment, Floats2 uv) const {
    const Floats2 at = wrapped(uv, wraps);
    const Levels level = splat(levels[0]);
    queue.add(fragment, true, splat(0), nearest_steps(at.x, level.size.x), nearest_steps(at.y, level.size.y),
              level.strip_jump, level.start);
  }

  /// Blends the two levels around `steps`.
  HWY_INLINE void between_levels(int fragment, Floats2 uv, Ints steps) const {
    const Floats2 at = wrapped(uv, wraps);
    const Ints level = hn::ShiftRight<8>(steps);
    const Ints coarser = steps & (kWeightSteps - 1);
    bilinear(fragment, true, splat(0), at, fetch_levels(levels, level));
    if (!all(equal(coarser, splat(0))))
      bilinear(fragment, false, as_weight(coarser), at, fetch_levels(levels + 1, level));
  }

  HWY_INLINE Ints trilinear_steps(const Mapped& uv) const {
    const Floats2 size = splat(levels[0]).size;
    const Floats2 x_step = uv.per_x * size;
    const Floats2 y_step = uv.per_y * size;
    return level_steps(hn::Max(at_least(dot(x_step, x_step), 1), at_least(dot(y_step, y_step), 1)),
                       last_level);
  }

  /// A pixel covers a long, thin patch of a slanted texture. This takes the level from the patch's width, and
  /// averages a row of trilinear probes along its length. The row shrinks to a point as the patch gets round,
  /// so nothing jumps where the number of probes changes.
  HWY_INLINE void anisotropic(int fragment, const Mapped& uv) const {
    const Floats2 size = splat(levels[0]).size;
    const Floats2 x_step = uv.per_x * size;
    const Floats2 y_step = uv.per_y * size;
    const Mask along_x = dot(x_step, x_step) >= dot(y_step, y_step);
    const Floats length =
        hn::Sqrt(clamp(select(along_x, dot(x_step, x_step), dot(y_step, y_step)), 1, 1e18F));
    const Floats per_length = 1.0F / length;
    const Floats width = hn::Min(
        hn::Max(at_least(hn::Abs(cross(x_step, y_step)) * per_length, 1), length * (1 / kMaxAnisotropy)),
        length);
    const Floats gaps = hn::Floor(length / width - 0.1F);
    const Floats2 row = select(along_x, uv.per_x, uv.per_y) * (1.0F - width * per_length);
    const Ints steps = level_steps(width * width, last_level);
    const Mask is_row = gaps > 0;
    const Floats2 first = select(is_row, uv.at - row * splat(0.5F), uv.at);
    between_levels(fragment, first, steps);
    if (!any(is_row)) return;

    const Floats2 spacing = row * (1.0F / gaps);
    const Floats coarser = to_floats(steps & (kWeightSteps - 1)) * (1.0F / kWeightSteps);
    const bool has_coarser = any(coarser > 0);
    const Levels fine = fetch_levels(levels, hn::ShiftRight<8>(steps));
    const Levels coarse = fetch_levels(levels + 1, hn::ShiftRight<8>(steps));
    for (int probe = 1; any(gaps >= static_cast<float>(probe)); ++probe) {
      const auto taken = static_cast<float>(probe);
      const auto weight = [&](Floats share) HWY_ATTR {
        return zero_unless(gaps >= taken, round_to_ints(share * 32768.0F) * 0x10001);
      };
      const Floats2 at = wrapped(first + spacing * splat(taken), wraps);
      bilinear(fragment, false, weight((1.0F - coarser) / (taken + 1 - coarser)), at, fine);
      if (has_coarser) bilinear(fragment, false, weight(coarser * (1 / (taken + 1))), at, coarse);
    }
  }
};

/// The points at which a texture is sampled. `scratch` is used if the texture has a transform.
inline const TexturePoints& points_for(const Texture& texture, const DrawShading& surface,
                                       const FragmentBatch& batch, TexturePoints& scratch) {
  const TexturePoints& points =
      texture.uses_second_uvs && !surface.mesh->second_uvs.empty() ? batch.second_uvs : batch.uvs;
  if (texture.uv_transform == Mat3(1)) return points;
  const auto column = [&texture](int i) HWY_ATTR { return splat(Float2(texture.uv_transform[i])); };
  const auto turned = [&column](Floats2 v) HWY_ATTR { return column(0) * v.x + column(1) * v.y; };
  for (int i = 0; i < batch.count; i += kLanes) {
    const Mapped uv = load_points(points, i);
    store_points(scratch, i, {turned(uv.at) + column(2), turned(uv.per_x), turned(uv.per_y)});
  }
  return scratch;
}

/// Moves the point to the middle of its texel, along each axis on which texels are larger than a pixel.
HWY_INLINE Mapped snapped_if_magnified(Mapped uv, Floats2 size) {
  const auto snapped = [](Floats at, Floats per_x, Floats per_y, Floats texels) HWY_ATTR {
    return select(hn::Max(hn::Abs(per_x), hn::Abs(per_y)) * texels < 1,
                  (hn::Floor(at * texels) + 0.5F) / texels, at);
  };
  uv.at = {snapped(uv.at.x, uv.per_x.x, uv.per_y.x, size.x),
           snapped(uv.at.y, uv.per_x.y, uv.per_y.y, size.y)};
  return uv;
}

/// Filters each of `mipmaps` as `sampler` would its own.
inline void filter_mipmaps(std::span<const Mipmap* const> mipmaps, const Sampler& sampler,
                           const DrawShading& surface, const TexturePoints& given, int count,
                           FilteredTexels* results) {
  const Texture& texture = *sampler.texture;
  const bool fits =
      surface.mesh->uvs_in_unit_square && !texture.uses_second_uvs && texture.uv_transform == Mat3(1);
  const auto resolved = [fits](Wrap wrap) {
    return wrap != Wrap::kAuto ? wrap : fits ? Wrap::kClamp : Wrap::kRepeat;
  };
  const Mipmap& mipmap = *sampler.mipmap;
  TapQueue queue(mipmaps, results);
  const Filtering filter{
      mipmap.levels(), mipmap.level_count() - 1, {resolved(texture.wrap_u), resolved(texture.wrap_v)}, queue};
  alignas(64) TexturePoints snapped;
  for (int i = 0; i < count && texture.magnifies_nearest; i += kLanes)
    store_points(snapped, i, snapped_if_magnified(load_points(given, i), splat(mipmap.levels()[0]).size));
  const TexturePoints& points = texture.magnifies_nearest ? snapped : given;
  switch (sampler.filter) {
    case Filter::kNearest:
      for (int i = 0; i < count; i += kLanes) filter.nearest(i, load2(points.at, i));
      break;
    case Filter::kBilinear:
      for (int i = 0; i < count; i += kLanes) filter.between_levels(i, load2(points.at, i), splat(0));
      break;
    case Filter::kTrilinear: {
      alignas(64) IntRow steps;
      for (int i = 0; i < count; i += kLanes)
        store(steps + i, filter.trilinear_steps(load_points(points, i)));
      for (int i = 0; i < count; i += kLanes) filter.between_levels(i, load2(points.at, i), load(steps + i));
      break;
    }
    case Filter::kAnisotropic:
      for (int i = 0; i < count; i += kLanes) filter.anisotropic(i, load_points(points, i));
      break;
  }
  queue.flush();
}

/// Fills `color` and `alpha` with the texels times `factor`.
inline void unpack(const FilteredTexels& filtered, int count, Float4 factor, Row (&color)[3], Row& alpha) {
  const Float4 scale = factor / static_cast<float>(kTexelOne);
  for (int i = 0; i < count; i += kLanes) {
    const Texels texels = load_texels(filtered, i);
    store(color[0] + i, to_floats(texels.red_green & 0xffff) * scale.r);
    store(color[1] + i, to_floats(hn::ShiftRight<16>(texels.red_green)) * scale.g);
    store(color[2] + i, to_floats(texels.blue_alpha & 0xffff) * scale.b);
    store(alpha + i, to_floats(hn::ShiftRight<16>(texels.blue_alpha)) * scale.a);
  }
}

HWY_NOINLINE inline void add_residue(const Sampler& sampler, const DrawShading& surface,
                                     const TexturePoints& points, int count, Float4 factor, Row (&color)[3],
                                     Row& alpha) {
  FilteredTexels filtered;
  const Mipmap* const residues[] = {sampler.residue.get()};
  filter_mipmaps(residues, sampler, surface, points, count, &filtered);
  Sampled rest;
  unpack(filtered, count, factor / static_cast<float>(kTexelOne), rest.color, rest.alpha);
  for (int i = 0; i < count; i += kLanes) {
    store3(color, i, load3(color, i) + load3(rest.color, i));
    store(alpha + i, load(alpha + i) + load(rest.alpha + i));
  }
}

inline void sample_at(const Sampler& sampler, const DrawShading& surface, const TexturePoints& points,
                      int count, Float4 factor, Row (&color)[3], Row& alpha) {
  const Mipmap* const mipmaps[] = {sampler.mipmap.get()};
  FilteredTexels filtered;
  filter_mipmaps(mipmaps, sampler, surface, points, count, &filtered);
  unpack(filtered, count, factor, color, alpha);
  if (sampler.residue) add_residue(sampler, surface, points, count, factor, color, alpha);
}

/// While it lasts, `sample` finds the maps of the material's group filtered already.
class GroupFiltering {
 public:
  GroupFiltering(const DrawShading& surface, FragmentBatch& batch) : batch_(batch) {
    if (!surface.uses_textures || surface.bound->group.empty()) return;
    const Sampler& leader = surface.sampler(surface.bound->group_leader);
    alignas(64) TexturePoints scratch;
    filter_mipmaps(surface.bound->group, leader, surface,
                   points_for(*leader.texture, surface, batch, scratch), batch.count, batch.group_texels);
    batch.has_group_texels = true;
  }
  GroupFiltering(const GroupFiltering&) = delete;
  GroupFiltering& operator=(const GroupFiltering&) = delete;
  ~GroupFiltering() { batch_.has_group_texels = false; }

 private:
  FragmentBatch& batch_;
};

/// Where the material lacks the texture, every sample is `factor`.
inline void sample(const Sampler& sampler, const DrawShading& surface, const FragmentBatch& batch,
                   Float4 factor, Row (&color)[3], Row& alpha) {
  if (batch.has_group_texels && sampler.group_index)
    return unpack(batch.group_texels[*sampler.group_index], batch.count, factor, color, alpha);
  if (sampler && surface.uses_textures && batch.count > 0) {
    alignas(64) TexturePoints scratch;
    return sample_at(sampler, surface, points_for(*sampler.texture, surface, batch, scratch), batch.count,
                     factor, color, alpha);
  }
  for (int i = 0; i < batch.count; i += kLanes) {
    store3(color, i, splat(Float3(factor)));
    store(alpha + i, splat(factor.a));
  }
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
