#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/base/system/simd_level.hpp"
#include "core/mapping/face_map.hpp"
#include "core/mapping/forward_bilinear.hpp"
#include "core/raster/rect.hpp"
#include "core/raster/samples.hpp"

namespace tessera {

inline constexpr int kBatchSize = 256;
inline constexpr int kBatchRoom = kBatchSize + kMaxLanes;
inline constexpr std::size_t kMostGroupedMaps = 5;

/// One value for each fragment of a batch.
using Row = float[kBatchRoom];
using IntRow = std::int32_t[kBatchRoom];

/// Texture points with their footprints, which are their change per pixel. Each is u, then v.
struct TexturePoints {
  Row at[2];
  Row per_x[2];
  Row per_y[2];
};

/// A texture after filtering, with two 15-bit channels in each number.
struct alignas(64) FilteredTexels {
  IntRow red_green;
  IntRow blue_alpha;
};

/// What a mask is judged over.
enum class MaskExtent { kPixel, kPoint };

/// The mappings of the faces last shaded in a tile.
struct FaceMapCache {
  /// By the parity of the triangle's index, so that both halves of a quad stay.
  std::array<std::int32_t, 2> triangles{-1, -1};
  std::array<FaceMap, 2> maps;
  std::int64_t scattered_face = -1;
  Landings landings;
  std::vector<GridPatch> patches;

  void forget() {
    triangles = {-1, -1};
    scattered_face = -1;
  }
};

/// Fragments of one draw in one tile, on their way through shading. Each stage is a short loop that fills
/// some rows from others, all of which stay in the first-level cache. Rows are padded with copies of the last
/// fragment, so that loops need no tail.
struct alignas(64) FragmentBatch {
  /// As in `Fragments`.
  IntRow place;
  /// The index in the draw's list.
  IntRow primitive;
  /// Where in the picture the fragment is shaded.
  Row pixel[2];

  /// The vertices, and the barycentric coordinates of the second and third.
  IntRow corner[3];
  Row barycentric[2];
  /// 1 where the front is seen, -1 where the back is.
  Row side;
  /// In view space. Normals are turned to the side that is seen.
  Row position[3];
  Row normal[3];
  Row face_normal[3];
  /// The directions of u and of -v, if `has_tangents`.
  Row tangent[3];
  Row bitangent[3];
  /// Of length 1.
  Row to_viewer[3];
  /// Where shadows are looked up.
  Row receiver[3];

  TexturePoints uvs;
  TexturePoints second_uvs;
  /// With gaps, 1 where a point landed and 0 elsewhere.
  Row landed;
  /// By `Sampler::group_index`, while `has_group_texels`.
  FilteredTexels group_texels[kMostGroupedMaps];

  /// In linear light, premultiplied.
  Row color[3];
  Row alpha;

  int count = 0;
  bool has_tangents = false;
  bool has_group_texels = false;
  int samples = 1;
  Rect area;
  Rect picture;
  PixelSampling subframe;
  FaceMapCache faces;
};

}  // namespace tessera
