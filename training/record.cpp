// Renders the scene in argv[1], and writes its noisy signals and guides to argv[2] for training.
//
// The file holds floats. After the pixels per unit at depth 1 come the sums of the first 4, 8, 16, 32, 64,
// 128 and 192 subframes: for each pixel, row by row, its `SignalPixel`s and then its `GuidePixel`s.

#include <algorithm>
#include <array>
#include <cmath>
#include <fstream>
#include <iostream>

#include "core/base/warnings.hpp"
#include "core/render/film/film.hpp"
#include "core/render/renderer.hpp"
#include "core/render/view.hpp"
#include "core/scene/scene.hpp"

namespace tessera {
namespace {

constexpr std::array kMarks{4, 8, 16, 32, 64, 128, 192};

struct RecordedPixel {
  std::array<SignalPixel, kSignals> lights;
  std::array<GuidePixel, kGuidedSignals> guides;
};

/// The stops that bring the median of what is lit to a middle grey, since fireflies are limited in terms of
/// white.
double exposure_for(Snapshot snapshot, Renderer& renderer) {
  snapshot.image.subframes = 4;
  snapshot.image.quality.reset();
  Image image;
  FloatImage light;
  renderer.render(snapshot, image, {.light = &light});
  std::erase_if(light.values, [](float value) { return !(value > 1e-4F) || value == 1; });
  std::ranges::sort(light.values);
  return light.values.empty() ? 0 : std::log2(0.18 / light.values[light.values.size() / 2]);
}

void write_sums(std::span<const FilmTile> tiles, const ImageSettings& image, std::ofstream& file) {
  std::vector<RecordedPixel> pixels(static_cast<std::size_t>(image.width) * image.height);
  for (const FilmTile& tile : tiles) {
    for (int y = 0; y < tile.area.height(); ++y) {
      for (int x = 0; x < tile.area.width(); ++x) {
        RecordedPixel& pixel = pixels[(tile.area.top + y) * image.width + tile.area.left + x];
        const auto copy = [&](const auto& planes, auto& values) {
          for (std::size_t k = 0; k < values.size(); ++k) {
            if (!planes[k].empty()) values[k] = planes[k][y * kTileWidth + x];
          }
        };
        copy(tile.signals.lights, pixel.lights);
        copy(tile.signals.guides, pixel.guides);
      }
    }
  }
  file.write(reinterpret_cast<const char*>(pixels.data()),
             static_cast<std::streamsize>(pixels.size() * sizeof(RecordedPixel)));
}

void record(const char* scene, const char* output) {
  Warnings warnings;
  Snapshot snapshot = Scene::load(scene, {}, warnings).snapshot(0, warnings);
  Renderer renderer;
  snapshot.image.exposure = exposure_for(snapshot, renderer);
  snapshot.image.subframes = kMarks.back();
  std::ofstream file(output, std::ios::binary);
  const auto scale = static_cast<float>(std::abs(camera_view(snapshot).lens.scale.y));
  file.write(reinterpret_cast<const char*>(&scale), sizeof scale);
  const Recording recording{32, [&](int subframes, std::span<const FilmTile> tiles) {
                              if (std::ranges::count(kMarks, subframes) > 0)
                                write_sums(tiles, snapshot.image, file);
                            }};
  Image image;
  renderer.render(snapshot, image, {.recording = &recording});
}

}  // namespace
}  // namespace tessera

int main(int argc, char** argv) try {
  if (argc != 3) throw std::invalid_argument("usage: tessera_record SCENE OUTPUT");
  tessera::record(argv[1], argv[2]);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
