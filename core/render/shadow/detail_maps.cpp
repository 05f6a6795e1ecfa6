#include "core/render/shadow/detail_maps.hpp"

#include <algorithm>
#include <map>

#include "core/render/film/channel_film.hpp"

namespace tessera {
namespace {

/// Receivers are taken on a grid of this many points a side.
constexpr int kReceiverGrid = 48;
/// A fitted map costs nothing more, so it is kept until its texels are this much too large.
constexpr double kPatience = 1.5;
constexpr int kZoomStep = 4;
/// Beyond this, a float's depth is too coarse for the texels.
constexpr int kMostZoom = 256;
constexpr std::size_t kMostDetailMaps = 6;
/// Detail maps grow by blocks of this many texels, so that one serves many frames.
constexpr double kBlock = 256;

/// The receivers that ask for one detail map, in its texels.
struct Demand {
  Box box;
  int count = 0;
};

}  // namespace

std::vector<Receiver> sample_receivers(const Snapshot& snapshot, int side, RenderContext& context) {
  View view = camera_view(snapshot);
  // A detail map with finer texels would not reach across the picture.
  const double pixels_per_texel =
      std::max(2.5 * std::max(snapshot.image.width, snapshot.image.height) / side, 1.0);
  const double texel_size = pixels_per_texel / std::abs(view.lens.scale.y);
  const Vec2 shrink = Vec2(kReceiverGrid) / Vec2(snapshot.image.width, snapshot.image.height);
  view.lens.centre *= shrink;
  view.lens.scale *= shrink;
  view.picture = {0, 0, kReceiverGrid, kReceiverGrid};
  const DrawList list(
      std::make_shared<const PreparedScene>(snapshot.instances, snapshot.materials,
                                            PreparedScene::Purpose::kZBuffer, context.meshes()),
      view);
  FilmChannel channel{Pass::kDepth};
  sample_at_centres(list, {&channel, 1}, context);
  const std::vector<float>& depths = channel.image.values;

  std::vector<Receiver> receivers;
  for (int y = 0; y < kReceiverGrid; ++y) {
    for (int x = 0; x < kReceiverGrid; ++x) {
      const double depth = depths[y * kReceiverGrid + x];
      if (depth == 0) continue;
      const double spread = view.lens.orthographic ? 1 / view.unit : depth;
      const Vec2 across = (Vec2(x, y) + 0.5 - view.lens.centre) / view.lens.scale * spread;
      receivers.push_back({view.eye + view.axes * Vec3(across, -depth), texel_size * spread});
    }
  }
  return receivers;
}

std::vector<DetailShadowMap> plan_detail_maps(std::span<const ShadowWindow> windows,
                                              std::span<const Receiver> receivers, int side) {
  std::map<std::pair<std::size_t, int>, Demand> demands;
  for (const Receiver& receiver : receivers) {
    for (std::size_t i = 0; i < windows.size(); ++i) {
      const auto& [view, low, high] = windows[i];
      const Vec4 clip = view.lens.to_clip() * Vec4(view.place(receiver.point), 1);
      const Vec2 texel = Vec2(clip) / clip.w;
      if (!(clip.w > 0 && texel.x > low.x && texel.x < high.x && texel.y > low.y && texel.y < high.y))
        continue;
      const double texel_size = clip.w / (view.lens.scale.x * view.unit);
      if (texel_size > kPatience * receiver.coarsest_texel) {
        int zoom = kZoomStep;
        while (zoom < kMostZoom && texel_size > zoom * receiver.coarsest_texel) zoom *= kZoomStep;
        Demand& demand = demands[{i, zoom}];
        demand.box.add(Vec3(texel * static_cast<double>(zoom), 0));
        ++demand.count;
      }
      break;
    }
  }

  std::vector<std::pair<std::pair<std::size_t, int>, Demand>> ranked(demands.begin(), demands.end());
  std::stable_sort(ranked.begin(), ranked.end(),
                   [](const auto& a, const auto& b) { return a.second.count > b.second.count; });
  std::vector<DetailShadowMap> detail_maps;
  for (const auto& [key, demand] : std::span(ranked).first(std::min(ranked.size(), kMostDetailMaps))) {
    // The margin is for what lies between the receivers, and beyond the outermost.
    const Vec2 reach = glm::min(Vec2(demand.box.size()) * 0.55 + kBlock / 4, 0.75 * side);
    const Vec2 centre = demand.box.centre();
    detail_maps.push_back({key.first, key.second, glm::floor((centre - reach) / kBlock) * kBlock,
                           glm::ceil((centre + reach) / kBlock) * kBlock});
  }
  return detail_maps;
}

ShadowWindow window_of(const DetailShadowMap& detail_map, std::span<const ShadowWindow> windows) {
  const ShadowWindow& whole = windows[detail_map.window];
  const auto zoom = static_cast<double>(detail_map.zoom);
  const glm::ivec2 size = detail_map.high - detail_map.low;
  View view = whole.view;
  view.lens.scale *= zoom;
  view.lens.centre = view.lens.centre * zoom - Vec2(detail_map.low);
  view.picture = {0, 0, size.x, size.y};
  return {view, Vec2(ShadowWindow::kRim), Vec2(size) - ShadowWindow::kRim};
}

}  // namespace tessera
