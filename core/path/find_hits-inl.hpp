#if defined(TESSERA_PATH_FIND_HITS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_PATH_FIND_HITS_INL
#undef TESSERA_PATH_FIND_HITS_INL
#else
#define TESSERA_PATH_FIND_HITS_INL
#endif

// The first half of shading, for rays: from hits to the points of a batch.

#include <tuple>

#include "core/mapping/inverse_quadratic-inl.hpp"
#include "core/mapping/screen_to_plane.hpp"
#include "core/path/paths-inl.hpp"
#include "core/shade/intersect-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

/// The paths that have reached the points of a batch.
struct Arrivals : PerVector<Paths> {
  /// How far each has come from its last point, and the area of the triangle that it met.
  alignas(64) Row distance;
  alignas(64) Row area;
  /// How far off its face a new ray must start, to be clear of rounding.
  alignas(64) Row clearance;
  /// At a solid: the stack of media of a path that crosses the face, and the index of what borders on it
  /// there.
  alignas(64) IntRow beyond;
  alignas(64) Row other_ior;
  std::int32_t instance;
  /// Whether they come from the camera.
  bool is_first;
};

inline void find_clearance(const TracedScene& scene, const DrawShading& surface, const FragmentBatch& batch,
                           Arrivals& arrivals) {
  const Box& bounds = surface.mesh->bounds;
  const Vec3 extent =
      glm::max(glm::abs(bounds.low - surface.mesh->origin), glm::abs(bounds.high - surface.mesh->origin));
  Float3 farthest = glm::abs(Float3(surface.to_view[3]));
  for (int axis = 0; axis < 3; ++axis)
    farthest += glm::abs(Float3(surface.to_view[axis])) * static_cast<float>(extent[axis]);
  const bool is_flat = scene.tree.is_flat(arrivals.instance);
  for (int i = 0; i < batch.count; i += kLanes) {
    const Floats near = rough_length(load3(batch.position, i));
    // Points on a vast, flat face are found precisely near the eye.
    const Floats far = splat(farthest.x + farthest.y + farthest.z);
    store(arrivals.clearance + i, 1e-6F * (near + (is_flat ? hn::Min(far, kVastRatio / 4 * near) : far)));
  }
}

HWY_INLINE Mapped cone_footprint(Floats2 a, Floats2 b, Floats2 c, Floats2 barycentric,
                                 Floats width_per_root_area) {
  const Floats size = at_most(width_per_root_area * hn::Sqrt(hn::Abs(cross(b - a, c - a))), 1e6F);
  return {interpolate(a, b, c, barycentric), {size, splat(0.0F)}, {splat(0.0F), size}};
}

/// A quad's texture is not linear across its triangles, unless it is a parallelogram.
inline void map_quad(const Mesh& mesh, FragmentBatch& batch) {
  std::array<Vec3, 4> positions{};
  Quad2 uvs{};
  for (int k = 0; k < 4; ++k)
    std::tie(positions[k], uvs[k]) = std::pair(mesh.vertices[k].position, mesh.vertices[k].uv);
  const std::optional<Quad2> flat = flatten(positions);
  if (!flat) return;
  std::array<Float4, 4> corners{};
  for (int k = 0; k < 4; ++k) corners[k] = Float4((*flat)[k], 0, 0);
  const Bilinear<Float2> outline(*flat), to_uv(uvs);
  for (int i = 0; i < batch.count; i += kLanes) {
    const auto corner = [&](int k) HWY_ATTR {
      return xy(xyz(fetch_four_words(corners.data(), batch.corner[k] + i)));
    };
    const Floats2 point = interpolate(corner(0), corner(1), corner(2), load2(batch.barycentric, i));
    store2(batch.uvs.at, i,
           blend_corners(to_uv,
                         inverse_quadratic(outline, static_cast<float>(winding_of(*flat)), unmapped(point)))
               .at);
  }
}

/// `indices` name rays of the tile's wave that hit one draw. It is padded like a batch's rows.
inline void find_hit_points(const TracedScene& scene, const RayQueue<Path>& wave, std::span<const Hit> hits,
                            const IntRow& indices, FragmentBatch& batch, Arrivals& arrivals) {
  const DrawShading& surface = scene.surfaces[arrivals.instance];
  const Mesh& mesh = *surface.mesh;
  for (int i = 0; i < batch.count + kLanes - 1; ++i) {
    const Hit& hit = hits[indices[i]];
    batch.primitive[i] = hit.triangle;
    batch.barycentric[0][i] = hit.barycentric.x;
    batch.barycentric[1][i] = hit.barycentric.y;
    arrivals.distance[i] = hit.distance;
    batch.landed[i] = 1;
  }
  find_corners(surface, batch);
  batch.has_tangents = false;
  const bool is_flat = scene.tree.is_flat(arrivals.instance);
  for (int i = 0; i < batch.count; i += kLanes) {
    Paths& paths = arrivals[i] = fetch_paths(wave.loads.data(), indices + i);
    const Vertices a = fetch_vertices(mesh, batch.corner[0] + i);
    const Vertices b = fetch_vertices(mesh, batch.corner[1] + i);
    const Vertices c = fetch_vertices(mesh, batch.corner[2] + i);
    const ViewTriangles triangle = to_view(surface.to_view, a.position, b.position, c.position);
    const Floats2 barycentric = load2(batch.barycentric, i);
    const Floats distance = load(arrivals.distance + i);
    store3(batch.position, i,
           is_flat
               ? xyz(fetch_four_words(wave.rays.data(), indices + i)) + paths.direction * distance
               : triangle.corner + triangle.to_second * barycentric.x + triangle.to_third * barycentric.y);
    // In two steps, since the square of a tiny triangle's area may be no float.
    const Floats3 across = cross(normalized(triangle.to_second), triangle.to_third);
    const Floats twice_area = 1.0F / (inverse_length(across) * inverse_length(triangle.to_second));
    const Floats turn = select(dot(across, paths.direction) > 0, splat(-1.0F), splat(1.0F));
    const Floats side = turn * surface.handedness;
    store3(batch.face_normal, i, normalized(across) * turn);
    store3(batch.normal, i,
           view_normal(surface, interpolate(a.normal, b.normal, c.normal, barycentric)) * side);
    store3(batch.to_viewer, i, -paths.direction);
    store(batch.side + i, side);
    store(arrivals.area + i, 0.5F * twice_area);

    paths.width += paths.spread * distance;
    if (!surface.uses_textures) continue;
    const Floats scale = paths.width / hn::Sqrt(twice_area);
    store_points(batch.uvs, i, cone_footprint(a.uv, b.uv, c.uv, barycentric, scale));
    if (!surface.bound->uses_second_uvs || mesh.second_uvs.empty()) continue;
    store_points(batch.second_uvs, i,
                 cone_footprint(fetch_second_uvs(mesh, batch.corner[0] + i),
                                fetch_second_uvs(mesh, batch.corner[1] + i),
                                fetch_second_uvs(mesh, batch.corner[2] + i), barycentric, scale));
  }
  if (mesh.is_quad && surface.uses_textures) map_quad(mesh, batch);
  find_clearance(scene, surface, batch, arrivals);
  scene.shading.base_color(surface, MaskExtent::kPoint, batch);
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
