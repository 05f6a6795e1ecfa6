#include "core/mesh/doubled_faces.hpp"

#include <algorithm>
#include <span>

#include "core/math/numbering.hpp"

namespace tessera {
namespace {

struct FaceKey {
  /// The same whatever the order of the corners.
  Numbering<2>::Key corners;
  /// Which way round they run.
  bool runs_up;
};

FaceKey key_of(const Mesh& mesh, std::size_t face) {
  const Polygons& polygons = mesh.polygons;
  const std::span<const std::uint32_t> corners =
      polygons.starts.empty()
          ? std::span<const std::uint32_t>(mesh.triangles[face])
          : std::span(polygons.corners)
                .subspan(polygons.starts[face], polygons.starts[face + 1] - polygons.starts[face]);
  const auto hash_at = [&](std::size_t i) {
    std::uint64_t hash = 0;
    for (const std::uint32_t word : position_key(mesh.vertices[corners[i]].position)) {
      hash = (hash ^ word) * 0x9e37'79b9'7f4a'7c15 + 1;
      hash ^= hash >> 29;
    }
    return hash;
  };
  // Reversing the corners swaps the two sums.
  std::uint64_t forwards = 0;
  std::uint64_t backwards = 0;
  std::uint64_t last = hash_at(corners.size() - 1);
  for (std::size_t i = 0; i < corners.size(); ++i) {
    const std::uint64_t hash = hash_at(i);
    forwards += last * std::rotl(hash, 31);
    backwards += hash * std::rotl(last, 31);
    last = hash;
  }
  return {std::bit_cast<Numbering<2>::Key>(forwards + backwards), forwards > backwards};
}

/// Looks for the doubles of every `step`th face.
std::vector<bool> find_doubles(const Mesh& mesh, std::size_t faces, std::size_t step) {
  Numbering<2> numbering(faces / step);
  for (std::size_t face = 0; face < faces; face += step) numbering.number_of(key_of(mesh, face).corners);
  std::vector<std::uint8_t> sides(numbering.keys().size());
  for (std::size_t face = 0; face < faces; ++face) {
    const FaceKey key = key_of(mesh, face);
    if (const std::uint32_t number = numbering.find(key.corners); number != kNoIndex)
      sides[number] |= key.runs_up ? 1 : 2;
  }
  if (std::ranges::count(sides, 3) == 0) return {};
  std::vector<bool> doubled(faces);
  for (std::size_t face = 0; face < faces; face += step)
    doubled[face] = sides[numbering.find(key_of(mesh, face).corners)] == 3;
  return doubled;
}

}  // namespace

std::vector<bool> find_doubled_faces(const Mesh& mesh) {
  const std::size_t faces =
      mesh.polygons.starts.empty() ? mesh.triangles.size() : mesh.polygons.starts.size() - 1;
  // A sample's table stays in the cache, and clears nearly every large mesh.
  if (faces > 50'000 && find_doubles(mesh, faces, faces / 512).empty()) return {};
  return find_doubles(mesh, faces, 1);
}

}  // namespace tessera
