#include "core/api/supplied.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "core/base/limits.hpp"
#include "core/image/codecs.hpp"
#include "core/image/png_rows.hpp"
#include "core/image/stored_picture.hpp"

namespace tessera {
namespace {

template <class Vector>
std::vector<Vector> checked_vectors(const std::string& name, std::string_view what,
                                    const std::vector<double>& numbers, std::size_t count) {
  if (!numbers.empty() && numbers.size() != count * Vector::length())
    throw Error(name, fmt::format("its {} need {} numbers for each of {} vertices, not {} in all", what,
                                  Vector::length(), count, numbers.size()));
  std::vector<Vector> vectors(numbers.size() / Vector::length());
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    const bool is_color = Vector::length() == 4;
    if (!(is_color ? numbers[i] >= 0 && numbers[i] <= 1 : std::abs(numbers[i]) <= kLargestNumber))
      throw Error(name, fmt::format("its {} have {} at vertex {}, which is out of range", what, numbers[i],
                                    i / Vector::length()));
    vectors[i / Vector::length()][i % Vector::length()] =
        is_color && i % 4 < 3 ? srgb_to_linear(numbers[i]) : numbers[i];
  }
  return vectors;
}

RawMesh checked_mesh(const std::string& name, const MeshData& data) {
  const std::size_t count = data.vertices.size() / 3;
  if (count == 0 || count > limits::kVertices || data.faces.size() > 3 * limits::kTriangles)
    throw Error(name, fmt::format("a mesh has from 1 to {} vertices, and at most {} triangles",
                                  limits::kVertices, limits::kTriangles));
  if (data.face_size < 3 || data.faces.size() % data.face_size != 0)
    throw Error(name, fmt::format("{} indices do not make faces of {}, and a face needs at least 3",
                                  data.faces.size(), data.face_size));
  RawMesh raw{.positions = checked_vectors<Vec3>(name, "vertices", data.vertices, count),
              .normals = checked_vectors<Float3>(name, "normals", data.normals, count),
              .uvs = checked_vectors<Float2>(name, "uvs", data.uvs, count),
              .colors = checked_vectors<Float4>(name, "colors", data.colors, count)};
  for (const std::int64_t index : data.faces) {
    if (index < 0 || index >= std::ssize(raw.positions))
      throw Error(name,
                  fmt::format("face {} has the vertex index {}, which is out of range; there are {} vertices",
                              raw.corners.size() / data.face_size, index, count));
    raw.corners.push_back(static_cast<std::uint32_t>(index));
  }
  if (data.face_size > 3) raw.face_sizes.assign(data.faces.size() / data.face_size, data.face_size);
  raw.points.resize(data.faces.empty() ? count : 0);
  std::iota(raw.points.begin(), raw.points.end(), 0U);
  return raw;
}

}  // namespace

Supplied supplied_by(const SceneSource& source) {
  Supplied supplied;
  for (const auto& [name, mesh] : source.meshes) supplied.meshes[name] = checked_mesh(name, mesh);
  for (const auto& [name, given] : source.textures) {
    check_picture_size({given.width, given.height}, limits::kTextureSide, name);
    require_whole(given);
    Image image = given;
    image.opaque = every_alpha_is_full(image.rgba.data(), pixel_count(image));
    supplied.pictures[name] = std::make_shared<const Picture>(std::move(image));
  }
  return supplied;
}

}  // namespace tessera
