#include "core/scene/read/inline_geometry.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "core/math/polygon.hpp"
#include "core/math/transform.hpp"
#include "core/scene/evaluate/text_values.hpp"
#include "core/scene/read/values.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

void read_faces(const Node& faces, Geometry& mesh) {
  if (!faces.expect(JsonKind::kList, "a list of faces")) return;
  const std::size_t vertices = mesh.vertex_count();
  for (std::size_t f = 0; f < faces.size(); ++f) {
    const Node face = faces[f];
    if (face.size() < 3) face.fail_expecting("a face of at least 3 vertex indices");
    for (std::size_t i = 0; i < face.size(); ++i) {
      const auto index = static_cast<std::uint32_t>(face[i].whole(0));
      if (index >= vertices && vertices > 0) {
        face[i].fail(fmt::format("the vertex index {} is out of range", index),
                     fmt::format("the mesh has {} vertices, which count from 0", vertices));
      }
      mesh.corners.push_back(index);
    }
    mesh.face_sizes.push_back(static_cast<std::uint32_t>(face.size()));
  }
}

void read_positions(const Node& node, std::size_t fewest, Geometry& geometry) {
  if (!node) return;
  const std::size_t faults = node.faults().count();
  geometry.positions = read_list_track(node, {Layout::kVector, 3});
  if (geometry.vertex_count() < fewest && node.faults().count() == faults) {
    node.fail(fmt::format("expected {} or more points, found {}", fewest, geometry.vertex_count()));
  }
}

/// If so, some of its triangles face the other way, and cancel part of its area.
bool crosses_itself(const std::vector<Vec3>& corners) {
  std::vector<CornerTriple> triangles(corners.size() - 2);
  triangulate(corners, triangles);
  const Vec3 normal = area_normal(corners);
  Box box;
  double drawn = 0;
  double reversed = 0;
  for (const auto& [a, b, c] : triangles) {
    const Vec3 own = glm::cross(corners[b] - corners[a], corners[c] - corners[a]);
    drawn += glm::length(own);
    reversed += std::max(0.0, -glm::dot(own, unit_or_zero(normal)));
  }
  for (const Vec3& corner : corners) box.add(corner);
  const double negligible = 1e-6 * glm::dot(box.size(), box.size());
  return reversed > negligible || (glm::length(normal) < negligible && drawn > 2 * negligible);
}

void make_one_face(const Node& points, Geometry& polygon) {
  polygon.corners.resize(polygon.vertex_count());
  std::iota(polygon.corners.begin(), polygon.corners.end(), 0);
  polygon.face_sizes = {static_cast<std::uint32_t>(polygon.corners.size())};

  const std::vector<Vec3> corners = polygon.positions_at(0);
  const Vec3 normal = unit_or_zero(area_normal(corners));
  Box box;
  Box heights;
  for (const Vec3& corner : corners) {
    box.add(corner);
    heights.add(Vec3(glm::dot(corner - corners[0], normal)));
  }
  if (heights.size().x > 0.02 * glm::length(box.size())) {
    points.fail("the polygon's points do not lie in one plane", R"(a "mesh" may have bent faces)");
  } else if (crosses_itself(corners)) {
    points.warn("the polygon crosses itself, so its triangles may not keep to its outline");
  }
}

void read_quad(const Fields& object, Geometry& quad) {
  if (object["corners"]) {
    object.refuse({"width", "height"}, R"(to a quad with "corners")");
    quad.positions = read_list_track(object["corners"], {Layout::kVector, quad.dimensions, 4});
    return;
  }
  quad.width = read_optional_track(object["width"], 1.0);
  quad.height = read_optional_track(object["height"], 1.0);
  if (!quad.width && !quad.height)
    object.node().fail(R"(the key "corners" is missing)", R"(or give a "width" or "height")");
}

void warn_of_missing_characters(const Node& node, const Text& text) {
  constexpr std::size_t kMostNamed = 8;
  std::set<char32_t> missing;
  for (const ShapedLine& line : text.lines()) missing.insert(line.missing.begin(), line.missing.end());
  std::string names;
  std::size_t named = 0;
  for (auto code = missing.begin(); code != missing.end() && named < kMostNamed; ++code, ++named)
    names += fmt::format("{}U+{:04X}", named == 0 ? "" : ", ", std::uint32_t{*code});
  if (named > 0)
    node.warn(fmt::format(R"(the font lacks {}{}; name a "font" that has {})", names,
                          named < missing.size() ? " and more" : "", named == 1 ? "it" : "them"));
}

/// A list of numbers, or one alone.
Track<std::vector<double>> read_numbers_track(const Node& node, std::optional<std::size_t> count = {}) {
  if (!node) return {};
  if (list_length(node) == 0 && !node.is(JsonKind::kList) && !count)
    return read_track(node, std::vector<double>(1), {});
  return read_list_track(node, {Layout::kNumber, 1, count});
}

std::shared_ptr<const TextTracks> read_text(const Fields& object, Library& library) {
  TextStyle usual;
  // A label's size is in pixels.
  if (object["anchor"]) usual.size = 18;

  TextTracks tracks{.size = read_track(object["size"], usual.size),
                    .line_height = read_track(object["line_height"], usual.line_height),
                    .depth = read_track(object["depth"], usual.depth),
                    .max_width = read_track(object["max_width"], usual.max_width),
                    .align = object["align"].choice(usual.align)};
  const Node words = object["text"];
  std::string text(words.text());
  if (object["values"]) {
    tracks.values = read_numbers_track(object["values"]);
    tracks.pattern = text;
    const FilledText filled = with_values(text, tracks.values.rest);
    text = filled.text;
    if (filled.places != tracks.values.rest.size())
      object["values"].fail(fmt::format("this gives {}, and the text has room for {}",
                                        counted(std::ssize(tracks.values.rest), "value"), filled.places),
                            "write {} or {:.1f} for each");
  }
  if (text.size() > limits::kTextBytes)
    words.fail("the text is too long", fmt::format("the limit is {} bytes", limits::kTextBytes));
  const std::shared_ptr<const TypeCase> font = library.read_font(object["font"]);
  if (!font || !words || text.size() > limits::kTextBytes) return nullptr;
  tracks.type = font;
  try {
    tracks.text = std::make_shared<const Text>(font, text);
  } catch (const Error& error) {
    words.fail("cannot shape the text", error.what());
    return nullptr;
  }
  warn_of_missing_characters(words, *tracks.text);
  if (std::ranges::any_of(tracks.text->lines(), &ShapedLine::has_colors))
    words.warn("the font's colour glyphs are drawn by their plain outlines, if they have any");
  return std::make_shared<const TextTracks>(std::move(tracks));
}

void read_segments(const Node& node, Geometry& shape) {
  const std::array<int, 2> usual = default_segments(static_cast<Shape>(shape.type));
  shape.segments = read_track(node, Vec2(usual[0], usual[1]), {Layout::kFactors, 2});
  if (shape.segments.rest != glm::floor(shape.segments.rest)) node.fail("segments must be whole numbers");
}

}  // namespace

TextureFrameTracks read_texture_frame(const Node& node) {
  const Fields keys(node, sections::kTextureFrame);
  TextureFrameTracks frame{read_track(keys["origin"], Vec3(0)), read_track(keys["u"], Vec3(1, 0, 0)),
                           read_track(keys["v"], Vec3(0, 1, 0))};
  if (glm::length(glm::cross(unit_or_zero(frame.u.rest), unit_or_zero(frame.v.rest))) < 1e-12) {
    node.fail(R"("u" and "v" span no plane)", "neither may be zero, and they may not be parallel");
  }
  return frame;
}

Geometry read_geometry(const Fields& object, ObjectType type, bool on_screen, Library& library) {
  Faults& faults = object.node().faults();
  const std::size_t earlier_faults = faults.count();
  Geometry geometry{.type = type, .dimensions = on_screen ? 2U : 3U};
  geometry.crease = read_track(object["crease"], kDefaultCrease);
  if (object["texture_frame"]) geometry.texture_frame = read_texture_frame(object["texture_frame"]);

  if (is_shape(type)) {
    read_segments(object["segments"], geometry);
  } else if (type == ObjectType::kQuad) {
    read_quad(object, geometry);
  } else if (type == ObjectType::kText) {
    if (on_screen) object.refuse({"depth"}, "to text on the screen");
    geometry.text = read_text(object, library);
  } else if (type == ObjectType::kLines) {
    read_positions(object["points"], 2, geometry);
    geometry.closed = object["closed"].flag(false);
  } else if (type == ObjectType::kPolygon) {
    read_positions(object["points"], 3, geometry);
    if (object["points"] && faults.count() == earlier_faults) make_one_face(object["points"], geometry);
  } else if (object["file"]) {
    object.refuse({"vertices", "faces", "uvs", "normals", "colors", "scalars"}, "to a mesh from a file");
    if (geometry.crease.animated())
      object["crease"].fail("the crease of a mesh from a file cannot be animated");
  } else {
    if (!object["vertices"]) object.node().fail(R"(a mesh needs "file" or "vertices")");
    object.refuse({"clip"}, "to a mesh without a file");
    read_positions(object["vertices"], 1, geometry);
    read_faces(object["faces"], geometry);
  }

  if (const std::size_t count = type == ObjectType::kQuad ? 4 : geometry.vertex_count(); count > 0) {
    geometry.uvs = read_list_track(object["uvs"], {Layout::kVector, 2, count});
    geometry.scalars = read_numbers_track(object["scalars"], count);
    geometry.normals = read_list_track(object["normals"], {Layout::kVector, 3, count});
    geometry.colors = weighed_by_alpha(read_list_track(object["colors"], {Layout::kColor, 4, count}));
  }
  return geometry;
}

}  // namespace tessera
