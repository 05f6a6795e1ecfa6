#if defined(TESSERA_PATH_VERTEX_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_PATH_VERTEX_INL
#undef TESSERA_PATH_VERTEX_INL
#else
#define TESSERA_PATH_VERTEX_INL
#endif

// A vector of points at which paths meet a lit surface, and the rays that leave them.

#include "core/brdf/sampling-inl.hpp"
#include "core/path/find_hits-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

/// The least at which a lobe is evaluated. Lobes this narrow still fit a float.
constexpr float kMirrorRoughness = 0.02F;
/// Up to this, a reflection is a picture worth keeping sharp.
constexpr float kSharpRoughness = 0.1F;
/// A sharp path is followed down to this throughput, so glass is both reflected and refracted.
constexpr float kSharpCutoff = 0.02F;

struct PathVertex {
  const TracedScene& scene;
  PathTile& tile;
  const DrawShading& surface;
  const Arrivals& arrivals;
  const Paths& paths;
  /// The lanes that scatter.
  Mask alive;
  Random random;
  /// Normals are on the side that the paths come from.
  Floats3 position, normal, face_normal;
  Floats side;
  /// Where rays start that leave on that side, and on the other.
  Floats3 above, below;
  Floats3 diffuse_albedo;
  /// Null for Lambert's law alone.
  const Brdf* brdf;
  /// Of its first lane, among the arrivals.
  int index = 0;

  HWY_INLINE Lobes lobes() const { return surface.bound->lobes; }
  HWY_INLINE Mask is_sharp() const { return has_flag(paths.flags, kSharp); }

  /// After a few mirrors the picture is a scatter of specks, and better left to the denoiser.
  HWY_INLINE Mask may_stay_sharp() const { return is_sharp() & less(paths.flags, splat(5 * kOneBounce)); }

  /// A path keeps the signal of the lobe that it started with.
  HWY_INLINE Ints signal_for(Signal lobe) const {
    if (!arrivals.is_first) return paths.flags & kSignalBits;
    return splat(scene.is_traced ? lobe : kUnfilteredSignal);
  }

  /// Where all that is glossy shows a sharp picture.
  HWY_INLINE Mask mirrors() const {
    if (brdf == nullptr) return is_sharp();
    Floats roughest = brdf->roughness;
    if (lobes().anisotropy) roughest = hn::Max(roughest, brdf->anisotropy);
    if (lobes().clearcoat) roughest = hn::Max(roughest, brdf->coat_roughness);
    return may_stay_sharp() & (roughest <= (lobes().sheen ? -1 : kSharpRoughness));
  }
};

/// Russian roulette: a path whose throughput is under the cutoff goes on only by chance, and then counts for
/// more. With no random numbers, only the faintest are dropped. Returns those that go on.
HWY_INLINE Mask russian_roulette(bool is_traced, Floats cutoff, Floats random, Floats3& throughput) {
  throughput = sane(throughput);
  if (!is_traced) return largest_of(throughput) > 1e-3F;
  const Floats chance = at_most(largest_of(throughput) / at_least(cutoff, 1e-12F), 1);
  throughput = throughput * (1.0F / at_least(chance, 1e-12F));
  return random < chance;
}

/// One lobe's way on from a path vertex.
struct Branch {
  Signal lobe;
  Floats3 direction;
  /// The lobe times the cosine, over the density.
  Floats3 weight;
  /// As in `Path`.
  Floats density;
  Floats roughness;
  Mask stays_sharp;
};

/// The paths as they leave along a branch.
HWY_INLINE Paths take_branch(const PathVertex& at, const Branch& branch) {
  constexpr float kCutoffShare = 0.5F;
  constexpr float kMostBlur = 0.3F;
  Paths next = at.paths;
  next.throughput = next.throughput * branch.weight;
  next.direction = branch.direction;
  next.density = branch.density;
  next.length = splat(0.0F);
  next.spread = at_most(next.spread + 0.5F * squared(branch.roughness), 0.3F);
  next.flags = without(next.flags, kSignalBits) | at.signal_for(branch.lobe);
  next.flags = select(branch.stays_sharp, next.flags, without(next.flags, kSharp));
  // Dark surfaces show noise more, so their paths are followed further.
  next.cutoff = select(at.is_sharp() & !branch.stays_sharp,
                       kCutoffShare * hn::Sqrt(largest_of(next.throughput)), next.cutoff);
  if (at.scene.most_light < std::numeric_limits<float>::infinity())
    next.blur = hn::Max(next.blur, zero_unless(!branch.stays_sharp, kMostBlur * branch.roughness));
  if (at.arrivals.is_first) next.per_start = 1.0F / at_least(largest_of(branch.weight), 1e-3F);
  return next;
}

HWY_INLINE void send(const PathVertex& at, Mask mask, Paths next, Floats3 origin, Floats random) {
  mask = mask & russian_roulette(at.scene.is_traced, at.paths.cutoff, random, next.throughput);
  add_rays(at.tile.next, mask, next, origin, splat(std::numeric_limits<float>::infinity()),
           at.arrivals.instance);
}

/// A smoothed or mapped normal can send a ray into its own face. Mirroring it back out keeps its light.
HWY_INLINE Floats3 out_of_face(Floats3 direction, Floats3 face_normal) {
  return direction - face_normal * (2.0F * at_most(dot(direction, face_normal), 0));
}

HWY_NOINLINE inline void send_reflected(const PathVertex& at, Mask mask, Branch branch, Floats random) {
  branch.direction = out_of_face(branch.direction, at.face_normal);
  Paths next = take_branch(at, branch);
  next.flags =
      without(next.flags, kStraight | kMatt) + (kOneBounce + (branch.lobe == kDiffuseSignal ? kMatt : 0));
  send(at, mask, next, at.above, random);
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
