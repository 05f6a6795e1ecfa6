#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/raster/draw.hpp"
#include "core/render/view.hpp"
#include "core/trace/kernels.hpp"

namespace tessera {

/// Pieces of lines. Each runs from one share of its line's length to another.
struct LineSpans {
  std::vector<Triangle> lines;
  std::vector<Float2> spans;
};

/// The opaque faces of a view, as the eye's rays meet them.
///
/// A stroke is drawn a few pixels nearer than it is, or it would sink into its own face. So an edge just
/// behind a thin wall would show through. No depth test can tell the two apart, but a ray can.
class Walls {
 public:
  struct Wall {
    const Instance* instance = nullptr;
    TreeInstance placed;
    Cull cull = Cull::kNone;
  };

  Walls(std::vector<Wall> walls, const View& view, const TraceKernels& kernels);

  /// What is left of an instance's lines without the stretches that run just behind a wall. Nothing if there
  /// are none.
  std::optional<LineSpans> without_buried(const Instance& instance, std::span<const Triangle> lines,
                                          const std::vector<bool>& is_concave, const Draw& draw) const;

 private:
  /// What hides a point.
  struct Cover {
    /// From the face's plane to the point, in pixels. 0 if nothing hides it.
    double depth = 0;
    const Instance* instance = nullptr;
  };

  /// The ray passes the point at `aside` pixels.
  Cover cover_of(Vec3 point, Vec2 aside = Vec2(0)) const;
  double pixel_at(Vec3 point) const;
  /// As shares of the way from `a` to `b`, rising. `apex` is the third corner of the edge's face.
  std::vector<Float2> buried_spans(Vec3 a, Vec3 b, Vec3 apex, bool is_concave, const Instance& own,
                                   const Draw& draw) const;

  std::vector<Wall> walls_;
  const View& view_;
  TraceKernels kernels_;
  SceneTree tree_;
};

}  // namespace tessera
