#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/base/word_table.hpp"
#include "core/mesh/mesh_builder.hpp"
#include "core/model/text/text.hpp"
#include "core/scene/evaluate/track.hpp"

namespace tessera {

/// The shapes come first, in the order of `Shape`.
enum class ObjectType {
  kCube,
  kSphere,
  kCylinder,
  kCone,
  kTorus,
  kPlane,
  kQuad,
  kMesh,
  kPolygon,
  kLines,
  kGroup,
  kGround,
  kText,
  kAxes,
  kDimensions,
  kInspection,
  kColorbar
};
inline constexpr Word<ObjectType> kObjectWords[] = {{ObjectType::kCube, "cube"},
                                                    {ObjectType::kSphere, "sphere"},
                                                    {ObjectType::kCylinder, "cylinder"},
                                                    {ObjectType::kCone, "cone"},
                                                    {ObjectType::kTorus, "torus"},
                                                    {ObjectType::kPlane, "plane"},
                                                    {ObjectType::kQuad, "quad"},
                                                    {ObjectType::kMesh, "mesh"},
                                                    {ObjectType::kPolygon, "polygon"},
                                                    {ObjectType::kLines, "lines"},
                                                    {ObjectType::kGroup, "group"},
                                                    {ObjectType::kGround, "ground"},
                                                    {ObjectType::kText, "text"},
                                                    {ObjectType::kAxes, "axes"},
                                                    {ObjectType::kDimensions, "dimensions"},
                                                    {ObjectType::kInspection, "inspection"},
                                                    {ObjectType::kColorbar, "colorbar"}};

inline bool is_shape(ObjectType type) { return type < ObjectType::kQuad; }
/// A figure is drawn on the screen, from what the other objects are.
inline bool is_figure(ObjectType type) { return type >= ObjectType::kAxes; }

enum class Arrow { kNone, kStart, kEnd, kBoth };
inline constexpr Word<Arrow> kArrowWords[] = {
    {Arrow::kNone, "none"}, {Arrow::kStart, "start"}, {Arrow::kEnd, "end"}, {Arrow::kBoth, "both"}};

struct TextureFrameTracks {
  Track<Vec3> origin, u, v;

  bool animated() const { return origin.animated() || u.animated() || v.animated(); }
  TextureFrame at(double frame) const { return {origin.at(frame), u.at(frame), v.at(frame)}; }
};

struct TextTracks {
  std::shared_ptr<const Text> text;
  Track<double> size, line_height, depth, max_width;
  Align align = Align::kLeft;
  /// If its numbers change: `text` is of their first values, and each frame shapes `pattern` again.
  Track<std::vector<double>> values;
  std::string pattern;
  std::shared_ptr<const TypeCase> type;

  bool animated() const {
    return size.animated() || line_height.animated() || depth.animated() || max_width.animated() ||
           values.animated();
  }
};

/// The geometry that an object states in the scene file itself.
struct Geometry {
  ObjectType type = ObjectType::kCube;
  /// 3 numbers to a position, or 2 for a screen quad.
  std::size_t dimensions = 3;
  /// The numbers of each vertex in turn. All but `positions` may be empty.
  Track<std::vector<double>> positions, normals, uvs, colors, scalars;
  std::vector<std::uint32_t> corners;
  std::vector<std::uint32_t> face_sizes;
  bool closed = false;
  Track<double> crease{kDefaultCrease};
  Track<Vec2> segments;
  std::optional<TextureFrameTracks> texture_frame;
  /// Of a quad without corners. One that is missing follows from `aspect`, which is width over height.
  std::optional<Track<double>> width, height;
  double aspect = 1;
  /// Of text on the screen, as in `TextStyle`.
  double darkness = 0;
  std::shared_ptr<const TextTracks> text;

  bool animated() const;
  std::size_t vertex_count() const { return positions.rest.size() / dimensions; }
  std::vector<Vec3> positions_at(double frame) const;
  /// Roughly the most triangles that it has at any frame, known without building it.
  std::int64_t most_triangles() const;
  Mesh build(double frame) const;
};

/// `with_texture_frame` for a part of a model, where `frame` is in the whole model's space.
Mesh with_model_texture_frame(const Mesh& mesh, const Mat4& to_model, const TextureFrame& frame);

}  // namespace tessera
