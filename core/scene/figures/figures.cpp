#include "core/scene/figures/figures.hpp"

#include <algorithm>

#include "core/scene/figures/colorbar.hpp"
#include "core/scene/figures/inspection.hpp"
#include "core/scene/figures/rulers.hpp"

namespace tessera {

void draw_figures(const SceneData& scene, std::span<const Stage::PlacedFigure> figures, double frame,
                  Snapshot& snapshot) {
  const auto sketch_for = [&](const Stage::PlacedFigure& placed) {
    return Sketch(snapshot,
                  {.id = scene.objects[placed.figure->object].id,
                   .object = placed.figure->object,
                   .opacity = placed.opacity},
                  scene.lettering);
  };
  // The sheet has its own axes and dimensions.
  for (const Stage::PlacedFigure& placed : figures) {
    if (placed.figure->type == ObjectType::kInspection)
      return draw_inspection(scene, placed, frame, sketch_for, snapshot);
  }
  const Projector projector = Projector::of(snapshot);
  const double size = std::max(std::min(projector.size.x, projector.size.y) / 36, 9.0);
  double right = projector.size.x;
  for (const Stage::PlacedFigure& placed : figures) {
    Sketch sketch = sketch_for(placed);
    if (const auto& map = placed.figure->color_map) {
      const JsonValue* title = scene.objects[placed.figure->object].source->find("title");
      right = draw_colorbar(sketch, *map, map->range.at(frame),
                            title != nullptr ? title->text().substr(0, 1000) : "", right - size,
                            projector.size, std::max(size, 11.0));
    } else if (placed.figure->type == ObjectType::kAxes) {
      draw_axes(sketch, glm::transpose(snapshot.camera.axes) * Mat3(placed.to_world),
                {3.7 * size, projector.size.y - 3.7 * size}, size);
    } else {
      draw_dimensions(sketch, projector, placed.figure->bounds, placed.to_world, scene.unit(), size);
    }
  }
}

}  // namespace tessera
