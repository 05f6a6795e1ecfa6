#pragma once

#include <tbb/global_control.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <fstream>
#include <string_view>

#include "core/render/renderer.hpp"
#include "core/scene/scene.hpp"
#include "tessera/error.hpp"

namespace tessera {

/// No multiple of a vector's lanes.
inline constexpr int kFuzzedWidth = 67;
inline constexpr int kFuzzedHeight = 35;
/// Frames with more vertices are loaded but not drawn, since they would take the time of a thousand others.
inline constexpr std::size_t kMostFuzzedVertices = 20'000;

inline void draw_small(Snapshot snapshot, Renderer& renderer, bool with_passes) {
  std::size_t vertices = 0;
  for (const Instance& instance : snapshot.instances) vertices += instance.mesh->vertices.size();
  if (vertices > kMostFuzzedVertices) return;
  snapshot.image.width = std::min(snapshot.image.width, kFuzzedWidth);
  snapshot.image.height = std::min(snapshot.image.height, kFuzzedHeight);
  if (snapshot.image.subframes > 1 || snapshot.nearby || snapshot.camera.aperture > 0)
    snapshot.image.subframes = 2;
  if (snapshot.nearby) {
    snapshot.nearby = [whole = snapshot.nearby, small = snapshot.image](double later) {
      Snapshot other = whole(later);
      other.image = small;
      return other;
    };
  }
  Image image;
  renderer.render(snapshot, image);
  std::vector<FilmChannel> passes;
  for (const Channel& row : channels()) passes.push_back({row.value, {{true, true}}});
  if (with_passes) renderer.render_channels(snapshot, passes);
}

/// Saves the input as `name` in the current folder, which holds the files that seeds refer to and is the
/// asset root, and draws its middle frame. An `Error` is a right answer; any other exception is a fault.
inline void load_and_draw(const char* name, std::string_view content, LoadOptions options) {
  static const tbb::global_control one_thread(tbb::global_control::max_allowed_parallelism, 1);
  // ext4 would flush a file that is overwritten in place.
  std::filesystem::remove(name);
  std::ofstream(name, std::ios::binary) << content;
  options.asset_root = ".";
  try {
    Warnings warnings;
    const Scene scene = Scene::load(name, options, warnings);
    scene.to_json();
    Renderer renderer(content.size() % 3 == 0 ? SimdLevel::kPortable : best_simd_level());
    const int middle = scene.frames() / 2;
    draw_small(scene.snapshot(middle, warnings), renderer, content.size() % 4 == 0);
  } catch (const Error&) {
    return;
  }
}

}  // namespace tessera
