#pragma once

#include <gmock/gmock.h>

#include <string>
#include <vector>

#include "core/model/model.hpp"
#include "tessera/error.hpp"
#include "tests/model/gltf_maker.hpp"
#include "tests/support/temp_folder.hpp"

namespace tessera {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

MATCHER_P(IsNear, expected, "") { return glm::distance(decltype(expected)(arg), expected) < 1e-5; }

/// Points out of the front, and is as long as the area.
inline Vec3 area_of(const Mesh& mesh, const Triangle& triangle) {
  const auto corner = [&](int i) { return Vec3(mesh.vertices.at(triangle[i]).position); };
  return glm::cross(corner(1) - corner(0), corner(2) - corner(0)) / 2.0;
}

/// Of the triangles that face +Z, less twice that of those that do not.
inline double front_area(const Mesh& mesh) {
  double sum = 0;
  for (const Triangle& triangle : mesh.triangles)
    sum += std::min(area_of(mesh, triangle).z, 2 * area_of(mesh, triangle).z);
  return sum;
}

/// Reads model files from a folder of their own, and keeps the warnings.
struct ModelTest : testing::Test {
  TempFolder folder;
  std::vector<std::string> said;

  Model read(const std::string& name, const std::string& content, double crease = kDefaultCrease) {
    said.clear();
    Warnings warnings([&](const std::string&, const std::string& cause) { said.push_back(cause); });
    Assets assets(warnings, folder.path());
    return read_model(replace(name, content), assets, {.crease = crease});
  }

  /// ext4 flushes a file that is overwritten in place, which would slow thousands of cases to a minute.
  std::filesystem::path replace(const std::string& name, const std::string& content) const {
    std::filesystem::remove(folder / name);
    return folder.write(name, content);
  }

  Model read(const GltfMaker& file) { return read("a.gltf", file.gltf()); }

  template <class... Arguments>
  Mesh only_mesh(const Arguments&... arguments) {
    const Model model = read(arguments...);
    EXPECT_EQ(model.rest.parts.size(), 1);
    return *model.rest.parts.at(0).mesh;
  }

  /// Empty if the file is read.
  template <class... Arguments>
  std::string error_of(const Arguments&... arguments) {
    try {
      read(arguments...);
      return "";
    } catch (const Error& error) {
      return error.what();
    }
  }
};

}  // namespace tessera
