#if defined(TESSERA_SIMD_GEOMETRY_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_SIMD_GEOMETRY_INL
#undef TESSERA_SIMD_GEOMETRY_INL
#else
#define TESSERA_SIMD_GEOMETRY_INL
#endif

// Points and directions, one in each lane.

#include "core/math/vec.hpp"
#include "core/simd/vector-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

struct Floats2 {
  Floats x, y;
};

HWY_INLINE Floats2 splat(Float2 v) { return {splat(v.x), splat(v.y)}; }
HWY_INLINE Floats2 operator+(Floats2 a, Floats2 b) { return {a.x + b.x, a.y + b.y}; }
HWY_INLINE Floats2 operator-(Floats2 a, Floats2 b) { return {a.x - b.x, a.y - b.y}; }
HWY_INLINE Floats2 operator*(Floats2 a, Floats2 b) { return {a.x * b.x, a.y * b.y}; }
HWY_INLINE Floats2 operator*(Floats2 a, Floats b) { return {a.x * b, a.y * b}; }
HWY_INLINE Floats dot(Floats2 a, Floats2 b) { return a.x * b.x + a.y * b.y; }
HWY_INLINE Floats cross(Floats2 a, Floats2 b) { return a.x * b.y - a.y * b.x; }
HWY_INLINE Floats2 select(Mask mask, Floats2 yes, Floats2 no) {
  return {select(mask, yes.x, no.x), select(mask, yes.y, no.y)};
}

/// Also a colour: red, green and blue.
struct Floats3 {
  Floats x, y, z;
};

HWY_INLINE Floats3 splat(Float3 v) { return {splat(v.x), splat(v.y), splat(v.z)}; }
HWY_INLINE Floats3 all_three(Floats v) { return {v, v, v}; }
HWY_INLINE Floats2 xy(Floats3 v) { return {v.x, v.y}; }
HWY_INLINE Floats3 operator+(Floats3 a, Floats3 b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
HWY_INLINE Floats3 operator-(Floats3 a, Floats3 b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
HWY_INLINE Floats3 operator*(Floats3 a, Floats3 b) { return {a.x * b.x, a.y * b.y, a.z * b.z}; }
HWY_INLINE Floats3 operator*(Floats3 a, Floats b) { return {a.x * b, a.y * b, a.z * b}; }
HWY_INLINE Floats dot(Floats3 a, Floats3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
HWY_INLINE Floats3 cross(Floats3 a, Floats3 b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
HWY_INLINE Floats3 lerp(Floats3 a, Floats3 b, Floats t) { return a + (b - a) * t; }
HWY_INLINE Floats3 select(Mask mask, Floats3 yes, Floats3 no) {
  return {select(mask, yes.x, no.x), select(mask, yes.y, no.y), select(mask, yes.z, no.z)};
}

HWY_INLINE Floats3 operator-(Floats3 a) { return {-a.x, -a.y, -a.z}; }
HWY_INLINE Floats3 operator/(Floats3 a, Floats3 b) { return {a.x / b.x, a.y / b.y, a.z / b.z}; }
HWY_INLINE Floats3 zero_unless(Mask mask, Floats3 v) {
  return {zero_unless(mask, v.x), zero_unless(mask, v.y), zero_unless(mask, v.z)};
}
HWY_INLINE Floats3 clamp(Floats3 v, float low, float high) {
  return {clamp(v.x, low, high), clamp(v.y, low, high), clamp(v.z, low, high)};
}
HWY_INLINE Floats largest_of(Floats3 v) {
  return hn::Max(hn::Max(at_least(v.x, 0), at_least(v.y, 0)), at_least(v.z, 0));
}
HWY_INLINE Floats mean_of(Floats3 v) { return (v.x + v.y + v.z) * (1 / 3.0F); }

/// The mirror image of a direction that leaves a surface.
HWY_INLINE Floats3 mirrored(Floats3 direction, Floats3 normal) {
  return normal * (2.0F * dot(normal, direction)) - direction;
}

/// Finite even for a zero vector.
HWY_INLINE Floats inverse_length(Floats3 v) { return 1.0F / hn::Sqrt(at_least(dot(v, v), 1e-37F)); }
HWY_INLINE Floats3 normalized(Floats3 v) { return v * inverse_length(v); }

template <int kSize>
HWY_INLINE Floats3 load3(const float (&rows)[3][kSize], int at) {
  return {load(rows[0] + at), load(rows[1] + at), load(rows[2] + at)};
}
template <int kSize>
HWY_INLINE void store3(float (&rows)[3][kSize], int at, Floats3 v) {
  store(rows[0] + at, v.x);
  store(rows[1] + at, v.y);
  store(rows[2] + at, v.z);
}

/// One coordinate of a transformed direction or point.
HWY_INLINE Floats turned_along(const FloatMat4& m, int axis, Floats3 v) {
  return m[0][axis] * v.x + m[1][axis] * v.y + m[2][axis] * v.z;
}
HWY_INLINE Floats moved_along(const FloatMat4& m, int axis, Floats3 p) {
  return turned_along(m, axis, p) + m[3][axis];
}

HWY_INLINE Floats3 transform_direction(const FloatMat4& m, Floats3 v) {
  return {turned_along(m, 0, v), turned_along(m, 1, v), turned_along(m, 2, v)};
}
HWY_INLINE Floats3 transform_point(const FloatMat4& m, Floats3 p) {
  return {moved_along(m, 0, p), moved_along(m, 1, p), moved_along(m, 2, p)};
}

struct Floats4 {
  Floats x, y, z, w;
};

HWY_INLINE Floats3 xyz(Floats4 v) { return {v.x, v.y, v.z}; }
HWY_INLINE Floats4 project_point(const FloatMat4& m, Floats3 p) {
  return {moved_along(m, 0, p), moved_along(m, 1, p), moved_along(m, 2, p), moved_along(m, 3, p)};
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
