#include "core/render/first_pass.hpp"

#include <tbb/parallel_sort.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "core/math/r2_sequence.hpp"

namespace tessera {
namespace {

/// In cells. A matt bounce widens a cone so far in twice that distance.
constexpr float kLeastBlur = 0.6F;

/// What the paths of one generation found.
struct Generation {
  /// For each probe that they started from.
  std::vector<Float3> direct;
  std::vector<Escape> escapes;
  /// Where they ended, by draw and then by cell.
  std::vector<Probe> ends;
};

/// The order in which a tile finds things depends on the number of lanes.
template <class Item>
bool has_lower_bits(const Item& a, const Item& b) {
  using Words = std::array<std::uint32_t, sizeof(Item) / 4>;
  return std::bit_cast<Words>(a) < std::bit_cast<Words>(b);
}

class Prober {
 public:
  Prober(const TracedScene& scene, const View& view, RenderContext& context, std::int64_t& rays)
      : scene_(scene), view_(view), context_(context), rays_(rays) {}

  TracedScene& scene() { return scene_; }

  /// Through points of the picture, by Roberts' R2 sequence.
  std::vector<Probe> from_camera(int count) {
    const Lens& lens = view_.lens;
    return follow(count,
                  [&](int first, int size, PathTile& tile) {
                    for (int i = 0; i < size; ++i) {
                      const Vec2 share = r2_point(first + i);
                      const Vec2 across =
                          (share * Vec2(view_.picture.width(), view_.picture.height()) - lens.centre) /
                          lens.scale;
                      const Vec3 way = lens.orthographic ? Vec3(0, 0, -1) : Vec3(across, -1);
                      const Float3 direction = glm::normalize(way);
                      tile.next.add({.origin = (lens.orthographic ? Vec3(across, 0) : Vec3(0)) +
                                               way * std::max(lens.near, -4.0),
                                     .direction = direction},
                                    {.throughput = Float3(1),
                                     .direction = direction,
                                     .width = 1e6F,
                                     .cutoff = 1,
                                     .pixel = i,
                                     .flags = kStraight});
                    }
                  })
        .ends;
  }

  Generation from_probes(std::span<const Probe> probes) {
    return follow(static_cast<int>(probes.size()), [&](int first, int size, PathTile& tile) {
      const std::span<const Probe> own = probes.subspan(first, size);
      for (int start = 0, end = 0; start < size; start = end) {
        while (end < size && own[end].instance == own[start].instance) ++end;
        context_.kernels().paths.start_probes(scene_, own.subspan(start, end - start), start, tile);
      }
    });
  }

 private:
  template <class Start>
  Generation follow(int count, const Start& start) {
    constexpr int kShare = kTilePixels / 4;
    Generation found{std::vector<Float3>(count)};
    std::mutex mutex;
    context_.for_each_tile((count + kShare - 1) / kShare, [&](int index, TileTools& tools) {
      PathTile& tile = tools.paths;
      const int first = index * kShare, size = std::min(kShare, count - first);
      tile.is_probing = true;
      tile.first_probe = first;
      tile.sums.start(scene_.white);
      start(first, size, tile);
      context_.kernels().paths.follow_paths(scene_, tile);
      tile.is_probing = false;
      for (int i = 0; i < size; ++i)
        found.direct[first + i] =
            tile.sums.take_light(kDirectSignal, i) + tile.sums.take_light(kDiffuseSignal, i);
      TileSignals unused;
      tile.sums.finish(unused, size);
      const std::scoped_lock lock(mutex);
      rays_ += std::exchange(tile.rays, 0);
      found.ends.insert(found.ends.end(), tile.probes.begin(), tile.probes.end());
      for (std::size_t i = 0; i < tile.escapes.rays.size(); ++i) {
        const Ray& ray = tile.escapes.rays[i];
        const Float3 light = tile.escapes.loads[i].throughput;
        found.escapes.push_back({view_.in_world(ray.origin - ray.direction * ray.reach),
                                 view_.axes * Vec3(ray.direction), light.r + light.g + light.b});
      }
      tile.probes.clear();
      tile.escapes.clear();
    });
    ++scene_.subframe;
    tbb::parallel_sort(found.ends, has_lower_bits<Probe>);
    return found;
  }

  TracedScene scene_;
  const View& view_;
  RenderContext& context_;
  std::int64_t& rays_;
};

/// Glass can make two of one.
std::vector<Probe> thinned(std::vector<Probe> probes, std::size_t most) {
  if (probes.size() <= most) return probes;
  for (std::size_t i = 0; i < most; ++i) probes[i] = probes[i * probes.size() / most];
  probes.resize(most);
  return probes;
}

std::optional<Portals> find_portals(Prober& prober, const View& view, std::vector<Probe> probes) {
  std::vector<Vec3> points;
  std::vector<Escape> escapes;
  for (int generation = 0; generation < 3 && 5 * escapes.size() <= points.size(); ++generation) {
    for (const Probe& probe : probes) points.push_back(view.in_world(probe.position));
    Generation found = prober.from_probes(probes);
    escapes.insert(escapes.end(), found.escapes.begin(), found.escapes.end());
    probes = thinned(std::move(found.ends), probes.size());
  }
  if (5 * escapes.size() > points.size()) return {};
  std::ranges::sort(escapes, has_lower_bits<Escape>);
  return Portals::learned(points, escapes);
}

}  // namespace

FirstPass::FirstPass(const TracedScene& scene, const View& view, int samples, bool has_cache,
                     RenderContext& context, std::int64_t& rays) {
  const double pixels = static_cast<double>(view.picture.width()) * view.picture.height();
  const int paths =
      static_cast<int>(std::clamp(pixels * samples / 48, 1024.0 * std::clamp(samples, 8, 32), 262144.0));
  Prober prober(scene, view, context, rays);
  const std::vector<Probe> seen = prober.from_camera(std::min(paths, 32768));
  if (seen.empty()) return;
  // To find all the walls and windows.
  prober.scene().sees_through_panes = true;
  prober.scene().bounces = std::max(scene.bounces, 2);
  if (!scene.skies.empty() || scene.lighting.ambient != Float3(0))
    portals_ = find_portals(prober, view, seen);
  prober.scene().sees_through_panes = scene.sees_through_panes;
  // With few bounces there is little to save, and a path that has used some would get too many.
  if (!has_cache || scene.bounces < 8 || !scene.around_eye.empty()) return;
  size_cells(view, seen, paths);
  // More samples end later, so that the cache's bias vanishes.
  blur_ = kLeastBlur * std::max(static_cast<float>(samples) / 32, 1.0F);
  guide(view, prober.scene());
  prober.scene().cache_blur = kLeastBlur;
  // A cell's many probes even out what would be a firefly in a pixel.
  prober.scene().most_light *= 8;
  LightCache cache;
  std::vector<Probe> probes = prober.from_camera(paths);
  for (int generation = 0; generation < 4; ++generation) {
    probes = thinned(std::move(probes), generation == 0 ? paths / 2 : paths);
    Generation found = prober.from_probes(probes);
    for (std::size_t i = 0; i < probes.size(); ++i) cache.add_probe(probes[i].cell, found.direct[i]);
    for (const Probe& end : found.ends) cache.add_link(probes[end.parent].cell, end.cell, end.weight);
    probes = std::move(found.ends);
  }
  cache.solve(scene.bounces - 1);
  cache_ = std::move(cache);
}

void FirstPass::size_cells(const View& view, std::span<const Probe> seen, int paths) {
  std::vector<float> depths;
  for (const Probe& probe : seen) depths.push_back(glm::length(probe.position));
  std::nth_element(depths.begin(), depths.begin() + std::ssize(depths) / 2, depths.end());
  const double depth = depths[depths.size() / 2];
  // So that some hundreds of the camera's paths fall on each. A power of two stays the same from frame to
  // frame.
  const double pixels = static_cast<double>(view.picture.width()) * view.picture.height();
  const double size =
      20 * std::sqrt(pixels / paths) * (view.lens.orthographic ? 1 : depth) / std::abs(view.lens.scale.y);
  int exponent = 0;
  std::frexp(size / view.unit, &exponent);
  cell_ = std::ldexp(1.0, exponent);
  reach_ = std::max(2 * depth, 1e-6) / view.unit;
  // Off the round numbers, where walls and floors are.
  corner_ = (glm::floor(view.eye / (1024 * cell_)) * 1024.0 + 0.37) * cell_;
}

void FirstPass::guide(const View& view, TracedScene& scene) const {
  const auto from_view = [&](Vec3 corner, Vec3 size) {
    Mat4 matrix(view.axes / view.unit);
    matrix[3] = Vec4(view.eye - corner, 1);
    for (int column = 0; column < 4; ++column) matrix[column] /= Vec4(size, 1);
    return matrix;
  };
  if (portals_) {
    scene.sees_through_panes = true;
    const Mat4 to_box = from_view(portals_->box.low, portals_->box.size());
    const Vec3 size = portals_->box.size() * view.unit;
    scene.portals = {&*portals_, to_box, glm::inverse(to_box), static_cast<float>(size.x * size.y * size.z)};
  }
  scene.grid = {from_view(corner_, Vec3(cell_)), static_cast<float>(cell_ * view.unit),
                static_cast<float>(reach_ * view.unit)};
  scene.cache = cache_ ? &*cache_ : nullptr;
  scene.cache_blur = blur_;
}

}  // namespace tessera
