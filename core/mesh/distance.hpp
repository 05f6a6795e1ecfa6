#pragma once

#include <memory>
#include <vector>

#include "core/base/lazy.hpp"
#include "core/mesh/nearest.hpp"

namespace tessera {

/// How far one surface strays from another: the one-sided Hausdorff distance, over all points of all faces
/// and not just vertices. Triangles that both have cost only a look-up, and the others a few searches each.
class Straying {
 public:
  /// Both outlive this.
  Straying(const Surface& from, const Surface& to);

  /// To within a thousandth of itself. Below `least` it is only an estimate, which is never too high. It is
  /// above `limit` exactly if the true one is.
  double distance(double least, double limit) const;

  bool exceeds(double limit) const;

  /// The pieces of `from` that lie farther away than `limit`, with borders as fine as `detail`.
  std::vector<std::array<Vec3, 3>> pieces_beyond(double limit, double detail) const;

 private:
  const NearestTriangles& nearest() const;
  double sampled_distance() const;

  const Surface& from_;
  const Surface& to_;
  /// The triangles of `from` that `to` may lack.
  std::vector<std::uint32_t> own_;
  Lazy<std::unique_ptr<NearestTriangles>> nearest_;
};

}  // namespace tessera
