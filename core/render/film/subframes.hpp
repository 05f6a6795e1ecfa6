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

/// As many as the snapshot asks for or needs, spread evenly over the pixel, the lens and the shutter.
std::vector<Subframe> subframes_of(const Snapshot& snapshot);

/// `snapshot` is that of the subframe's time.
View camera_view(const Snapshot& snapshot, const Subframe& subframe);

}  // namespace tessera
