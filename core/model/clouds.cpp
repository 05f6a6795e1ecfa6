#include "core/model/clouds.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/system/path_text.hpp"

namespace tessera {

void find_bulk(Mesh& mesh) {
  constexpr std::size_t kSampled = 20'000;
  if (mesh.points.size() < 50 || !mesh.triangles.empty() || !mesh.lines.empty()) return;
  // The box that leaves out a fiftieth of the points at each end of each axis.
  std::vector<float> values(std::min(mesh.points.size(), kSampled));
  Box core;
  for (int axis = 0; axis < 3; ++axis) {
    for (std::size_t i = 0; i < values.size(); ++i)
      values[i] = mesh.vertices[mesh.points[i * mesh.points.size() / values.size()]].position[axis];
    const auto at_rank = [&](std::size_t rank) {
      std::ranges::nth_element(values, values.begin() + static_cast<std::ptrdiff_t>(rank));
      return values[rank];
    };
    core.low[axis] = at_rank(values.size() / 50);
    core.high[axis] = at_rank(values.size() - 1 - values.size() / 50);
  }
  const double size = glm::length(core.size());
  if (size == 0 || glm::length(mesh.bounds.size()) < 3 * size) return;
  const Box near{core.low - size / 2, core.high + size / 2};
  Box bulk;
  for (const std::uint32_t point : mesh.points) {
    if (near.holds(mesh.vertices[point].position)) bulk.add(Vec3(mesh.vertices[point].position));
  }
  if (!bulk.empty()) mesh.bulk = bulk;
}

void warn_of_nan(Warnings& warnings, const std::filesystem::path& file, std::string_view what) {
  warnings.add(path_text(file), fmt::format("some {} are NaN or infinite; drawing without them", what));
}

}  // namespace tessera
