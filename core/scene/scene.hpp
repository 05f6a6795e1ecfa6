#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/base/warnings.hpp"
#include "core/model/unit.hpp"
#include "core/scene/options/flags.hpp"
#include "core/world/selection.hpp"
#include "core/world/snapshot.hpp"

namespace tessera {

/// A scene's `golden` key. What it leaves out is left to the command line.
struct GoldenSettings {
  struct Rectangle {
    int x, y, width, height;
  };
  std::optional<std::string> frames;  ///< As `--frames`.
  std::optional<int> tolerance;
  std::optional<double> threshold;
  std::optional<std::string> max_pixels;  ///< "N" or "P%".
  std::vector<Rectangle> ignore;
};

class Assets;
class Sources;
struct CameraTracks;
struct Model;
struct SceneData;
struct SceneSummary;

/// A scene file, or the scene made for a model file: valid and immutable. Any thread may use it.
class Scene {
 public:
  /// Throws an `Error` that lists every fault found. Even then, `sources` gets all that the input names.
  static Scene load(const std::filesystem::path& path, const LoadOptions& options, Warnings& warnings,
                    std::shared_ptr<Sources> sources = nullptr);

  const ImageSettings& image() const;
  int frames() const;
  double fps() const;
  const GoldenSettings& golden() const;
  const std::optional<std::filesystem::path>& audio() const;
  /// One for each frame of `--cameras`.
  const std::vector<std::string>& camera_names() const;
  /// Whether it has a `random` or a `choice`.
  bool is_random() const;
  bool is_orthographic() const;
  bool has_ground() const;

  /// The input itself and every file that it uses at any frame, sorted.
  std::vector<std::filesystem::path> files() const;

  /// Depends on `frame` alone, which may lie between whole frames. Meshes and pictures that do not change are
  /// the same objects at every frame.
  Snapshot snapshot(double frame, Warnings& warnings) const;

  /// The same scene through another camera, with nothing loaded again. `json` is as the `camera` key, whose
  /// other keys stay unless they conflict. Intrinsics are in the picture's own pixels.
  Scene with_camera(const std::string& json, Warnings& warnings) const;

  /// At most how much each frame makes anew: of animated meshes, and of footage.
  struct Turnover {
    std::int64_t primitives = 0;
    std::int64_t texels = 0;
  };
  Turnover turnover() const;

  /// Whether every frame has the size that `image` gives.
  bool has_one_size() const;
  glm::ivec2 size_at(double frame) const;

  /// The name of each value of the `part` pass, from 1.
  std::vector<std::string> part_names() const;

  /// The entry of `objects`, or the copy of one, that a part belongs to.
  struct PartOwner {
    std::uint32_t object;
    /// Its `name`, or else that of its model's file, or else its JSON Pointer.
    std::string name;
  };
  /// Likewise from 1.
  std::vector<PartOwner> part_owners() const;

  /// For each value of that pass, from 0: whether it is in the world, and not on the screen.
  std::vector<bool> world_parts() const;

  /// The parts, objects and materials that a `Selector` means. If there are none, it throws an `Error` at
  /// `place`.
  Selection select(std::string_view selector, const std::string& place) const;

  /// For messages about an `Instance::object`: "file:line:column", and its name or else its JSON Pointer.
  std::string place_of(std::uint32_t object) const;
  std::string name_of(std::uint32_t object) const;

  /// Warns once for each of these quads, whose mapping could not be used, naming the first frame that reports
  /// it.
  void warn_of_fallbacks(std::span<const std::uint32_t> objects, int frame, Warnings& warnings) const;

  /// The scene as a JSON document with the options applied, which renders to the same pixels.
  /// Its paths are absolute, so it may be saved anywhere.
  std::string to_json() const;

  /// Evaluates every frame, or of a long animation a sample, and throws the first `Error` that one gives.
  void check_frames(Warnings& warnings) const;

  /// What is in the world at frame 0, for measuring: without figures, and with each part closed by its caps.
  std::vector<Instance> shapes() const;

  /// That of the world, if all objects are models that agree on one and are not scaled.
  std::optional<Unit> unit() const;

  /// How far the meshes of its STEP and IGES files may stray from their surfaces, in the world.
  double meshing_tolerance() const;

  /// Each once.
  std::vector<std::shared_ptr<const Model>> models() const;

  /// Counts and lists what frame 0 holds. The type is in summary.hpp.
  SceneSummary summary() const;

 private:
  static Scene read(const std::filesystem::path& path, const LoadOptions& options, Assets& assets);

  std::shared_ptr<const SceneData> data_;
  std::shared_ptr<const CameraTracks> camera_;
};

/// Whether the extension is that of a scene or a model.
bool is_renderable_file(const std::filesystem::path& path);

/// Whether the file is sound JSON about something else, as a package.json is. A broken scene is still a
/// scene.
bool is_plainly_no_scene(const std::filesystem::path& path);

}  // namespace tessera
