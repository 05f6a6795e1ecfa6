#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "tessera/error.hpp"
#include "tessera/image.hpp"
#include "tessera/image_file.hpp"

/// Tessera as a library. Trouble is thrown as a `tessera::Error`, and nothing is printed.
namespace tessera {

struct SceneOptions {
  /// Changes to the scene, each as `--set` takes it: "/image/width=640".
  std::vector<std::string> set;
  /// Any file outside this folder is refused.
  std::optional<std::filesystem::path> asset_root;
  /// 0 for all usable cores. It never changes a pixel.
  int threads = 0;
  /// Gets each warning once, one call at a time, on any thread. What it throws comes out of the call that
  /// warned.
  std::function<void(const std::string&)> on_warning;
};

/// A mesh in memory. Each list but the first may be empty.
struct MeshData {
  /// x, y and z of each vertex.
  std::vector<double> vertices;
  /// `face_size` indices for each face, counter-clockwise. With none it is a point cloud.
  std::vector<std::int64_t> faces;
  int face_size = 3;
  /// For each vertex, 3, 2 and 4 numbers. Colours are sRGB and alpha, from 0 to 1.
  std::vector<double> normals, uvs, colors;
};

/// A scene that needs more than a file's name.
struct SceneSource {
  /// A scene or model file. With `text`, the folder that its paths are relative to.
  std::filesystem::path path;
  /// The scene's JSON, in place of a file.
  std::string text;
  /// The program's flags that change a scene, each with its value: {"--look", "product"}, {"--ground", ""}.
  std::vector<std::pair<std::string, std::string>> flags;
  /// These stand in for the files of their names.
  std::map<std::string, MeshData> meshes;
  std::map<std::string, Image> textures;
};

struct ViewRequest {
  int frame = 0;
  /// JSON as for a scene's `camera`, whose other keys stay unless they conflict. Empty for the scene's own.
  std::string camera;
  /// "color", and the names that `--pass` takes.
  std::vector<std::string> passes{"color"};
  /// Gets the share that is done, after each subframe. What it throws abandons the picture.
  std::function<void(double)> on_progress;
};

struct PassImage {
  int width = 0;
  int height = 0;
  int channels = 1;
  /// The channels of each pixel in turn, top row first. 0 where nothing is drawn.
  std::vector<float> values;
};

struct RenderedView {
  /// Empty unless it was asked for.
  Image color;
  std::map<std::string, PassImage> passes;
};

/// A loaded scene or model. Copies share it, and several threads may render from it at once.
class SceneFile {
 public:
  explicit SceneFile(const std::filesystem::path& path, const SceneOptions& options = {});
  static SceneFile from_source(const SceneSource& source, const SceneOptions& options = {});

  int frames() const;
  double fps() const;

  /// Frames count from 0.
  Image render(int frame = 0) const;
  /// A new camera loads nothing again.
  RenderedView render_view(const ViewRequest& request) const;

  /// The name of each value of the `part` pass, from 1.
  std::vector<std::string> part_names() const;

  /// The same source with these flags after its own. Files that both use are not read again.
  SceneFile with_flags(const std::vector<std::pair<std::string, std::string>>& flags) const;

  /// The lowest x, y and z of the objects at frame 0, and then the highest. Empty if there are none.
  std::vector<double> bounds() const;

  /// As JSON that `ViewRequest::camera` takes: its `matrix`, and its `intrinsics` or else its `projection`
  /// and `height`.
  std::string camera(int frame = 0) const;

 private:
  struct State;
  SceneFile() = default;

  std::shared_ptr<State> state_;
};

/// Ends the worker threads, so that the process can fork. They start again when needed. They stay while
/// another thread that has rendered is alive.
void prepare_to_fork();

/// By default a comparison is exact, but for the colour under alpha 0.
struct CompareOptions {
  /// In 8-bit levels, per channel.
  int tolerance = 0;
  /// A perceived difference in colour, from 0 to 1.
  std::optional<double> threshold;
  bool ignore_antialiasing = false;
};

struct CompareResult {
  /// 0 if the pictures match. Pictures of different sizes never do.
  std::int64_t different_pixels = 0;
  /// In any one channel, in 8-bit levels.
  int max_difference = 0;
  /// In decibels; infinite for equal pictures.
  double psnr = 0;
  bool same_size = true;
};

CompareResult compare(const Image& expected, const Image& actual, const CompareOptions& options = {});

}  // namespace tessera
