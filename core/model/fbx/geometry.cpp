#include "core/model/fbx/geometry.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "core/math/numbering.hpp"
#include "core/mesh/mesh_steps.hpp"
#include "core/model/clouds.hpp"
#include "core/model/readers.hpp"

namespace tessera::fbx {
namespace {

struct Corner {
  std::uint32_t number = 0, point = 0, face = 0;
};

/// A "LayerElement": values for each corner, point or face, perhaps through a list of indices.
class Attribute {
 public:
  Attribute(const Document& document, const Record& layer, std::string_view name, std::string_view index_name,
            int width)
      : document_(document), record_(layer[name]), width_(width), values_(document.numbers(record_)) {
    const std::string_view mapping = layer["MappingInformationType"].value().bytes;
    by_ = mapping == "ByPolygonVertex"                                   ? &Corner::number
          : mapping.starts_with("ByVert") || mapping == "ByControlPoint" ? &Corner::point
          : mapping == "ByPolygon"                                       ? &Corner::face
                                                                         : nullptr;
    if (by_ == nullptr && mapping != "AllSame") values_.clear();
    if (layer["ReferenceInformationType"].value().bytes != "Direct" && !index_name.empty())
      indices_ = document.numbers(layer[index_name]);
    for (double& value : values_) {
      if (std::abs(value) <= kLargestCoordinate) continue;
      value = 0;
      warn_of_nan(document.assets.warnings(), document.path(), name == "UV" ? "uvs" : "normals");
    }
  }

  explicit operator bool() const { return std::ssize(values_) >= width_; }

  Float4 at(const Corner& corner, Float4 value = Float4(0)) const {
    if (!*this) return value;
    double index = by_ == nullptr ? 0 : corner.*by_;
    if (!indices_.empty()) index = indices_[document_.index(record_, index, indices_.size())];
    // That is how a corner goes without.
    if (index == -1) return value;
    const std::size_t first = std::size_t{document_.index(record_, index, values_.size() / width_)} * width_;
    for (int i = 0; i < width_; ++i) value[i] = static_cast<float>(values_[first + i]);
    return value;
  }

 private:
  const Document& document_;
  const Record& record_;
  int width_;
  std::vector<double> values_, indices_;
  /// Null if all are the same.
  std::uint32_t Corner::*by_ = nullptr;
};

const Record& uv_layer(const Object& geometry, std::string_view name) {
  for (const Record& layer : geometry.record->children) {
    if (layer.name == "LayerElementUV" && layer["Name"].value().bytes == name) return layer;
  }
  return geometry["LayerElementUV"];
}

Vec3 three_at(const std::vector<double>& numbers, std::size_t index) {
  return {numbers[3 * index], numbers[3 * index + 1], numbers[3 * index + 2]};
}

/// The faces of one material, and the geometry's point that each of their vertices stands on.
struct Piece {
  Primitive primitive;
  std::vector<std::uint32_t> points;
  Numbering<10> vertices{0};
};

class GeometryReader {
 public:
  GeometryReader(const Document& document, const Object& geometry, std::string_view uv_set)
      : document_(document),
        is_line_(geometry.kind == "Line"),
        positions_(document.finite_numbers(geometry[is_line_ ? "Points" : "Vertices"])),
        normals_(document, geometry["LayerElementNormal"], "Normals", "NormalsIndex", 3),
        uvs_(document, uv_layer(geometry, uv_set), "UV", "UVIndex", 2),
        colors_(document, geometry["LayerElementColor"], "Colors", "ColorIndex", 4),
        materials_(document, geometry["LayerElementMaterial"], "Materials", "", 1) {
    const Record& list = geometry[is_line_ ? "PointsIndex" : "PolygonVertexIndex"];
    const std::vector<double> indices = document.numbers(list);
    check_model_count(document.path(), indices.size() / 3, limits::kTriangles, "triangles in one mesh");
    std::vector<Corner> face;
    for (std::uint32_t i = 0, faces = 0; i < indices.size(); ++i) {
      // A face's last index has its bits inverted.
      face.push_back(
          {i, document.index(list, indices[i] < 0 ? -1 - indices[i] : indices[i], points()), faces});
      if (indices[i] >= 0 && i + 1 < indices.size()) continue;
      add_face(face);
      face.clear();
      ++faces;
    }
    // Without faces it is a cloud.
    for (std::uint32_t i = 0; i < points() && indices.empty(); ++i)
      pieces[0].primitive.raw.points.push_back(vertex_for({i, i, 0}, pieces[0]));
  }

  void add_skin(const std::vector<const Object*>& clusters) {
    if (clusters.empty()) return;
    check_model_count(document_.path(), clusters.size(), 0xfffe, "joints in one skin");
    std::vector<std::vector<std::pair<std::uint16_t, float>>> of_points(points());
    for (std::size_t joint = 0; joint < clusters.size(); ++joint) {
      const Object& cluster = *clusters[joint];
      const std::vector<double> indices = document_.numbers(cluster["Indexes"]),
                                weights = document_.finite_numbers(cluster["Weights"]);
      for (std::size_t i = 0; i < std::min(indices.size(), weights.size()); ++i) {
        if (weights[i] > 0)
          of_points[document_.index(cluster["Indexes"], indices[i], points())].emplace_back(joint + 1,
                                                                                            weights[i]);
      }
    }
    for (auto& [material, piece] : pieces) {
      std::vector<std::vector<Influence>>& sets = piece.primitive.influences;
      for (std::size_t vertex = 0; vertex < piece.points.size(); ++vertex) {
        int count = 0;
        for (const auto& [joint, weight] : of_points[piece.points[vertex]]) {
          if (count / 4 == std::ssize(sets)) sets.push_back(one_for_each_vertex<Influence>(piece));
          Influence& influence = sets[count / 4][vertex];
          influence.joints[count % 4] = joint;
          influence.weights[count++ % 4] = weight;
        }
      }
    }
  }

  void add_shape(const Object& shape, const std::vector<double>& percentages) {
    const std::vector<double> indices = document_.numbers(shape["Indexes"]),
                              moves = document_.finite_numbers(shape["Vertices"]),
                              turns = document_.finite_numbers(shape["Normals"]);
    document_.allowance.spend(pieces.size(), sizeof(MorphTarget));
    document_.allowance.spend(points(), 1);
    std::vector<std::uint32_t> entries(points(), kNoIndex);
    for (std::uint32_t i = 0; i < std::min(indices.size(), moves.size() / 3); ++i)
      entries[document_.index(shape["Indexes"], indices[i], points())] = i;
    for (auto& [material, piece] : pieces) {
      MorphTarget& target = piece.primitive.targets.emplace_back();
      for (std::size_t vertex = 0; vertex < piece.points.size(); ++vertex) {
        const std::uint32_t entry = entries[piece.points[vertex]];
        if (entry == kNoIndex) continue;
        if (target.positions.empty()) target.positions = one_for_each_vertex<Float3>(piece);
        const double share = percentages.size() == indices.size() ? percentages[entry] / 100 : 1;
        target.positions[vertex] = to_floats(share * three_at(moves, entry));
        if (entry >= turns.size() / 3 || three_at(turns, entry) == Vec3(0)) continue;
        if (target.normals.empty()) target.normals = one_for_each_vertex<Float3>(piece);
        target.normals[vertex] = three_at(turns, entry);
      }
    }
  }

  std::map<std::size_t, Piece> pieces;

 private:
  std::size_t points() const { return positions_.size() / 3; }

  template <class Item>
  std::vector<Item> one_for_each_vertex(const Piece& piece) const {
    document_.allowance.spend(piece.points.size(), sizeof(Item));
    return std::vector<Item>(piece.points.size(), Item{});
  }

  void add_face(const std::vector<Corner>& corners) {
    const auto [entry, is_new] =
        pieces.try_emplace(static_cast<std::size_t>(std::clamp(materials_.at(corners[0]).x, 0.0F, 1e6F)));
    document_.allowance.spend(corners.size() + (is_new ? 64 : 0), sizeof(Triangle));
    Piece& piece = entry->second;
    RawMesh& raw = piece.primitive.raw;
    if (is_line_ || corners.size() < 3) {
      for (std::size_t i = 1; i < corners.size(); ++i)
        raw.lines.push_back({vertex_for(corners[i - 1], piece), vertex_for(corners[i], piece)});
      if (corners.size() == 1) raw.points.push_back(vertex_for(corners[0], piece));
      return;
    }
    for (const Corner& corner : corners) raw.corners.push_back(vertex_for(corner, piece));
    raw.face_sizes.push_back(corners.size());
  }

  /// Corners that agree in everything share a vertex.
  std::uint32_t vertex_for(const Corner& corner, Piece& piece) const {
    const Float4 normal = normals_.at(corner), uv = uvs_.at(corner), color = colors_.at(corner, Float4(1));
    auto key = std::bit_cast<Numbering<10>::Key>(
        std::array{0.0F, normal.x, normal.y, normal.z, uv.x, uv.y, color.r, color.g, color.b, color.a});
    key[0] = corner.point;
    const std::uint32_t vertex = piece.vertices.number_of(key);
    if (vertex < piece.points.size()) return vertex;
    document_.allowance.spend(1, 2 * sizeof(Vertex));
    piece.points.push_back(corner.point);
    RawMesh& raw = piece.primitive.raw;
    raw.positions.push_back(three_at(positions_, corner.point));
    if (normals_) raw.normals.emplace_back(normal);
    if (uvs_) raw.uvs.emplace_back(uv.x, 1 - uv.y);
    if (colors_) raw.colors.push_back(glm::clamp(color, 0.0F, 1.0F));
    return vertex;
  }

  const Document& document_;
  bool is_line_;
  std::vector<double> positions_;
  Attribute normals_, uvs_, colors_, materials_;
};

}  // namespace

std::map<std::size_t, Primitive> read_geometry(const Document& document, const Object& geometry,
                                               const DeformerObjects& deformers, std::string_view uv_set) {
  GeometryReader reader(document, geometry, uv_set);
  reader.add_skin(deformers.clusters);
  for (const auto& [shape, percentages] : deformers.shapes) reader.add_shape(*shape, percentages);
  std::map<std::size_t, Primitive> primitives;
  for (auto& [material, piece] : reader.pieces) {
    RawMesh& raw = piece.primitive.raw;
    decode_vertex_colors(raw.colors);
    if (raw.corners.size() == 3 * raw.face_sizes.size()) raw.face_sizes.clear();
    primitives[material] = std::move(piece.primitive);
  }
  return primitives;
}

}  // namespace tessera::fbx
