#pragma once

#include <span>
#include <vector>

#include "core/math/vec.hpp"

namespace tessera {

/// A grid along the world's axes, as view space reaches it. Its cells double in size with distance.
struct CellGrid {
  /// To where the smallest cells are of size 1.
  FloatMat4 from_view{1};
  /// In view space: the size of those, and the distance up to which they serve.
  float size = 1;
  float reach = 1;
};

/// A point on a matt surface at which a path of the first pass ended, in view space.
struct Probe {
  std::int32_t instance;
  /// Its cell and the way that it faces. Never 0.
  std::uint32_t cell;
  /// The index of the probe that the path came from.
  std::int32_t parent;
  Float3 position, normal, face_normal;
  /// The path's throughput times the surface's albedo.
  Float3 weight;
};

/// The light that falls on each cell of a grid, by all bounces: the radiance of a white, matt surface there.
/// Each probe measures the direct light, and which cell one bounce leads to. That gives a linear system,
/// which is solved with no more rays.
class LightCache {
 public:
  /// Gives the probe's cell one more sample.
  void add_probe(std::uint32_t cell, Float3 direct);
  /// Of a probe in the first cell, whose ray ended in the second.
  void add_link(std::uint32_t from, std::uint32_t to, Float3 weight);
  /// After all have been added.
  void solve(int bounces);

  /// Null if too few probes fell there.
  const Float3* light_in(std::uint32_t cell) const {
    const Entry& entry = table_[slot_of(cell)];
    return entry.probes >= kFewestProbes ? &entry.light : nullptr;
  }

 private:
  static constexpr int kFewestProbes = 4;

  struct Entry {
    std::uint32_t cell = 0;
    std::int32_t probes = 0;
    Float3 light{0};
  };
  struct Link {
    std::uint32_t from, to;
    Float3 weight;
  };

  /// By open addressing. If the cell is not there, the free slot where it belongs.
  std::uint32_t slot_of(std::uint32_t cell) const {
    const auto last = static_cast<std::uint32_t>(table_.size() - 1);
    std::uint32_t slot = static_cast<std::uint32_t>((cell * 0x9e3779b97f4a7c15U) >> 32) & last;
    while (table_[slot].cell != cell && table_[slot].cell != 0) slot = (slot + 1) & last;
    return slot;
  }

  std::vector<Entry> table_ = std::vector<Entry>(1024);
  std::size_t cells_ = 0;
  std::vector<Link> links_;
};

}  // namespace tessera
