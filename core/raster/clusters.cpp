#include "core/raster/clusters.hpp"

#include <tbb/parallel_for.h>
#include <tbb/parallel_reduce.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/base/buffer.hpp"
#include "core/base/radix_sort.hpp"
#include "core/math/transform.hpp"

namespace tessera {
namespace {

/// Puts two zeros after each of ten bits.
std::uint32_t spread_bits(std::uint32_t bits) {
  bits = (bits | bits << 16) & 0x030000ff;
  bits = (bits | bits << 8) & 0x0300f00f;
  bits = (bits | bits << 4) & 0x030c30c3;
  return (bits | bits << 2) & 0x09249249;
}

/// The triangles in the order in which a Morton curve passes their centres, which keeps neighbours together.
std::vector<KeyedIndex> along_morton_curve(std::span<const Vertex> vertices,
                                           std::span<const Triangle> triangles) {
  using Extent = std::pair<Float3, Float3>;
  const auto joined = [](const Extent& a, const Extent& b) {
    return Extent(glm::min(a.first, b.first), glm::max(a.second, b.second));
  };
  const Extent extent = tbb::parallel_reduce(
      tbb::blocked_range<std::size_t>(0, vertices.size(), 16384),
      Extent(vertices[0].position, vertices[0].position),
      [&](const auto& range, Extent so_far) {
        for (std::size_t i = range.begin(); i < range.end(); ++i)
          so_far = joined(so_far, {vertices[i].position, vertices[i].position});
        return so_far;
      },
      joined);
  const Vec3 low(extent.first);
  const Vec3 size = Vec3(extent.second) - low;
  const double cells_per_unit = 1023 / std::max({size.x, size.y, size.z, 1e-60});

  std::vector<KeyedIndex> order;
  resize_large(order, triangles.size());
  tbb::parallel_for(tbb::blocked_range<std::uint32_t>(0, triangles.size(), 8192), [&](const auto& range) {
    for (std::uint32_t i = range.begin(); i < range.end(); ++i) {
      Vec3 sum{0};
      for (const std::uint32_t corner : triangles[i]) sum += Vec3(vertices[corner].position) - low;
      const glm::uvec3 cell(sum * (cells_per_unit / 3));
      order[i] = {spread_bits(cell.x) | spread_bits(cell.y) << 1 | spread_bits(cell.z) << 2, i};
    }
  });
  radix_sort(order);
  return order;
}

using Corners = std::array<Float3, 3>;

void bound_cluster(std::span<const Corners> triangles, BoundsBlock& bounds, int lane) {
  Float3 low = triangles[0][0];
  Float3 high = low;
  std::array<Vec3, Clusters::kSize> normals;
  std::size_t normal_count = 0;
  Vec3 axis{0};
  for (const auto& [a, b, c] : triangles) {
    low = glm::min(glm::min(low, a), glm::min(b, c));
    high = glm::max(glm::max(high, a), glm::max(b, c));
    const Vec3 normal = glm::cross(Vec3(b) - Vec3(a), Vec3(c) - Vec3(a));
    if (glm::dot(normal, normal) > 0) axis += normals[normal_count++] = glm::normalize(normal);
  }
  if (glm::dot(axis, axis) > 0) axis = glm::normalize(axis);
  double cosine = 1;
  for (std::size_t i = 0; i < normal_count; ++i) cosine = std::min(cosine, glm::dot(normals[i], axis));

  // The margins cover the rounding of float transforms.
  bounds.cone_sine[lane] = cosine > 0 ? static_cast<float>(std::sqrt(1 - cosine * cosine) + 1e-3) : 2;
  for (int k = 0; k < 3; ++k) {
    bounds.centre[k][lane] = low[k] / 2 + high[k] / 2;
    bounds.half_size[k][lane] = high[k] / 2 - low[k] / 2 + 1e-6F * std::max(-low[k], high[k]);
    bounds.cone_axis[k][lane] = static_cast<float>(axis[k]);
  }
}

/// Whether it is a handful of triangles, or a sheet or box however it is divided and turned.
bool is_simple_or_flat(std::span<const Vertex> vertices, std::span<const Triangle> triangles) {
  constexpr std::size_t kMostInAHandful = 12;
  constexpr std::size_t kMostInASheet = 2048;
  constexpr double kParallelCosine = 1 - 1e-6;
  if (triangles.size() <= kMostInAHandful) return true;
  if (triangles.size() > kMostInASheet) return false;
  std::vector<Vec3> axes;
  for (const auto& [a, b, c] : triangles) {
    const Vec3 corner(vertices[a].position);
    const Vec3 normal =
        unit_or_zero(glm::cross(Vec3(vertices[b].position) - corner, Vec3(vertices[c].position) - corner));
    const auto is_parallel = [&](const Vec3& axis) {
      return std::abs(glm::dot(axis, normal)) > kParallelCosine;
    };
    if (normal == Vec3(0) || std::any_of(axes.begin(), axes.end(), is_parallel)) continue;
    if (axes.size() == 3) return false;
    axes.push_back(normal);
  }
  return true;
}

std::size_t blocks_for(int count) { return (count + kMaxLanes - 1) / kMaxLanes; }

}  // namespace

Clusters::Clusters(std::span<const Vertex> vertices, std::span<const Triangle> triangles)
    : triangle_count(static_cast<int>(triangles.size())),
      needs_exact_depth(is_simple_or_flat(vertices, triangles)),
      blocks(blocks_for(triangle_count)),
      bounds(blocks_for(count())) {
  if (triangles.empty()) return;
  blocks[blocks.size() - 1] = {};
  bounds[bounds.size() - 1] = {};

  const std::vector<KeyedIndex> order =
      count() > 1 ? along_morton_curve(vertices, triangles) : std::vector<KeyedIndex>();
  const auto fill = [&](int cluster) {
    std::array<Corners, kSize> members{};
    const int first = cluster * kSize;
    const int size = std::min(kSize, triangle_count - first);
    // The order is all but random to the processor, so it is told what the next two clusters need.
    for (std::size_t i = first + kSize, end = i + kSize; i < end && i + kSize < order.size(); ++i) {
      __builtin_prefetch(&triangles[order[i + kSize].index]);
      for (const std::uint32_t corner : triangles[order[i].index]) __builtin_prefetch(&vertices[corner]);
    }
    for (int i = 0; i < size; ++i) {
      const int index = order.empty() ? i : static_cast<int>(order[first + i].index);
      TriangleBlock& block = blocks[(first + i) / kMaxLanes];
      block.index[i % kMaxLanes] = index;
      for (int corner = 0; corner < 3; ++corner) {
        members[i][corner] = vertices[triangles[index][corner]].position;
        for (int axis = 0; axis < 3; ++axis)
          block.corners[corner][axis][i % kMaxLanes] = members[i][corner][axis];
      }
    }
    bound_cluster(std::span(members).first(size), bounds[cluster / kMaxLanes], cluster % kMaxLanes);
  };
  if (count() == 1) {
    fill(0);
    return;
  }
  tbb::parallel_for(tbb::blocked_range<int>(0, count(), 256), [&](const auto& range) {
    for (int cluster = range.begin(); cluster < range.end(); ++cluster) fill(cluster);
  });
}

}  // namespace tessera
