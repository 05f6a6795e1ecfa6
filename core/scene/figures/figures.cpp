#include "core/scene/figures/figures.hpp"

#include <algorithm>

#include "core/model/text/type_case.hpp"
#include "core/scene/figures/inspection.hpp"
#include "core/scene/figures/rulers.hpp"

namespace tessera {

void draw_figures(const SceneData& scene, std::span<const Stage::PlacedFigure> figures, double frame,
                  Snapshot& snapshot) {
  const auto type = std::make_shared<const TypeCase>(Font::built_in());
  const auto sketch_for = [&](const Stage::PlacedFigure& placed) {
    return Sketch(snapshot,
                  {.id = scene.objects[placed.figure->object].id,
                   .object = placed.figure->object,
                   .opacity = placed.opacity},
                  type);
  };
  // The sheet has its own axes and dimensions.
  for (const Stage::PlacedFigure& placed : figures) {
    if (placed.figure->type == ObjectType::kInspection)
      return draw_inspection(scene, placed, frame, sketch_for, snapshot);
  }
  const Projector projector = Projector::of(snapshot);
  const double size = std::max(std::min(projector.size.x, projector.size.y) / 36, 9.0);
  for (const Stage::PlacedFigure& placed : figures) {
    Sketch sketch = sketch_for(placed);
    if (placed.figure->type == ObjectType::kAxes) {
      draw_axes(sketch, glm::transpose(snapshot.camera.axes) * Mat3(placed.to_world),
                {3.7 * size, projector.size.y - 3.7 * size}, size);
    } else {
      draw_dimensions(sketch, projector, placed.figure->bounds, placed.to_world, scene.unit(), size);
    }
  }
}

}  // namespace tessera
