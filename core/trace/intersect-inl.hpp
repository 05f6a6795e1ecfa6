#if defined(TESSERA_TRACE_INTERSECT_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_TRACE_INTERSECT_INL
#undef TESSERA_TRACE_INTERSECT_INL
#else
#define TESSERA_TRACE_INTERSECT_INL
#endif

// One ray against the boxes of a node, or the triangles of a leaf, with one of those in each lane.

#include <glm/gtc/type_ptr.hpp>

#include <cmath>

#include "core/simd/vector-inl.hpp"
#include "core/trace/tree.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

using WideTag = hn::CappedTag<float, kTreeWidth>;
using Wide = hn::Vec<WideTag>;
constexpr int kWideLanes = hn::MaxLanes(WideTag());

HWY_INLINE Wide wide(float value) { return hn::Set(WideTag(), value); }

HWY_INLINE unsigned wide_bits(hn::Mask<WideTag> mask) {
  std::uint8_t bytes[8] = {};
  hn::StoreMaskBits(WideTag(), mask, bytes);
  return bytes[0];
}

/// The slab test. Its margin outweighs its rounding, so no box that the ray touches is missed (Ize, "Robust
/// BVH Ray Traversal").
struct BoxTest {
  /// The distance to a plane is its place times the first, minus the second: for entering, and for leaving.
  Wide inverse[2][3];
  Wide shift[2][3];
  /// The rows of a node's planes that the ray meets first and last.
  int rows[2][3];

  HWY_INLINE BoxTest(const Float3& from, const Float3& direction) {
    const auto set = [&](int axis) HWY_ATTR {
      const float reciprocal = 1 / (std::abs(direction[axis]) < 1e-20F ? 1e-20F : direction[axis]);
      const float start = from[axis] * reciprocal, slack = std::abs(start) * 4e-7F;
      inverse[0][axis] = wide(reciprocal * (1 - 1e-6F));
      shift[0][axis] = wide(start * (1 - 1e-6F) + slack);
      inverse[1][axis] = wide(reciprocal);
      shift[1][axis] = wide(start - slack);
      rows[0][axis] = axis + 3 * static_cast<int>(reciprocal < 0);
      rows[1][axis] = 2 * axis + 3 - rows[0][axis];
    };
    set(0);
    set(1);
    set(2);
  }

  /// A bit for each child that the ray meets within `reach`, and how far away it enters each.
  HWY_INLINE unsigned operator()(const TreeNode& node, float reach, float* distances) const {
    unsigned met = 0;
    for (int k = 0; k < kTreeWidth; k += kWideLanes) {
      const auto to = [&](int side, int axis) HWY_ATTR {
        return hn::Load(WideTag(), node.planes[rows[side][axis]] + k) * inverse[side][axis] -
               shift[side][axis];
      };
      const Wide near = hn::Max(hn::Max(to(0, 0), to(0, 1)), hn::Max(to(0, 2), wide(0)));
      const Wide far = hn::Min(hn::Min(to(1, 0), to(1, 1)), hn::Min(to(1, 2), wide(reach)));
      hn::StoreU(near, WideTag(), distances + k);
      met |= wide_bits(near <= far) << k;
    }
    return met;
  }
};

struct BlockHits {
  float distance[kTreeWidth];
  /// Barycentric coordinates of the second and third corners, times `total`.
  float second[kTreeWidth];
  float third[kTreeWidth];
  float total[kTreeWidth];
};

/// Woop, Benthin and Wald, "Watertight Ray/Triangle Intersection". Space is sheared until the ray is an axis.
/// Two triangles then get exactly opposite numbers for the edge that they share, so no ray slips between
/// them.
struct TriangleTest {
  Float3 origin{0};
  Float3 direction{0};
  /// The ray runs most nearly along z.
  int x = 0, y = 0, z = 0;
  float shear_x = 0, shear_y = 0;

  TriangleTest() = default;

  HWY_INLINE TriangleTest(const Float3& from, const Float3& way) : origin(from), direction(way) {
    const Float3 size = glm::abs(way);
    const int across = static_cast<int>(size.y > size.x);
    z = across + (2 - across) * static_cast<int>(size.z > std::max(size.x, size.y));
    x = (1 << z) & 3;
    y = (1 << x) & 3;
    shear_x = along(direction, x) / along(direction, z);
    shear_y = along(direction, y) / along(direction, z);
  }

  /// GLM's own subscript would branch.
  static HWY_INLINE float along(const Float3& v, int axis) { return glm::value_ptr(v)[axis]; }

  /// A bit for each triangle that the ray meets beyond 0 and up to `reach`.
  HWY_INLINE unsigned operator()(const LeafBlock& block, float reach, BlockHits& hits) const {
    unsigned met = 0;
    for (int k = 0; k < kTreeWidth; k += kWideLanes) {
      const auto at = [&](int corner, int axis)
                          HWY_ATTR { return hn::Load(WideTag(), block.corners[corner][axis] + k); };
      const auto to = [&](int corner, int axis)
                          HWY_ATTR { return at(corner, axis) - wide(along(origin, axis)); };
      const Wide az = to(0, z), bz = to(1, z), cz = to(2, z);
      const Wide ax = to(0, x) - wide(shear_x) * az, ay = to(0, y) - wide(shear_y) * az;
      const Wide bx = to(1, x) - wide(shear_x) * bz, by = to(1, y) - wide(shear_y) * bz;
      const Wide cx = to(2, x) - wide(shear_x) * cz, cy = to(2, y) - wide(shear_y) * cz;
      const Wide u = cx * by - cy * bx, v = ax * cy - ay * cx, w = bx * ay - by * ax;
      const auto inside = hn::Or(hn::Min(hn::Min(u, v), w) >= wide(0), hn::Max(hn::Max(u, v), w) <= wide(0));
      if (hn::AllFalse(WideTag(), inside)) continue;

      // Taken from the plane, the distance to a level floor is precise however far off its corners are.
      const auto edge = [&](int corner, int axis) HWY_ATTR { return at(corner, axis) - at(0, axis); };
      const auto normal = [&](int i, int j)
                              HWY_ATTR { return edge(1, i) * edge(2, j) - edge(1, j) * edge(2, i); };
      const Wide nx = normal(1, 2), ny = normal(2, 0), nz = normal(0, 1);
      const Wide distance = (nx * to(0, 0) + ny * to(0, 1) + nz * to(0, 2)) /
                            (nx * wide(direction.x) + ny * wide(direction.y) + nz * wide(direction.z));
      const Wide total = u + v + w;
      hn::StoreU(distance, WideTag(), hits.distance + k);
      hn::StoreU(v, WideTag(), hits.second + k);
      hn::StoreU(w, WideTag(), hits.third + k);
      hn::StoreU(total, WideTag(), hits.total + k);
      met |= wide_bits(hn::And(hn::And(inside, hn::Abs(total) > wide(0)),
                               hn::And(distance > wide(0), distance <= wide(reach))))
             << k;
    }
    return met;
  }
};

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
