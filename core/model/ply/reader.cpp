#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <set>
#include <utility>

#include "core/base/buffer.hpp"
#include "core/base/limits.hpp"
#include "core/base/system/path_text.hpp"
#include "core/mesh/mesh_steps.hpp"
#include "core/model/clouds.hpp"
#include "core/model/ply/elements.hpp"
#include "core/model/ply/textures.hpp"
#include "core/model/readers.hpp"

namespace tessera {
namespace ply {
namespace {

enum Field {
  kX,
  kY,
  kZ,
  kNx,
  kNy,
  kNz,
  kU,
  kV,
  kRed,
  kGreen,
  kBlue,
  kAlpha,
  kSplatRed,
  kSplatGreen,
  kSplatBlue,
  kFrom,
  kTo,
  kTexture,
  kScalar,
  kCorners,
  kCornerUvs,
  kUnused
};

Field field_of(const Property& property) {
  // By `Field`.
  constexpr std::array<std::array<std::string_view, 4>, kUnused> kNames{{
      {"x"},
      {"y"},
      {"z"},
      {"nx", "normal_x"},
      {"ny", "normal_y"},
      {"nz", "normal_z"},
      {"u", "s", "texture_u", "texture_s"},
      {"v", "t", "texture_v", "texture_t"},
      {"red", "r", "diffuse_red"},
      {"green", "g", "diffuse_green"},
      {"blue", "b", "diffuse_blue"},
      {"alpha", "a", "diffuse_alpha"},
      {"f_dc_0"},
      {"f_dc_1"},
      {"f_dc_2"},
      {"vertex1"},
      {"vertex2"},
      {"texnumber"},
      {},
      {"vertex_indices", "vertex_index"},
      {"texcoord"},
  }};
  for (int field = 0; field < kUnused && !property.name.empty(); ++field) {
    if (property.length_type.has_value() != (field >= kCorners)) continue;
    for (const std::string_view name : kNames[field]) {
      if (!name.empty() && is_keyword(property.name, name)) return static_cast<Field>(field);
    }
  }
  return kUnused;
}

bool is_scalar(const Property& property) { return !property.length_type && field_of(property) == kUnused; }

/// Steps through the rows of one element, keeping the properties that mean something.
class Rows {
 public:
  Rows(const Element& element, Values& values, std::string_view scalar) : element_(element), values_(values) {
    for (const Property& property : element.properties)
      fields_.push_back(is_scalar(property) && is_scalar_named(property.name, scalar) ? kScalar
                                                                                      : field_of(property));
    std::fill(&numbers_[kRed], &numbers_[kSplatRed], -1);
  }

  bool has(Field field) const { return std::find(fields_.begin(), fields_.end(), field) != fields_.end(); }

  bool next() {
    if (fields_.empty() || row_ == element_.count) return false;
    ++row_;
    for (std::size_t i = 0; i < fields_.size(); ++i) {
      const Property& property = element_.properties[i];
      const Field field = fields_[i];
      if (property.length_type) {
        values_.next_list(property, lists_[field - kCorners]);
        continue;
      }
      numbers_[field] = values_.next(property.type);
      // Wider integers hold levels to 255 as often as not, which is found out once all are read.
      const bool is_level = property.type == Scalar::kUint8 || property.type == Scalar::kUint16;
      if (field >= kRed && field <= kAlpha && is_level) numbers_[field] /= full_scale(property.type);
    }
    return true;
  }

  double operator[](Field field) const { return finite(numbers_[field]); }
  const std::vector<double>& list(Field field) const { return lists_[field - kCorners]; }
  Float2 scalar() const {
    return {std::abs(numbers_[kScalar]) < 1e29 ? static_cast<float>(numbers_[kScalar]) : kNoScalar, 0};
  }
  Float4 color() const { return Vec4{(*this)[kRed], (*this)[kGreen], (*this)[kBlue], (*this)[kAlpha]}; }

  /// A Gaussian splat's colour is the constant term of its spherical harmonics.
  Float4 splat_color() const {
    const Vec3 terms{(*this)[kSplatRed], (*this)[kSplatGreen], (*this)[kSplatBlue]};
    return {glm::clamp(0.5 + 0.28209479177387814 * terms, 0.0, 1.0), 1};
  }

  bool are_finite(std::initializer_list<Field> fields) const {
    return std::ranges::all_of(fields, [&](Field field) { return std::isfinite(numbers_[field]); });
  }

  /// If so, 8-bit levels may be hiding in it.
  bool has_16_bits(Field field) const {
    const auto found = std::ranges::find(fields_, field);
    return found != fields_.end() && element_.properties[found - fields_.begin()].type == Scalar::kUint16;
  }

  /// Scanners write NaN where they found no normal.
  Float3 normal() const {
    const Vec3 normal{numbers_[kNx], numbers_[kNy], numbers_[kNz]};
    return std::isfinite(glm::length(normal)) ? to_floats(normal) : Float3{0};
  }

  double finite(double value) const {
    if (!(std::abs(value) <= kLargestCoordinate)) fail("has a number that is NaN, infinite or over 1e37");
    return value;
  }

  std::uint32_t index(double value, std::uint64_t vertices) const {
    if (!(value >= 0 && value < static_cast<double>(vertices)) ||
        value != static_cast<std::uint32_t>(value)) {
      fail(fmt::format("has the vertex index {}, which is out of range; the file has {}", value, vertices));
    }
    return static_cast<std::uint32_t>(value);
  }

  [[noreturn]] void fail(const std::string& cause) const {
    values_.fail(fmt::format("{} {} {}", element_.name, row_ - 1, cause));
  }

 private:
  const Element& element_;
  Values& values_;
  std::vector<Field> fields_;
  std::uint64_t row_ = 0;
  std::array<double, kUnused + 1> numbers_{};
  std::array<std::vector<double>, kUnused + 1 - kCorners> lists_;
};

struct Geometry {
  std::uint64_t vertices = 0;
  RawMesh raw;
  /// Each of these is empty, or has one entry per corner.
  std::vector<Float2> corner_uvs;
  std::vector<Float4> corner_colors;
  /// Empty, or the number of the texture for each face of three corners or more. It is -1 for none.
  std::vector<int> face_textures;
  bool is_splat = false;
  /// The kinds of thing of which some were NaN.
  std::set<std::string_view> left_out;
};

/// Many programs put levels up to 255 into 16 bits.
void widen_8_bit_levels(const Rows& rows, std::span<Float4> colors) {
  Float4 most{0};
  for (const Float4& color : colors) most = glm::max(most, color);
  const auto factor = [&](Field field, float largest) {
    return rows.has_16_bits(field) && largest < 255.5F / 65535 ? 257.0F : 1.0F;
  };
  const Float4 factors{Float3(factor(kRed, std::max({most.r, most.g, most.b}))), factor(kAlpha, most.a)};
  for (Float4& color : colors) color *= factors;
}

void read_vertices(Rows& rows, std::size_t count, bool is_cloud, Geometry& geometry) {
  RawMesh& raw = geometry.raw;
  const bool has_normals = rows.has(kNx);
  const bool has_scalars = rows.has(kScalar);
  const bool has_uvs = rows.has(kU) && rows.has(kV) && !has_scalars;
  const bool has_colors = rows.has(kRed);
  geometry.is_splat = is_cloud && rows.has(kSplatRed);
  reserve_large(raw.positions, count);
  if (has_normals) reserve_large(raw.normals, count);
  if (has_uvs) reserve_large(raw.uvs, count);
  if (has_colors || geometry.is_splat) reserve_large(raw.colors, count);
  const auto are_sound = [&](std::initializer_list<Field> fields, std::string_view what) {
    const bool sound = rows.are_finite(fields);
    if (!sound) geometry.left_out.insert(what);
    return sound;
  };
  while (rows.next()) {
    if (is_cloud && !are_sound({kX, kY, kZ}, "points")) continue;
    raw.positions.emplace_back(rows[kX], rows[kY], rows[kZ]);
    // A cloud's normals are not used, so nothing is lost with them.
    if (has_normals)
      raw.normals.push_back(is_cloud || are_sound({kNx, kNy, kNz}, "normals") ? rows.normal() : Float3{0});
    if (has_scalars) raw.uvs.push_back(rows.scalar());
    if (has_uvs) raw.uvs.emplace_back(are_sound({kU, kV}, "uvs") ? Vec2{rows[kU], 1 - rows[kV]} : Vec2{0});
    if (has_colors || geometry.is_splat) raw.colors.push_back(has_colors ? rows.color() : rows.splat_color());
  }
  widen_8_bit_levels(rows, raw.colors);
}

void read_faces(Rows& rows, std::size_t count, bool takes_uvs, Geometry& geometry) {
  const bool has_scalars = rows.has(kScalar);
  RawMesh& raw = geometry.raw;
  reserve_large(raw.corners, 3 * count);
  reserve_large(raw.face_sizes, count);
  const bool has_colors = rows.has(kRed);
  const bool has_textures = rows.has(kTexture);
  while (rows.next()) {
    const std::vector<double>& corners = rows.list(kCorners);
    if (const std::vector<double>& uvs = rows.list(kCornerUvs);
        takes_uvs && !uvs.empty() && uvs.size() == 2 * corners.size()) {
      geometry.corner_uvs.resize(raw.corners.size());
      for (std::size_t i = 0; i < uvs.size(); i += 2) {
        const bool is_sound = std::isfinite(uvs[i] + uvs[i + 1]);
        if (!is_sound) geometry.left_out.insert("uvs");
        geometry.corner_uvs.emplace_back(is_sound ? Vec2{rows.finite(uvs[i]), 1 - rows.finite(uvs[i + 1])}
                                                  : Vec2{0});
      }
    }
    for (const double corner : corners) raw.corners.push_back(rows.index(corner, geometry.vertices));
    raw.face_sizes.push_back(corners.size());
    if (has_textures && corners.size() >= 3)
      geometry.face_textures.push_back(static_cast<int>(std::clamp(rows[kTexture], -1.0, 1e9)));
    if (has_colors) geometry.corner_colors.resize(raw.corners.size(), rows.color());
    if (has_scalars) geometry.corner_uvs.resize(raw.corners.size(), rows.scalar());
  }
  widen_8_bit_levels(rows, geometry.corner_colors);
}

/// An index of -1 starts a new strip.
void read_strips(Rows& rows, Geometry& geometry) {
  while (rows.next()) {
    std::vector<std::uint32_t> strip;
    for (const double corner : rows.list(kCorners)) {
      if (corner == -1) strip.clear();
      if (corner != -1) strip.push_back(rows.index(corner, geometry.vertices));
      const std::size_t size = strip.size();
      if (size < 3) continue;
      geometry.raw.corners.insert(geometry.raw.corners.end(),
                                  {strip[size - 2 - size % 2], strip[size - 3 + size % 2], strip[size - 1]});
      geometry.raw.face_sizes.push_back(3);
    }
  }
}

/// Gives each corner a vertex of its own, to carry the uv or colour that its face states.
void unshare_corners(Geometry& geometry) {
  RawMesh& raw = geometry.raw;
  std::vector<std::uint32_t> sources = raw.corners;
  std::iota(raw.corners.begin(), raw.corners.end(), 0U);
  for (Segment& line : raw.lines) {
    for (std::uint32_t& end : line) sources.push_back(std::exchange(end, sources.size()));
  }
  const auto spread = [&]<class Item>(std::vector<Item>& items, std::vector<Item> stated, Item unstated) {
    if (stated.empty() && items.empty()) return;
    while (stated.size() < sources.size())
      stated.push_back(items.empty() ? unstated : items[sources[stated.size()]]);
    items = std::move(stated);
  };
  spread(raw.positions, {}, Vec3{0});
  spread(raw.normals, {}, Float3{0});
  spread(raw.uvs, std::move(geometry.corner_uvs), Float2{0});
  spread(raw.colors, std::move(geometry.corner_colors), Float4{-1});
}

Geometry read_geometry(const TextFile& file, const Header& header, std::string_view scalar) {
  const auto vertices =
      std::find_if(header.elements.begin(), header.elements.end(),
                   [](const Element& element) { return is_keyword(element.name, "vertex"); });
  if (vertices == header.elements.end()) return {};
  check_model_count(file.path, vertices->count, limits::kVertices, "vertices");
  Geometry geometry{.vertices = vertices->count};
  RawMesh& raw = geometry.raw;
  const bool is_cloud = std::ranges::none_of(header.elements, [](const Element& element) {
    const auto is = [&](std::string_view name) { return is_keyword(element.name, name); };
    return element.count > 0 && (is("face") || is("tristrips") || is("edge"));
  });
  Values values(file, header);
  for (const Element& element : header.elements) {
    Rows rows(element, values, scalar);
    if (&element == &*vertices) {
      if (!rows.has(kX) || !rows.has(kY)) values.fail("the vertices have no \"x\" and \"y\" properties");
      read_vertices(rows, element.count, is_cloud, geometry);
    } else if (is_keyword(element.name, "face") && element.count > 0) {
      if (!rows.has(kCorners)) values.fail("the faces have no \"vertex_indices\" list");
      check_model_count(file.path, element.count, limits::kTriangles, "faces");
      read_faces(rows, element.count, scalar.empty(), geometry);
    } else if (is_keyword(element.name, "tristrips")) {
      read_strips(rows, geometry);
    }
    const bool has_edges = is_keyword(element.name, "edge") && rows.has(kFrom) && rows.has(kTo);
    while (rows.next()) {
      if (!has_edges) continue;
      raw.lines.push_back(
          {rows.index(rows[kFrom], geometry.vertices), rows.index(rows[kTo], geometry.vertices)});
    }
  }
  std::uint64_t triangles = 0;
  for (const std::uint32_t size : raw.face_sizes) triangles += std::max(size, 2U) - 2;
  check_model_count(file.path, triangles, limits::kTriangles, "triangles");

  if (!geometry.corner_uvs.empty() || !geometry.corner_colors.empty()) unshare_corners(geometry);
  decode_vertex_colors(raw.colors);
  if (std::all_of(raw.face_sizes.begin(), raw.face_sizes.end(),
                  [](std::uint32_t size) { return size == 3; })) {
    raw.face_sizes.clear();
  }
  if (triangles == 0 && raw.lines.empty()) {
    raw.points.resize(raw.positions.size());
    std::iota(raw.points.begin(), raw.points.end(), 0U);
  }
  return geometry;
}

}  // namespace
}  // namespace ply

Model read_ply(const std::filesystem::path& path, Assets& assets, const ModelOptions& options) {
  TextFile file{path, assets.read(path)};
  if (file.text().substr(0, 4096).find("binary_") == std::string_view::npos) {
    file.bytes = as_plain_text(file.bytes);
  }
  const ply::Header header = ply::read_header(file);
  for (const ply::Element& element : header.elements) {
    if (element.count > 0 && (is_keyword(element.name, "material") || is_keyword(element.name, "range_grid")))
      assets.warnings().add(path_text(path),
                            fmt::format("its {} element is not drawn", in_quotes(element.name)));
    if (std::ranges::count(element.properties, "packed_position", &ply::Property::name) > 0)
      refuse_compressed_splats(path);
  }
  ply::Geometry geometry = ply::read_geometry(file, header, options.scalar);
  for (const std::string_view what : geometry.left_out) warn_of_nan(assets.warnings(), path, what);
  if (geometry.is_splat)
    assets.warnings().add(path_text(path), "it holds Gaussian splats, which are drawn as points");
  const bool is_textured = !header.texture_files.empty() && !geometry.raw.uvs.empty();
  Mesh mesh = build_mesh(std::move(geometry.raw), options.crease);
  find_bulk(mesh);
  Model model;
  if (is_textured && options.scalar.empty()) {
    model = ply::textured_model(path, assets, std::move(mesh), header.texture_files, geometry.face_textures);
  } else {
    model.rest.parts.push_back({.mesh = std::make_shared<const Mesh>(std::move(mesh))});
  }
  for (const ply::Element& element : header.elements) {
    for (const ply::Property& property : element.properties) {
      if ((is_keyword(element.name, "vertex") || is_keyword(element.name, "face")) &&
          ply::is_scalar(property))
        model.scalars.emplace_back(property.name);
    }
  }
  return model;
}

}  // namespace tessera
