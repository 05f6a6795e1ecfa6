#pragma once

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <string>
#include <vector>

#include "core/scene/scene.hpp"
#include "core/scene/scene_error.hpp"
#include "tests/support/temp_folder.hpp"

namespace tessera {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;
using testing::SizeIs;

MATCHER_P(IsNear, expected, "") { return glm::distance(decltype(expected)(arg), expected) < 1e-6; }

/// Loads scenes from text, in a folder of their own.
class SceneTest : public testing::Test {
 protected:
  Scene load(std::string_view text, const LoadOptions& options = {}) {
    return Scene::load(folder.write("scene.json", text), options, warnings);
  }

  Snapshot snap(std::string_view text, int frame = 0) { return load(text).snapshot(frame, warnings); }

  /// The message that loading gives, or "" if it succeeds.
  std::string error_of(std::string_view text, const LoadOptions& options = {}) {
    return error_of_file(folder.write("scene.json", text), options);
  }

  std::string error_of_file(const std::filesystem::path& path, const LoadOptions& options = {}) {
    try {
      Scene::load(path, options, warnings);
    } catch (const Error& error) {
      return error.what();
    }
    return "";
  }

  /// A scene of these objects, after any other keys.
  static std::string with_objects(std::string_view objects, std::string_view keys = "") {
    return fmt::format(R"({{{}{}"objects": [{}]}})", keys, keys.empty() ? "" : ", ", objects);
  }

  /// A scene of one cube.
  static std::string with_keys(std::string_view keys) { return with_objects(R"({"type": "cube"})", keys); }

  TempFolder folder;
  std::vector<std::string> warned;
  Warnings warnings{
      [this](const std::string& place, const std::string& cause) { warned.push_back(place + ": " + cause); }};
};

inline std::vector<Vec3> world_vertices(const Instance& instance) {
  std::vector<Vec3> points;
  for (const Vertex& vertex : instance.mesh->vertices) {
    points.push_back(transform_point(instance.to_world, instance.mesh->origin + Vec3(vertex.position)));
  }
  return points;
}

}  // namespace tessera
