// A program of version 1.1. It carries that release's declarations, which must never be edited.

#include <cmath>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <iostream>
#include <map>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace tessera {

class Error : public std::runtime_error {};

struct Image {
  int width = 0, height = 0;
  std::vector<std::uint8_t> rgba, low_bytes;
  bool opaque = false;
  int render_revision = 0;
};

struct SceneOptions {
  std::vector<std::string> set;
  std::optional<std::filesystem::path> asset_root;
  int threads = 0;
  std::function<void(const std::string&)> on_warning;
};

struct MeshData {
  std::vector<double> vertices;
  std::vector<std::int64_t> faces;
  int face_size = 3;
  std::vector<double> normals, uvs, colors;
};

struct SceneSource {
  std::filesystem::path path;
  std::string text;
  std::vector<std::pair<std::string, std::string>> flags;
  std::map<std::string, MeshData> meshes;
  std::map<std::string, Image> textures;
};

struct ViewRequest {
  int frame = 0;
  std::string camera;
  std::vector<std::string> passes{"color"};
  std::function<void(double)> on_progress;
};

struct PassImage {
  int width = 0;
  int height = 0;
  int channels = 1;
  std::vector<float> values;
};

struct RenderedView {
  Image color;
  std::map<std::string, PassImage> passes;
};

class SceneFile {
 public:
  explicit SceneFile(const std::filesystem::path& path, const SceneOptions& options = {});
  static SceneFile from_source(const SceneSource& source, const SceneOptions& options = {});

  int frames() const;
  double fps() const;

  Image render(int frame = 0) const;
  RenderedView render_view(const ViewRequest& request) const;

  std::vector<std::string> part_names() const;

 private:
  struct State;
  SceneFile() = default;

  std::shared_ptr<State> state_;
};

void prepare_to_fork();

struct CompareOptions {
  int tolerance = 0;
  std::optional<double> threshold;
  bool ignore_antialiasing = false;
};

struct CompareResult {
  std::int64_t different_pixels = 0;
  int max_difference = 0;
  double psnr = 0;
  bool same_size = true;
};

CompareResult compare(const Image& expected, const Image& actual, const CompareOptions& options = {});

}  // namespace tessera

int main() try {
  int failures = 0;
  const auto expect = [&](bool holds, const char* what) {
    if (!holds) std::cerr << "wrong: " << what << '\n';
    failures += holds ? 0 : 1;
  };
  const tessera::SceneSource source{
      .text =
          R"({"camera": {"position": [0, 0, 5]}, "objects": [{"type": "mesh", "name": "wall", "file": "mesh",
                  "material": {"texture": {"file": "paint"}}}]})",
      .flags = {{"--size", "4x2"}, {"--shading", "unlit"}},
      .meshes = {{"mesh",
                  {.vertices = {-9, -9, 0, 9, -9, 0, 9, 9, 0, -9, 9, 0},
                   .faces = {0, 1, 2, 3},
                   .face_size = 4,
                   .uvs = {0, 0, 1, 0, 1, 1, 0, 1}}}},
      .textures = {{"paint", {.width = 1, .height = 1, .rgba = {10, 20, 30, 255}}}}};
  const tessera::SceneFile scene = tessera::SceneFile::from_source(source, {.threads = 1});
  expect(scene.part_names() == std::vector<std::string>{"wall"}, "the parts");
  const tessera::RenderedView view =
      scene.render_view({.camera = R"({"position": [0, 0, 3]})", .passes = {"color", "depth"}});
  expect(view.color.width == 4 && view.color.rgba.at(1) == 20 && view.color.render_revision >= 2,
         "the picture");
  const tessera::PassImage& depth = view.passes.at("depth");
  expect(depth.height == 2 && depth.channels == 1 && std::abs(depth.values.at(7) - 3) < 1e-4, "the depth");
  tessera::prepare_to_fork();
  try {
    scene.render_view({.passes = {"none"}});
    expect(false, "an unknown pass");
  } catch (const tessera::Error&) {
    return failures;
  }
  return failures;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
