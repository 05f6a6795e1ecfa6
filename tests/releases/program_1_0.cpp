// A program of version 1.0. It carries that release's declarations, which must never be edited.

#include <cstdint>
#include <filesystem>
#include <fstream>
#include <functional>
#include <iostream>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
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

class SceneFile {
 public:
  explicit SceneFile(const std::filesystem::path& path, const SceneOptions& options = {});
  int frames() const;
  double fps() const;
  Image render(int frame = 0) const;

 private:
  struct State;
  std::shared_ptr<State> state_;
};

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
Image read_image(const std::filesystem::path& path);
void write_image(const std::filesystem::path& path, const Image& image);

}  // namespace tessera

int main() try {
  int failures = 0;
  const auto expect = [&](bool holds, const char* what) {
    if (!holds) std::cerr << "wrong: " << what << '\n';
    failures += holds ? 0 : 1;
  };
  std::ofstream("crossed.json") << R"({"image": {"width": 2, "height": 1, "background": "#102030"},
      "animation": {"frames": 3, "fps": 12},
      "objects": [{"type": "quad", "space": "screen", "corners": [[5, 5], [9, 9], [9, 5], [5, 9]]}]})";
  int warnings = 0;
  const tessera::SceneFile scene("crossed.json", {.set = {"/image/width=4"},
                                                  .asset_root = ".",
                                                  .threads = 1,
                                                  .on_warning = [&](const std::string&) { ++warnings; }});
  expect(scene.frames() == 3 && scene.fps() == 12, "the animation");
  tessera::Image image = scene.render(2);
  expect(image.width == 4 && image.height == 1 && image.rgba.at(14) == 0x30 && image.opaque, "the picture");
  expect(image.render_revision >= 1 && warnings == 1, "the revision and the warning");

  tessera::write_image("crossed.png", image);
  image.rgba.at(0) += 5;
  const tessera::Image stored = tessera::read_image("crossed.png");
  const tessera::CompareResult result = tessera::compare(stored, image);
  expect(result.different_pixels == 1 && result.max_difference == 5 && result.same_size, "the comparison");
  expect(tessera::compare(stored, image, {.tolerance = 5}).different_pixels == 0, "the tolerance");
  try {
    scene.render(3);
    expect(false, "a missing frame");
  } catch (const tessera::Error&) {
    return failures;
  }
  return failures;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
