#pragma once

#include <optional>

#include "core/mapping/forward_bilinear.hpp"
#include "core/mapping/screen_to_plane.hpp"
#include "core/raster/draw.hpp"
#include "core/raster/rect.hpp"
#include "core/world/material.hpp"
#include "core/world/mesh.hpp"

namespace tessera {

/// How a draw's faces are to be mapped.
struct MappingRequest {
  const Mesh* mesh = nullptr;
  Mapping mapping = Mapping::kScreenToPlane;
  bool on_screen = false;
  /// For forward mapping with gaps, the texture's size.
  std::optional<Float2> texels;
};

/// All that is needed to map the pixels of one triangle of a face.
struct FaceMap {
  enum Route {
    kPlane,             ///< `planes` give the texture point.
    kPlaneThenInverse,  ///< `planes` give a point within `outline`, whose (s, t) is solved for.
    kInverse,           ///< The pixel's (s, t) within `outline` is solved for.
    kForward,           ///< A grid of (s, t) is scattered over `pixels`.
  };
  Route route = kPlane;
  PlaneRatio planes;
  Bilinear<Float2> outline;
  float winding = 1;
  /// From (s, t) to the texture point.
  Bilinear<Float2> uvs;
  Quad2 pixels{};
  /// With gaps, the points that are sent.
  std::optional<Grid> texels;
  /// Whether the face could not have the mapping that was asked for.
  bool fell_back = false;
};

/// Picks the method for the face that holds `triangle`, and sets it up.
FaceMap map_triangle(const MappingRequest& request, const Draw& draw, const Rect& picture, int triangle);

}  // namespace tessera
