#pragma once

#include "core/render/view.hpp"
#include "core/shade/draw_shading.hpp"
#include "core/shade/fragment_batch.hpp"
#include "core/world/selection.hpp"
#include "core/world/successors.hpp"

namespace tessera {

/// One fragment, as a channel reads it.
struct SeenPoint {
  const View& view;
  const DrawShading& surface;
  const FragmentBatch& batch;
  int index;
  /// The value of the `part` pass.
  std::uint32_t part;
  const Selection& selection;
  const Successors* successors;

  Vec3 of(const Row (&rows)[3]) const { return {rows[0][index], rows[1][index], rows[2][index]}; }
  /// 0 for a screen quad.
  Vec3 in_world(Vec3 value) const { return surface.mapping.on_screen ? Vec3(0) : value; }
};

}  // namespace tessera
