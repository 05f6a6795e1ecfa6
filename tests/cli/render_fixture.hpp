#pragma once

#include <gmock/gmock.h>
#include <sys/stat.h>

#include <chrono>
#include <cstdlib>
#include <functional>
#include <nlohmann/json.hpp>
#include <thread>

#include "core/image/codecs.hpp"
#include "core/image/pixels.hpp"
#include "tests/support/run_program.hpp"

/// Skips the test and says why. Where TESSERA_NO_SKIPS is set, as in CI, it fails instead.
#define TESSERA_NEEDS(condition, what)                                         \
  if (!(condition)) {                                                          \
    ASSERT_EQ(std::getenv("TESSERA_NO_SKIPS"), nullptr) << "needs " << (what); \
    GTEST_SKIP() << "needs " << (what);                                        \
  }

namespace tessera {

using Words = std::vector<std::string>;

inline Words operator+(Words first, const Words& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

/// Waits for another process to bring something about. The limit only keeps a failing test from hanging.
inline bool eventually(const std::function<bool()>& condition) {
  for (int attempt = 0; attempt < 12'000; ++attempt) {
    if (condition()) return true;
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
  return false;
}

/// A folder with two scenes of 32x16 pixels. In slide.json, the red texture paint.png covers columns f to f +
/// 3 of a blue picture at frame f of 12. In wall.json, a green quad fills the view at depth 5.
class RenderFixture : public testing::Test {
 protected:
  static constexpr int kSlideFrames = 12;

  RenderFixture() {
    paint({255, 0, 0, 255});
    folder_.write("slide.json", R"({
      "image": {"width": 32, "height": 16, "background": "#00f"}, "animation": {"frames": 12, "fps": 25},
      "objects": [{"type": "quad", "space": "screen", "material": {"texture": {"file": "paint.png"}},
        "corners": {"keys": [[0, [[0, 0], [4, 0], [4, 16], [0, 16]]], [16, [[16, 0], [20, 0], [20, 16], [16, 16]]]]}}]})");
    folder_.write("wall.json", R"({
      "image": {"width": 32, "height": 16}, "camera": {"position": [0, 0, 5]},
      "objects": [{"type": "quad", "name": "wall", "corners": [[-9, 9, 0], [9, 9, 0], [9, -9, 0], [-9, -9, 0]],
                   "material": {"color": "#0f0", "shading": "unlit"}}]})");
  }

  void paint(const std::vector<std::uint8_t>& rgba) const {
    write_image(folder_ / "paint.png", {.width = 1, .height = 1, .rgba = rgba});
  }

  /// What slide.json shows.
  static std::string slide_pixels(int frame) {
    std::string rgba;
    for (int i = 0; i < 32 * 16; ++i)
      rgba.append(i % 32 >= frame && i % 32 < frame + 4 ? "\xff\0\0\xff" : "\0\0\xff\xff", 4);
    return rgba;
  }

  std::string pixels_of(const std::filesystem::path& file) const {
    const Image image = read_image(folder_ / file);
    return {image.rgba.begin(), image.rgba.end()};
  }

  static std::string frame_name(int frame) {
    return (frame < 10 ? "0" : "") + std::to_string(frame) + ".png";
  }

  /// The folder holds every frame of slide.json as ##.png, and nothing else.
  void expect_whole_slide(const std::filesystem::path& output) const {
    Words names;
    for (int frame = 0; frame < kSlideFrames; ++frame) names.push_back(frame_name(frame));
    ASSERT_EQ(files_below(folder_ / output), names);
    for (int frame = 0; frame < kSlideFrames; ++frame)
      EXPECT_TRUE(pixels_of(output / names[frame]) == slide_pixels(frame)) << frame;
  }

  /// Whoever writes this file waits until it is killed.
  void block(const std::filesystem::path& file) const {
    std::filesystem::create_directories((folder_ / file).parent_path());
    ASSERT_EQ(mkfifo((folder_ / file).c_str(), 0600), 0);
  }

  bool exists(const std::filesystem::path& file) const { return std::filesystem::exists(folder_ / file); }

  ProgramResult render(const Words& words) const {
    return run_tessera(Words{"render"} + words, folder_.path());
  }

  nlohmann::json summary_of(const Words& words) const {
    const ProgramResult result = render(Words{"--json"} + words);
    EXPECT_EQ(result.status, 0) << result.err;
    return nlohmann::json::parse(result.out);
  }

  /// Runs the script with the program as $0.
  ProgramResult bash(const std::string& script) const {
    return run_program({"bash", "-o", "pipefail", "-c", script, tessera_program()}, folder_.path());
  }

  /// Makes a shell script that stands in for a program, and returns the words that run Tessera with only it
  /// in PATH.
  Words with_fake(const std::string& program, const std::string& script) const {
    const auto file = folder_.write("fakes/" + program, "#!/bin/sh\nPATH=/usr/bin:/bin\n" + script);
    std::filesystem::permissions(file, std::filesystem::perms::owner_all);
    return {"env", "PATH=" + file.parent_path().string(), tessera_program()};
  }

  TempFolder folder_;
};

}  // namespace tessera
