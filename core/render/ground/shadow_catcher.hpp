#pragma once

#include "core/path/ground.hpp"
#include "core/render/context.hpp"
#include "core/render/film/film.hpp"
#include "core/render/renderer.hpp"
#include "core/render/shadow/shadows.hpp"

namespace tessera {

/// A frame's ground. Its shadow and its reflection are found first, for every pixel. They then lie on the
/// film behind the objects and before the backdrops, and tell paths what they meet there.
class ShadowCatcher {
 public:
  /// The snapshot and the request must outlive it.
  ShadowCatcher(const Snapshot& snapshot, const Ground& ground, const FrameRequest& request,
                RenderContext& context, ShadowCache& shadows, std::int64_t& rays);

  /// For the paths of any of the frame's subframes.
  GroundPlane plane_in(const View& view) const;

  /// The share of what lies behind the ground that shows at this pixel.
  float passing(int x, int y) const;
  /// Adds it to a tile that has all its subframes, and to the `shadow` pass.
  void add_to(FilmTile& tile, int subframes) const;

 private:
  /// Premultiplied: its reflection, which is light, and what shows of its shadow behind that.
  struct Layers {
    Float4 lit{0}, unlit{0};
    /// For the pass.
    float shadow = 0;
  };

  FloatImage trace(bool is_mirrored, RenderContext& context, ShadowCache& shadows, std::int64_t& rays) const;
  Layers layers_at(int x, int y) const;

  const Snapshot& snapshot_;
  Ground ground_;
  const FrameRequest& request_;
  View view_;
  GroundSky sky_;
  bool has_sun_ = false;
  /// As `trace_ground` gives them, but the first with the shadow's strength. The second may be empty.
  FloatImage reaching_, mirrored_;
};

}  // namespace tessera
