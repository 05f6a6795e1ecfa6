#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>

#include "core/base/buffer.hpp"
#include "core/base/chunks.hpp"
#include "core/math/elementary.hpp"
#include "core/math/numbering.hpp"
#include "core/mesh/flat_faces.hpp"
#include "core/mesh/mesh_steps.hpp"
#include "core/world/half_edges.hpp"

namespace tessera {
namespace {

FaceShapes shapes_of_faces(const CornerList& corners) {
  FaceShapes shapes;
  resize_large(shapes.normals, corners.faces());
  resize_large(shapes.areas, corners.faces());
  for_chunks(corners.faces(), [&](std::size_t begin, std::size_t end) {
    for (std::size_t face = begin; face < end; ++face) {
      const Vec3 vector = corners.face_vector(face);
      shapes.normals[face] = unit_or_zero(vector);
      shapes.areas[face] = glm::dot(vector, Vec3(shapes.normals[face])) / 2;
    }
  });
  return shapes;
}

/// In radians, to within 0.0001: enough for a weight, and much quicker than an exact arc cosine.
double rough_angle(Vec3 a, Vec3 b) {
  const double lengths = std::sqrt(glm::dot(a, a) * glm::dot(b, b));
  const double cosine = lengths > 0 ? glm::dot(a, b) / lengths : 0;
  const double x = std::min(std::abs(cosine), 1.0);
  const double acute = std::sqrt(1 - x) * (1.5707288 + x * (-0.2121144 + x * (0.0742610 - x * 0.0187293)));
  return cosine < 0 ? std::numbers::pi - acute : acute;
}

/// Finds the normal of each corner. Vertices with the same position are one place, so seams in the uvs do not
/// show. The corners at a place that smooth edges join are a fan, and share the mean of their faces' normals,
/// weighted by their angles.
class Smoother {
 public:
  Smoother(const CornerList& corners, const std::vector<Float3>& face_normals, double crease,
           std::span<const SmoothingGroup> groups, std::span<const std::uint32_t> places,
           const FlatFaces& flats)
      : corners_(corners),
        face_normals_(face_normals),
        groups_(groups),
        // The margin keeps rounding from smoothing only some of the edges that bend by exactly `crease`.
        least_cosine_(exact::cos_degrees(crease) + 1e-6),
        place_of_(places),
        flats_(flats) {
    starts_.resize(*std::ranges::max_element(places) + 2);
    for (std::uint32_t corner = 0; corner < corners.size(); ++corner) ++starts_[place(corner)];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    resize_large(by_place_, corners.size());
    for (std::uint32_t corner = corners.size(); corner-- > 0;) by_place_[--starts_[place(corner)]] = corner;
  }

  std::size_t chunks() const { return chunk_count(starts_.size() - 1); }

  /// Calls `visit(chunk, corner, normal)` for each corner. Chunks run in parallel, and no two share a vertex.
  template <class Visit>
  void for_each_normal(const Visit& visit) const {
    for_chunks(starts_.size() - 1, [&](std::size_t begin, std::size_t end) {
      Scratch scratch;
      for (std::size_t at = begin; at < end; ++at) {
        const auto here = std::span(by_place_).subspan(starts_[at], starts_[at + 1] - starts_[at]);
        smooth_place(here, scratch);
        for (std::uint32_t rank = 0; rank < here.size(); ++rank) {
          visit(begin / kChunkItems, here[rank], Float3(scratch.sums[scratch.fan_of(rank)]));
        }
      }
    });
  }

 private:
  /// Of the faces on one edge, each is compared with at most this many others.
  static constexpr std::size_t kFacesPerEdge = 8;

  struct Scratch {
    /// The place at the edge's far end in the high half, and the corner's rank at this place in the low half.
    std::vector<std::uint64_t> edges;
    /// By rank: a corner of the same fan with a lower rank, or else itself.
    std::vector<std::uint32_t> parents;
    std::vector<Vec3> sums;

    std::uint32_t fan_of(std::uint32_t rank) {
      while (parents[rank] != rank) rank = parents[rank] = parents[parents[rank]];
      return rank;
    }
  };

  std::uint32_t place(std::uint32_t corner) const { return place_of_[corners_.vertex(corner)]; }

  bool is_smooth(std::uint32_t face, std::uint32_t other) const {
    if (face_normals_[face] == Float3{0} || face_normals_[other] == Float3{0}) return false;
    if (!groups_.empty() && groups_[face] != groups_[other]) return false;
    if (!groups_.empty() && groups_[face] != kSmoothByCrease) return groups_[face] != kNeverSmooth;
    return glm::dot(Vec3(face_normals_[face]), Vec3(face_normals_[other])) > least_cosine_ &&
           !flats_.are_parted(face, other);
  }

  void join_fans(std::span<const std::uint32_t> here, Scratch& scratch) const {
    std::vector<std::uint64_t>& edges = scratch.edges;
    std::sort(edges.begin(), edges.end());
    scratch.parents.resize(here.size());
    std::iota(scratch.parents.begin(), scratch.parents.end(), 0U);
    for (std::size_t i = 0; i < edges.size(); ++i) {
      const std::size_t end = std::min(edges.size(), i + kFacesPerEdge);
      for (std::size_t j = i + 1; j < end && edges[j] >> 32 == edges[i] >> 32; ++j) {
        const auto one = static_cast<std::uint32_t>(edges[i]);
        const auto other = static_cast<std::uint32_t>(edges[j]);
        if (!is_smooth(corners_.face_of(here[one]), corners_.face_of(here[other]))) continue;
        const std::uint32_t fan = scratch.fan_of(one);
        const std::uint32_t other_fan = scratch.fan_of(other);
        scratch.parents[std::max(fan, other_fan)] = std::min(fan, other_fan);
      }
    }
  }

  /// Leaves each fan's normal in the sum of its first corner.
  void smooth_place(std::span<const std::uint32_t> here, Scratch& scratch) const {
    scratch.edges.clear();
    scratch.sums.clear();
    for (std::uint32_t rank = 0; rank < here.size(); ++rank) {
      const auto [before, after] = corners_.neighbours(here[rank]);
      scratch.edges.push_back(std::uint64_t{place(before)} << 32 | rank);
      scratch.edges.push_back(std::uint64_t{place(after)} << 32 | rank);
      const Vec3 apex = corners_.position(here[rank]);
      const double angle = rough_angle(corners_.position(before) - apex, corners_.position(after) - apex);
      // A fillet runs into a flat face at that face's own normal.
      const std::uint32_t face = corners_.face_of(here[rank]);
      scratch.sums.push_back(angle * (flats_.is_flat(face) ? 1e6 : 1) * Vec3(face_normals_[face]));
    }
    join_fans(here, scratch);
    for (std::uint32_t rank = 0; rank < here.size(); ++rank) {
      if (const std::uint32_t fan = scratch.fan_of(rank); fan != rank)
        scratch.sums[fan] += scratch.sums[rank];
    }
    for (std::uint32_t rank = 0; rank < here.size(); ++rank) {
      if (scratch.parents[rank] == rank) scratch.sums[rank] = unit_or_zero(scratch.sums[rank]);
    }
  }

  const CornerList& corners_;
  const std::vector<Float3>& face_normals_;
  std::span<const SmoothingGroup> groups_;
  double least_cosine_;
  std::span<const std::uint32_t> place_of_;
  const FlatFaces& flats_;
  /// The corners sorted by place, and where those of each place start.
  std::vector<std::uint32_t> by_place_;
  std::vector<std::uint32_t> starts_;
};

/// Hands out copies of vertices with another normal, and the same copy again for the same normal.
class VertexCopies {
 public:
  explicit VertexCopies(Mesh& mesh) : mesh_(mesh), next_copy_(mesh.vertices.size(), kNoIndex) {}

  std::uint32_t with_normal(std::uint32_t vertex, Float3 normal) {
    std::uint32_t copy = next_copy_[vertex];
    for (int tries = 0; tries < kCopiesTried && copy != kNoIndex; ++tries, copy = next_copy_[copy]) {
      if (mesh_.vertices[copy].normal == normal) return copy;
    }
    copy = copy_vertex(mesh_, vertex, mesh_);
    mesh_.vertices[copy].normal = normal;
    next_copy_.push_back(std::exchange(next_copy_[vertex], copy));
    return copy;
  }

 private:
  /// A needless copy costs less than a long search at the tip of a cone.
  static constexpr int kCopiesTried = 8;

  Mesh& mesh_;
  std::vector<std::uint32_t> next_copy_;
};

}  // namespace

void add_missing_normals(Mesh& mesh, Crease crease, std::span<const SmoothingGroup> groups) {
  const CornerList corners(mesh);
  if (corners.size() == 0) return;
  const FaceShapes shapes = shapes_of_faces(corners);
  const std::vector<Float3>& face_normals = shapes.normals;
  FlatFaces flats;
  std::vector<bool> given(mesh.vertices.size());
  for (std::size_t i = 0; i < given.size(); ++i) given[i] = mesh.vertices[i].normal != Float3{0};

  // A vertex takes the normal of its first corner. The corners that want another wait here, by chunk.
  std::vector<std::vector<std::pair<std::uint32_t, Float3>>> waiting(1);
  const auto offer = [&](std::size_t chunk, std::uint32_t corner, Float3 normal) {
    if (given[corners.vertex(corner)]) return;
    if (flats.is_flat(corners.face_of(corner))) normal = flats.normal_of(corners.face_of(corner));
    if (normal == Float3{0}) normal = face_normals[corners.face_of(corner)];
    if (normal == Float3{0}) normal = {0, 0, 1};
    Float3& held = mesh.vertices[corners.vertex(corner)].normal;
    if (held == Float3{0}) held = normal;
    if (held != normal) waiting[chunk].emplace_back(corner, normal);
  };
  if (corners.faces() > 1 && (crease != 0.0 || !groups.empty())) {
    const std::vector<std::uint32_t> places = places_of(mesh.vertices);
    // Smoothing groups say what their author wants.
    if (!crease && groups.empty()) flats = FlatFaces(corners, shapes, places);
    const Smoother smoother(corners, face_normals, crease.value_or(kDefaultCrease), groups, places, flats);
    waiting.resize(smoother.chunks());
    smoother.for_each_normal(offer);
  } else {
    for (std::uint32_t corner = 0; corner < corners.size(); ++corner) offer(0, corner, Float3{0});
  }

  VertexCopies copies(mesh);
  for (auto& chunk : waiting) {
    for (const auto& [corner, normal] : std::exchange(chunk, {})) {
      corners.vertex(corner) = copies.with_normal(corners.vertex(corner), normal);
    }
  }
}

}  // namespace tessera
