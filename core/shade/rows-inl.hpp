#if defined(TESSERA_SHADE_ROWS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_SHADE_ROWS_INL
#undef TESSERA_SHADE_ROWS_INL
#else
#define TESSERA_SHADE_ROWS_INL
#endif

// Vectors of a batch's rows, and of the mesh's vertices that they name.

#include "core/mapping/bilinear-inl.hpp"
#include "core/shade/draw_shading.hpp"
#include "core/shade/fragment_batch.hpp"
#include "core/simd/fetch-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

/// One item for each vector of a batch, by the index of the vector's first fragment.
template <class Item>
struct PerVector {
  Item vectors[kBatchSize / kLanes];

  HWY_INLINE Item& operator[](int i) { return vectors[static_cast<unsigned>(i) / kLanes]; }
  HWY_INLINE const Item& operator[](int i) const { return vectors[static_cast<unsigned>(i) / kLanes]; }
};

HWY_INLINE Floats2 load2(const Row (&rows)[2], int at) { return {load(rows[0] + at), load(rows[1] + at)}; }
HWY_INLINE void store2(Row (&rows)[2], int at, Floats2 v) {
  store(rows[0] + at, v.x);
  store(rows[1] + at, v.y);
}

HWY_INLINE Mapped load_points(const TexturePoints& points, int at) {
  return {load2(points.at, at), load2(points.per_x, at), load2(points.per_y, at)};
}
HWY_INLINE void store_points(TexturePoints& points, int at, const Mapped& mapped) {
  store2(points.at, at, mapped.at);
  store2(points.per_x, at, mapped.per_x);
  store2(points.per_y, at, mapped.per_y);
}

struct Vertices {
  Floats3 position;
  Floats3 normal;
  Floats2 uv;
};

HWY_INLINE Vertices fetch_vertices(const Mesh& mesh, const std::int32_t* index) {
  static_assert(sizeof(Vertex) == 32);
  const Floats4 first = fetch_four_words(mesh.vertices.data(), index);
  const Floats4 second = fetch_four_words(mesh.vertices.data(), index, 16);
  return {xyz(first), {first.w, second.x, second.y}, {second.z, second.w}};
}

HWY_INLINE Floats2 fetch_second_uvs(const Mesh& mesh, const std::int32_t* index) {
  const Ints first = load(index) * 2;
  const float* numbers = &mesh.second_uvs[0].x;
  return {hn::GatherIndex(FloatTag(), numbers, first), hn::GatherIndex(FloatTag(), numbers + 1, first)};
}

/// `weights` are those of `b` and `c`.
template <class T>
HWY_INLINE T interpolate(T a, T b, T c, Floats2 weights) {
  return a + (b - a) * weights.x + (c - a) * weights.y;
}

/// Tells whether a colour or a power is worth computing with.
inline bool is_black(Float3 color) { return color == Float3(0); }

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
