#include "core/render/film/channel_film.hpp"

#include <algorithm>
#include <cmath>

#include "core/render/film/seen_point.hpp"

namespace tessera {

ChannelFilm::ChannelFilm(const DrawList& list, std::span<FilmChannel> wanted, Channel::Sampling sampling)
    : view_(list.view()) {
  bool needs_parts = false;
  for (FilmChannel& channel : wanted) {
    const Channel& row = channel_of(channel.pass);
    if (row.sampling != sampling) continue;
    wanted_.push_back(&channel);
    needs_parts |= row.value == Pass::kPart || row.selects;
    if (!channel.image.values.empty()) continue;
    channel.image = {view_.picture.width(), view_.picture.height(), row.components};
    channel.image.values.resize(static_cast<std::size_t>(channel.image.width) * channel.image.height *
                                row.components);
  }
  if (!needs_parts) return;
  for (const DrawShading& surface : list.shadings()) {
    if (!surface.mesh->labels.empty() && surface.draw->primitive != Primitive::kTriangle)
      strokes_.try_emplace(surface.mesh, *surface.mesh);
  }
}

bool ChannelFilm::needs_color() const {
  return std::ranges::any_of(
      wanted_, [](const FilmChannel* channel) { return channel_of(channel->pass).kind == Channel::kColor; });
}

std::uint32_t ChannelFilm::label_of(const DrawShading& surface, std::size_t primitive) const {
  if (surface.mesh->labels.empty()) return 0;
  if (surface.draw->primitive == Primitive::kTriangle) return surface.mesh->labels[primitive];
  const auto labels = strokes_.find(surface.mesh);
  const Triangle& ends = surface.primitives[primitive];
  return labels == strokes_.end()
             ? 0
             : labels->second.of(ends[0], ends[surface.draw->primitive == Primitive::kLine ? 1 : 0]);
}

template <class Write>
void ChannelFilm::visit(const DrawShading& surface, const FragmentBatch& batch, int index,
                        const Write& write) const {
  const std::size_t pixel =
      static_cast<std::size_t>(batch.area.top + place_y(batch.place[index])) * view_.picture.width() +
      batch.area.left + place_x(batch.place[index]);
  const std::uint32_t part = surface.part + label_of(surface, batch.primitive[index]);
  for (FilmChannel* channel : wanted_) {
    const Vec3 value =
        channel_of(channel->pass)
            .read({view_, surface, batch, index, part, channel->selection, channel->successors.get()});
    FloatImage& image = channel->image;
    // Processors differ in the sign that they give a NaN.
    for (int c = 0; c < image.channels; ++c)
      write(image.values[pixel * image.channels + c],
            std::isnan(value[c]) ? 0 : static_cast<float>(value[c]));
  }
}

void ChannelFilm::set(const DrawShading& surface, const FragmentBatch& batch, int index) const {
  visit(surface, batch, index, [](float& held, float value) { held = value; });
}

void ChannelFilm::add(const DrawShading& surface, const FragmentBatch& batch, const Row& coverage) const {
  for (int i = 0; i < batch.count && !empty(); ++i) {
    const float alpha = !surface.draw->translucent ? 1
                        : batch.alpha[i] > 0       ? std::min(batch.alpha[i], 1.0F)
                                                   : 0;
    visit(surface, batch, i, [&](float& sum, float value) { sum += value * coverage[i] * alpha; });
  }
}

void sample_at_centres(const DrawList& list, std::span<FilmChannel> wanted, RenderContext& context) {
  const ChannelFilm film(list, wanted, Channel::kAtCentre);
  const bool needs_color = film.needs_color();
  const Kernels& kernels = context.kernels();
  const Bins bins(list.draws(), list.view().picture, 1, kernels.raster);
  context.for_each_tile(bins.tile_count(), [&](int tile, TileTools& tools) {
    if (!tools.layers.start(list, bins, tile, kernels.raster)) return;
    const TakeBatch take = [&](const DrawShading& surface, FragmentBatch& batch) {
      kernels.shading.probe(surface, needs_color, batch);
      for (int i = 0; i < batch.count; ++i) {
        if (surface.draw->translucent) {
          if (!(batch.alpha[i] > 0)) continue;
          const int x = batch.area.left + place_x(batch.place[i]),
                    y = batch.area.top + place_y(batch.place[i]);
          tools.layers.transmittance()[tools.layers.solid().offset(0, x, y)] = 0;
        }
        film.set(surface, batch, i);
      }
    };
    while (const DepthTile* layer = tools.layers.peel())
      kernels.for_each_batch(list, *layer, tools.batcher, take);
    kernels.for_each_batch(list, tools.layers.solid(), tools.batcher, take);
  });
}

void divide_covered(std::span<FilmChannel> wanted, int subframes) {
  for (FilmChannel& channel : wanted) {
    const Channel& row = channel_of(channel.pass);
    if (row.sampling != Channel::kCovered) continue;
    for (float& value : channel.image.values) {
      value /= static_cast<float>(subframes);
      if (row.kind == Channel::kShare) value = std::min(value, 1.0F);
    }
  }
}

}  // namespace tessera
