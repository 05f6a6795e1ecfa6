#pragma once

#include <array>
#include <span>
#include <vector>

#include "core/base/system/simd_level.hpp"
#include "core/mesh/distance.hpp"
#include "core/scene/framing/default_view.hpp"
#include "core/world/snapshot.hpp"
#include "tessera/image.hpp"

namespace tessera {

/// The faces of either model that bound material which only one of them has.
struct ChangedFaces {
  std::vector<std::array<Vec3, 3>> added, removed;
};

/// `gone` strays from `before` to `after`, and `come` the other way.
ChangedFaces changed_faces(const Surface& before, const Surface& after, const Straying& gone,
                           const Straying& come, double allowed);

/// One orthographic camera on two versions of a model.
class ChangeView {
 public:
  ChangeView(const Box& bounds, ViewAngles angles, bool z_up, const ImageSettings& image, SimdLevel level);

  /// In grey, with outlines.
  Image draw(std::span<const Instance> model) const;

  /// The new model in grey, with green and red faces. Those that it hides show through, paler.
  Image draw_change(std::span<const Instance> model, const ChangedFaces& faces) const;

 private:
  Snapshot with_model(std::span<const Instance> model) const;
  Image render(const Snapshot& snapshot) const;

  Snapshot empty_;
  double size_;
  SimdLevel level_;
};

}  // namespace tessera
