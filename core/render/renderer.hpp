#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "core/base/system/simd_level.hpp"
#include "core/image/pixels.hpp"
#include "core/render/film/channels.hpp"
#include "core/world/snapshot.hpp"
#include "tessera/image.hpp"

namespace tessera {

/// Raised whenever a fix changes the pixels of an existing scene.
inline constexpr int kRenderRevision = 3;

struct FilmTile;

/// For training the denoiser: the frame is drawn as if it had so many subframes, whatever it has.
struct Recording {
  int as_if_subframes;
  /// Gets the film after each subframe. The picture must be so small that it is drawn in one band.
  std::function<void(int subframes, std::span<const FilmTile> tiles)> take;
};

/// What is wanted of a frame beyond 8-bit pixels.
struct FrameRequest {
  /// Whether the image gets `low_bytes`.
  bool sixteen_bits = false;
  /// If set, it gets red, green, blue and alpha: linear, premultiplied and exposed, with no tone map or
  /// clipping.
  FloatImage* light = nullptr;
  /// Each gets its image.
  std::span<FilmChannel> channels{};
  /// Gets the share that is done, after each subframe. It may throw to abandon the frame.
  std::function<void(double)> on_progress;
  const Recording* recording = nullptr;

  bool is_deep() const { return sixteen_bits || light != nullptr; }
};

/// What drawing one frame took.
struct FrameReport {
  /// Seconds. The first two are by the clock, and the others are summed over the tiles.
  struct Stages {
    double prepare = 0;  ///< Clusters, mipmaps, culling and binning.
    double shadows = 0;
    double rasterize = 0;
    double shade = 0;
    double trace = 0;
    /// By the clock.
    double trees = 0;
    double ground = 0;
    double denoise = 0;
    double passes = 0;
  };
  Stages seconds;
  std::int64_t triangles = 0;
  std::int64_t rays = 0;
  /// The level whose kernels ran.
  SimdLevel simd = SimdLevel::kPortable;
  /// Bit i is set if slot i (modulo 64) of the task arena drew a tile.
  std::uint64_t thread_slots = 0;
  /// The `Instance::object` of each quad whose mapping fell back on screen-to-plane.
  std::vector<std::uint32_t> fallbacks;
};

/// Draws snapshots on the threads of the caller's oneTBB arena. It keeps what the frames of a run share:
/// the prepared scene, clustered meshes, shadow maps and tile buffers. Several frames may be drawn at once.
class Renderer {
 public:
  explicit Renderer(SimdLevel level = best_simd_level());
  ~Renderer();

  /// Reuses the memory of `image`.
  FrameReport render(const Snapshot& snapshot, Image& image, const FrameRequest& request = {});

  /// The channels alone. No picture is drawn unless one of them needs its samples.
  void render_channels(const Snapshot& snapshot, std::span<FilmChannel> channels);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace tessera
