#pragma once

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <cstring>

#include "core/image/codecs.hpp"
#include "core/math/vec.hpp"
#include "tests/support/pictures.hpp"
#include "tests/support/run_program.hpp"

namespace tessera {

inline constexpr const char* kMappingNames[] = {"screen-to-plane", "inverse-quadratic", "forward-bilinear",
                                                "affine"};

/// Draws small scenes with the program, and reads back what it wrote.
class DrawingTest : public testing::Test {
 protected:
  using Flags = std::vector<std::string>;
  static constexpr int kWidth = 64;
  static constexpr int kHeight = 48;

  /// Under this camera the point (x, -y, 0) lies at (x, y) in the picture.
  static constexpr std::string_view kPixelCamera = R"("camera": {"projection": "orthographic", "height": 48,
      "position": [32, -24, 100], "rotate": [0, 0, 0]},)";

  /// `keys` end with a comma. The background is transparent unless a flag says otherwise.
  ProgramResult run(std::string_view objects, std::string_view keys, Flags flags) {
    folder.write("scene.json",
                 fmt::format(R"({{"image": {{"width": {}, "height": {}, "background": "transparent"}},
                                 {} "objects": [{}]}})",
                             kWidth, kHeight, keys, objects));
    flags.insert(flags.begin(), {"render", "scene.json", "--quiet", "-o", "#.png"});
    return run_tessera(flags, folder.path());
  }

  Image draw(std::string_view objects, std::string_view keys = "", const Flags& flags = {}) {
    const ProgramResult result = run(objects, keys, flags);
    if (result.status != 0) throw std::runtime_error(result.err);
    messages = result.err;
    return frame(0);
  }

  Image frame(int number) const { return read_image(folder / fmt::format("{}.png", number)); }

  FloatImage draw_pass(const std::string& name, std::string_view objects, std::string_view keys,
                       Flags flags) {
    flags.insert(flags.end(), {"--pass", name + "=pass.pfm"});
    draw(objects, keys, flags);
    const std::string file = file_text(folder / "pass.pfm");
    FloatImage pass{.width = kWidth, .height = kHeight, .channels = file.starts_with("PF") ? 3 : 1};
    const std::size_t row = std::size_t{kWidth} * pass.channels;
    pass.values.resize(row * kHeight);
    // A PFM file ends with the top row.
    for (std::size_t y = 0; y < kHeight; ++y) {
      std::memcpy(&pass.values[y * row], &file.at(file.size() - (y + 1) * row * sizeof(float)),
                  row * sizeof(float));
    }
    return pass;
  }

  /// The pixels for which `holds(x, y)` is true.
  template <class Predicate>
  static int count_pixels(Predicate holds) {
    int count = 0;
    for (int i = 0; i < kWidth * kHeight; ++i) count += holds(i % kWidth, i / kWidth) ? 1 : 0;
    return count;
  }

  static int count_drawn(const Image& image) {
    return count_pixels([&](int x, int y) { return pixel_of(image, x, y)[3] > 0; });
  }

  static bool is_within(int levels, const Rgba& a, const Rgba& b) {
    return std::ranges::equal(a, b, [&](int p, int q) { return std::abs(p - q) <= levels; });
  }

  TempFolder folder;
  /// What the last `draw` printed.
  std::string messages;
};

}  // namespace tessera
