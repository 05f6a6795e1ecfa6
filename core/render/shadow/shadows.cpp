#include "core/render/shadow/shadows.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/lazy.hpp"
#include "core/render/shadow/detail_maps.hpp"
#include "core/render/shadow/shadow_map.hpp"

namespace tessera {
namespace {

double fineness(const ShadowSheet& sheet) {
  const View& view = sheet.window.view;
  return view.lens.scale.x * (view.lens.orthographic ? view.unit : 1);
}

Vec3 place_of(const Light& light) {
  return reach_of(light) == LightReach::kFromAPoint ? light.position : light.direction;
}

}  // namespace

bool casts_shadows(const Light& light) {
  return light.shadows.value_or(false) && reach_of(light) != LightReach::kAllAround;
}

int shadow_map_side(const Snapshot& snapshot) {
  const auto lights =
      static_cast<double>(std::count_if(snapshot.lights.begin(), snapshot.lights.end(), casts_shadows));
  const int side = std::clamp(std::max(snapshot.image.width, snapshot.image.height), 1536, 4096);
  return static_cast<int>(side / std::sqrt(std::max(lights / 4, 1.0)));
}

/// The maps of one light on one set of casters. Each is drawn by the first frame that needs it.
class ShadowCache::Entry {
 public:
  Entry(const Light& light, int side, std::shared_ptr<const Casters> casters)
      : light_(light), side_(side), casters_(std::move(casters)) {}

  bool is_for(const Light& light, int side, const Casters& casters) const {
    return light.type == light_.type && place_of(light) == place_of(light_) && side == side_ &&
           cast_alike(casters, *casters_);
  }

  Shadow shadow_on(std::span<const Receiver> receivers, RenderContext& context) {
    const ShadowPlan& plan =
        plan_.get([&] { return plan_shadow(light_, casters_->instances, casters_->materials, side_); });
    const auto draw = [&](const ShadowWindow& window) {
      const DrawList list(prepared_.get([&] {
        return std::make_shared<const PreparedScene>(plan.casters, casters_->materials,
                                                     PreparedScene::Purpose::kShadow, context.meshes());
      }),
                          window.view);
      return std::make_shared<const ShadowSheet>(ShadowSheet{window, draw_shadow_map(list, context)});
    };
    Shadow shadow = fitted_.get([&] {
      Shadow sheets;
      for (const ShadowWindow& window : plan.windows) sheets.push_back(draw(window));
      return sheets;
    });
    for (const auto& [detail_map, sheet] : keep_only(plan_detail_maps(plan.windows, receivers, side_))) {
      const ShadowWindow window = window_of(detail_map, plan.windows);
      shadow.push_back(sheet->get([&] { return draw(window); }));
    }
    std::stable_sort(shadow.begin(), shadow.end(),
                     [](const auto& a, const auto& b) { return fineness(*a) > fineness(*b); });
    return shadow;
  }

 private:
  using LazySheet = Lazy<std::shared_ptr<const ShadowSheet>>;
  using DetailMaps = std::vector<std::pair<DetailShadowMap, std::shared_ptr<LazySheet>>>;

  DetailMaps keep_only(const std::vector<DetailShadowMap>& wanted) {
    const std::scoped_lock lock(mutex_);
    DetailMaps kept;
    for (const DetailShadowMap& detail_map : wanted) {
      const auto old = std::find_if(detail_maps_.begin(), detail_maps_.end(),
                                    [&](const auto& item) { return item.first == detail_map; });
      kept.emplace_back(detail_map, old != detail_maps_.end() ? old->second : std::make_shared<LazySheet>());
    }
    return detail_maps_ = kept;
  }

  Light light_;
  int side_;
  std::shared_ptr<const Casters> casters_;
  Lazy<ShadowPlan> plan_;
  Lazy<std::shared_ptr<const PreparedScene>> prepared_;
  Lazy<Shadow> fitted_;
  std::mutex mutex_;
  DetailMaps detail_maps_;
};

std::shared_ptr<ShadowCache::Entry> ShadowCache::entry_for(std::size_t index, const Light& light, int side,
                                                           const std::shared_ptr<const Casters>& casters) {
  const std::scoped_lock lock(mutex_);
  if (entries_.size() <= index) entries_.resize(index + 1);
  std::shared_ptr<Entry>& entry = entries_[index];
  if (!entry || !entry->is_for(light, side, *casters)) entry = std::make_shared<Entry>(light, side, casters);
  return entry;
}

std::vector<Shadow> ShadowCache::shadows_of(const Snapshot& snapshot, RenderContext& context) {
  std::vector<Shadow> shadows(snapshot.lights.size());
  if (std::none_of(snapshot.lights.begin(), snapshot.lights.end(), casts_shadows)) return shadows;
  const auto casters = std::make_shared<const Casters>(casters_of(snapshot));
  const int side = shadow_map_side(snapshot);
  const std::vector<Receiver> receivers = sample_receivers(snapshot, side, context);
  for (std::size_t i = 0; i < shadows.size(); ++i) {
    const Light& light = snapshot.lights[i];
    if (casts_shadows(light)) shadows[i] = entry_for(i, light, side, casters)->shadow_on(receivers, context);
  }
  return shadows;
}

}  // namespace tessera
