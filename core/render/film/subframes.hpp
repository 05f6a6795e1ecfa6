#pragma once

#include <vector>

#include "core/render/view.hpp"

namespace tessera {

/// One of the pictures that a frame is the mean of.
struct Subframe {
  /// In frames, from the frame's own time.
  double delay = 0;
  /// On the lens, whose radius is 1.
  Vec2 on_lens{0};
  PixelSampling pixel;
  /// Coverage samples for each pixel.
  int samples = 1;
};

/// How many subframes a frame gets.
struct Effort {
  /// Those that every pixel's edges, textures and unlit colour are the mean of.
  int covering = 1;
  /// The least and the most that send paths from a pixel. Between them, the count doubles while its block of
  /// the picture has more noise than this, as a share of the display's range.
  int least = 1;
  int most = 1;
  float noise = 0;
  /// If set, textures are filtered for so many samples in a pixel, and not for `covering`.
  int texture_samples = 0;

  bool adapts() const { return least < most; }
};

/// What the snapshot asks for or needs.
Effort effort_of(const Snapshot& snapshot);

/// The most that it may get, spread evenly over the pixel, the lens and the shutter.
std::vector<Subframe> subframes_of(const Snapshot& snapshot);

/// `snapshot` is that of the subframe's time.
View camera_view(const Snapshot& snapshot, const Subframe& subframe);

/// So many times and points of the lens, which are even wherever they are cut off.
std::vector<Subframe> spread_subframes(const Snapshot& snapshot, int count);

}  // namespace tessera
