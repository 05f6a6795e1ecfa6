#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <span>
#include <vector>

#include "core/base/lazy.hpp"
#include "core/mesh/facts.hpp"
#include "core/world/snapshot.hpp"

namespace tessera {

/// Some faces, welded and measured.
struct Solid {
  Surface surface;
  Shells shells;
  Facts facts;
};

/// The faces of one part, or of several that are closed only together.
struct Body {
  /// In the world.
  std::vector<Faces> faces;
  /// For each of `faces`, the index of its instance, and the number of its part.
  std::vector<std::uint32_t> instances, parts;
  /// Its triangles are those of `faces` in turn. Copies of a part share it.
  std::shared_ptr<const Solid> solid;
  Mat4 solid_to_world{1};

  /// In the world.
  Facts facts() const;
};

/// One body for each part that has faces, lines or points, by rising number, with no `solid` yet.
std::vector<Body> bodies_of_parts(std::span<const Instance> instances);

/// Works out each solid once for all the copies of a part, and for all frames. Any thread may use it.
class SolidCache {
 public:
  /// In parallel.
  void add_solids(std::span<Body> bodies);

  /// Takes the bodies of parts, with their solids. Those of one object that are open become one body, since a
  /// file may name each side of one solid.
  std::vector<Body> with_open_parts_joined(std::vector<Body> bodies, std::span<const Instance> instances);

 private:
  struct Entry {
    std::vector<std::weak_ptr<const Mesh>> meshes;
    Lazy<std::shared_ptr<const Solid>> solid;
  };

  void add_solid(Body& body);

  std::mutex mutex_;
  /// By the meshes' addresses, first triangles and placements, as bytes.
  std::map<std::string, std::shared_ptr<Entry>> entries_;
};

/// The facts of a whole scene, and of each part.
struct Survey {
  Facts whole;
  /// By number. Only those with something to measure.
  std::map<std::uint32_t, Facts> parts;
  /// Of the whole, in the world.
  std::vector<std::array<Vec3, 2>> open_edges, non_manifold_edges;
};

/// About linear in the triangles, with the copies of a part counted once.
Survey survey(std::span<const Instance> instances, SolidCache& cache);

inline Survey survey(std::span<const Instance> instances) {
  SolidCache cache;
  return survey(instances, cache);
}

}  // namespace tessera
