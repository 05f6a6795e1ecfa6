#include "core/mapping/face_map.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include "core/mapping/screen_to_plane.hpp"

namespace tessera {
namespace {

/// A quad, or else the one triangle of a face that is being mapped.
struct Face {
  int count = 3;
  std::array<Vec3, 4> positions{};
  std::array<Projected, 4> projected{};
  Quad2 uvs{};
  /// Only if `in_front`.
  Quad2 pixels{};
  /// Which of the corners are the triangle's.
  std::array<int, 3> triangle{0, 1, 2};
  bool in_front = true;
  bool behind = true;

  template <class T>
  std::array<T, 3> of_triangle(const std::array<T, 4>& values) const {
    return {values[triangle[0]], values[triangle[1]], values[triangle[2]]};
  }
};

Face face_of(const Mesh& mesh, const Draw& draw, int triangle) {
  Face face;
  std::span<const std::uint32_t> corners = mesh.triangles[triangle];
  if (!mesh.polygons.starts.empty()) {
    const std::uint32_t* start = &mesh.polygons.starts[mesh.polygons.face_of_triangle[triangle]];
    if (start[1] - start[0] == 4) {
      corners = std::span(mesh.polygons.corners).subspan(start[0], 4);
      face.count = 4;
      for (int k = 0; k < 3; ++k) {
        face.triangle[k] =
            (std::find(corners.begin(), corners.end(), mesh.triangles[triangle][k]) - corners.begin()) % 4;
      }
    }
  }
  // A corner this many pixels out is all but in the eye's own plane.
  constexpr double kFarthestPixel = 1e8;
  for (int k = 0; k < face.count; ++k) {
    const Vertex& vertex = mesh.vertices[corners[k]];
    const Vec4 clip = draw.exact_to_clip * Vec4(vertex.position, 1);
    face.positions[k] = vertex.position;
    face.uvs[k] = vertex.uv;
    face.projected[k] = {clip.x, clip.y, clip.w};
    const bool in_front = clip.z <= draw.nearest * clip.w;
    face.behind &= !in_front;
    face.in_front &= in_front && std::abs(clip.x) + std::abs(clip.y) < kFarthestPixel * clip.w;
    if (face.in_front) face.pixels[k] = Vec2(clip) / clip.w;
  }
  return face;
}

/// Straight and repeated corners count as convex, and so does a quad seen edge on.
bool has_convex_picture(const Face& face) {
  double least = 0;
  double most = 0;
  double scale = 0;
  for (int k = 0; k < face.count; ++k) {
    const Vec2 side = face.pixels[(k + 1) % face.count] - face.pixels[k];
    const double turn = cross(side, face.pixels[(k + 2) % face.count] - face.pixels[k]);
    least = std::min(least, turn);
    most = std::max(most, turn);
    scale = std::max(scale, glm::dot(side, side));
  }
  return std::min(-least, most) <= 1e-6 * scale;
}

bool is_parallelogram(const Quad2& corners) {
  const Bilinear<Vec2> quad(corners);
  return glm::length(quad.g) <= 1e-6 * (glm::length(quad.e) + glm::length(quad.f));
}

/// A whole pixel near the visible part of the face.
Vec2 origin_for(const Face& face, const Rect& picture) {
  const Vec2 size(picture.right, picture.bottom);
  return glm::floor(face.in_front ? glm::clamp((face.pixels[0] + face.pixels[2]) / 2.0, Vec2(0), size)
                                  : size / 2.0);
}

void set_outline(FaceMap& map, FaceMap::Route route, const Quad2& outline, const Face& face) {
  map.route = route;
  map.outline = Bilinear<Float2>(outline);
  map.winding = static_cast<float>(winding_of(outline));
  map.uvs = Bilinear<Float2>(face.uvs);
}

void map_screen_to_plane(Face face, const MappingRequest& request, Vec2 origin, FaceMap& map) {
  std::optional<Quad2> flat = request.mesh->is_quad ? flatten(face.positions) : std::nullopt;
  if (flat && request.on_screen && face.in_front) {
    const std::array<Projected, 4> raised = as_parallelogram_in_space(face.pixels);
    // A quad with three corners in line has no homography.
    if (std::all_of(raised.begin(), raised.end(), [](const Projected& corner) { return corner.z > 1e-6; })) {
      face.projected = raised;
      flat = kUnitSquare;
    }
  }
  const bool is_linear = !flat || (is_parallelogram(*flat) && is_parallelogram(face.uvs));
  map.planes = screen_to_plane(face.of_triangle(face.projected),
                               face.of_triangle(is_linear ? face.uvs : *flat), origin);
  if (!is_linear) set_outline(map, FaceMap::kPlaneThenInverse, *flat, face);
}

}  // namespace

FaceMap map_triangle(const MappingRequest& request, const Draw& draw, const Rect& picture, int triangle) {
  const Face face = face_of(*request.mesh, draw, triangle);
  const Vec2 origin = origin_for(face, picture);
  FaceMap map;
  if (request.mapping == Mapping::kScreenToPlane || !face.in_front || !has_convex_picture(face)) {
    map.fell_back = request.mapping != Mapping::kScreenToPlane && !face.behind;
    map_screen_to_plane(face, request, origin, map);
  } else if (request.mapping == Mapping::kAffine || face.count == 3) {
    map.planes = affine(face.of_triangle(face.projected), face.of_triangle(face.uvs), origin);
  } else {
    const bool scatters = request.mapping == Mapping::kForwardBilinear && suits_a_grid(face.pixels);
    set_outline(map, scatters ? FaceMap::kForward : FaceMap::kInverse, face.pixels, face);
    map.pixels = face.pixels;
    if (request.texels) {
      Quad2 texels = face.uvs;
      for (Vec2& corner : texels) corner *= Vec2(*request.texels);
      map.texels = texel_centres(texels);
    }
  }
  return map;
}

}  // namespace tessera
