#include "core/tools/mapping_study.hpp"

#include <algorithm>
#include <limits>

#include "core/base/lap_timer.hpp"
#include "core/tools/texture_view.hpp"

namespace tessera {
namespace {

/// The first drawing also builds the mipmaps, so it is never the quickest.
constexpr int kTimedDrawings = 4;

void draw_timed(Renderer& renderer, const Snapshot& snapshot, MappingTrial& trial) {
  trial.seconds = std::numeric_limits<double>::infinity();
  for (int drawing = 0; drawing < kTimedDrawings; ++drawing) {
    const LapTimer timer;
    trial.fallbacks = renderer.render(snapshot, trial.picture).fallbacks;
    trial.seconds = std::min(trial.seconds, timer.seconds());
  }
}

/// Returns the number of pixels that were measured.
std::int64_t measure_errors(const Snapshot& snapshot, const TextureView& truth, const TextureView& view,
                            MappingTrial& trial) {
  trial.errors = {snapshot.image.width, snapshot.image.height, 1,
                  std::vector<float>(truth.pixel_count(), -1)};
  std::int64_t count = 0;
  double sum = 0;
  for (std::size_t pixel = 0; pixel < truth.pixel_count(); ++pixel) {
    const std::optional<std::size_t> instance = truth.instance_at(pixel);
    // A cut-out may leave a different object in view under each mapping.
    if (!instance || instance != view.instance_at(pixel)) continue;
    const Texture& texture =
        snapshot.materials[snapshot.instances[*instance].material].textures[Slot::kColor];
    if (!texture) continue;
    const double error = texels_along(view.uv_at(pixel) - truth.uv_at(pixel), texture);
    trial.errors.values[pixel] = static_cast<float>(error);
    trial.worst_error = std::max(trial.worst_error, error);
    sum += error;
    ++count;
  }
  if (count > 0) trial.mean_error = sum / static_cast<double>(count);
  return count;
}

}  // namespace

MappingStudy study_mappings(Snapshot snapshot, SimdLevel level) {
  // Its snapshots would lack the changes made here.
  snapshot.nearby = nullptr;
  Renderer renderer(level);
  MappingStudy study;
  std::optional<TextureView> truth;
  for (std::size_t index = 0; index < study.trials.size(); ++index) {
    for (Material& material : snapshot.materials) {
      material.mapping = static_cast<Mapping>(index);
      material.gaps = false;
    }
    draw_timed(renderer, snapshot, study.trials[index]);
    const TextureView view(snapshot, renderer);
    if (!truth) truth = view;
    study.textured_pixels =
        std::max(study.textured_pixels, measure_errors(snapshot, *truth, view, study.trials[index]));
  }
  for (const Instance& instance : snapshot.instances) {
    const Texture& texture = snapshot.materials[instance.material].textures[Slot::kColor];
    if (texture && texture.picture->cell_side() > 1)
      study.checker_cell_sides.insert(texture.picture->cell_side());
  }
  study.raw_forward = count_raw_forward(snapshot, renderer);
  return study;
}

}  // namespace tessera
