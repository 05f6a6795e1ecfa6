#include "core/render/ground/ground_tracer.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <atomic>
#include <bit>

#include "core/environment/radiance_map.hpp"
#include "core/math/r2_sequence.hpp"

namespace tessera {
namespace {

constexpr int kRayBlock = GroundRay::kBlock;

/// The more pixels share a shadow, the fewer rays each needs.
int first_rays_for(std::int64_t pixels) { return pixels > 1'500'000 ? 2 : pixels > 600'000 ? 4 : 8; }

class GroundTracer {
 public:
  GroundTracer(const Rect& picture, bool is_mirrored, float white, RenderContext& context)
      : picture_(picture),
        is_mirrored_(is_mirrored),
        white_(white),
        context_(context),
        first_rays_(first_rays_for(picture.right * std::int64_t{picture.bottom})),
        blocks_((picture.right + kRayBlock - 1) / kRayBlock, (picture.bottom + kRayBlock - 1) / kRayBlock),
        counts_(static_cast<std::size_t>(blocks_.x) * blocks_.y, first_rays_),
        sums_(static_cast<std::size_t>(picture.right) * picture.bottom, Float4(0)),
        squares_(sums_.size()) {}

  FloatImage trace(const WithGroundScene& with_scene, std::int64_t& rays) {
    for (int number = 0; number < GroundRay::kMost; ++number) {
      if (number == first_rays_ && !choose_counts()) break;
      with_scene(number, [&](const TracedScene& scene, Lens lens) {
        lens.centre += r2_point(number) - 0.5;
        blur_ = is_mirrored_ && scene.ground ? scene.ground->roughness : 0;
        add_rays(scene, {lens, number, 0, is_mirrored_});
      });
    }
    rays += rays_;
    FloatImage image{picture_.right, picture_.bottom, 4, std::vector<float>(4 * sums_.size())};
    std::ranges::fill(std::span(reinterpret_cast<Float4*>(image.values.data()), sums_.size()), bare());
    constexpr int kRows = 512, kColumns = 2048;
    for (int top = marked_.top; top < marked_.bottom; top += kRows) {
      for (int left = marked_.left; left < marked_.right; left += kColumns)
        denoise(intersection({left, top, left + kColumns, top + kRows}, marked_), image);
    }
    return image;
  }

 private:
  /// Where the ground shows nothing.
  Float4 bare() const { return is_mirrored_ ? Float4(0, 0, 0, 1) : Float4(1, 1, 1, 0); }
  /// The denoiser goes by this, so it tells any object from none.
  static float level_of(Float4 value) { return brightness(value) - value.a; }
  std::size_t index(int x, int y) const { return static_cast<std::size_t>(y) * picture_.right + x; }
  std::size_t block_at(int x, int y) const {
    return static_cast<std::size_t>(y / kRayBlock) * blocks_.x + x / kRayBlock;
  }
  int count_at(int x, int y) const { return counts_[block_at(x, y)]; }

  void add_rays(const TracedScene& scene, const GroundRay& all) {
    const int columns = (picture_.right - 1) / kTileWidth + 1;
    context_.for_each_tile(columns * blocks_.y, [&](int number, TileTools& tools) {
      const int left = number % columns * kTileWidth, top = number / columns * kRayBlock;
      PathTile& tile = tools.paths;
      tile.area = intersection({left, top, left + kTileWidth, top + kRayBlock}, picture_);
      GroundRay ray = all;
      for (int x = left; x < tile.area.right; x += kRayBlock)
        ray.blocks |= (ray.number < count_at(x, top) ? 1U : 0U) << (x - left) / kRayBlock;
      if (ray.blocks == 0 || !scene.ground) return;
      tile.sums.start(white_);
      context_.kernels().paths.send_ground_rays(scene, *scene.ground, ray, tile);
      context_.kernels().paths.follow_paths(scene, tile);
      collect(tile, ray.number);
      rays_ += std::exchange(tile.rays, 0);
    });
  }

  void collect(PathTile& tile, int number) {
    for (int y = tile.area.top; y < tile.area.bottom; ++y) {
      for (int x = tile.area.left; x < tile.area.right; ++x) {
        if (number >= count_at(x, y)) continue;
        const int pixel = (y - tile.area.top) * kTileWidth + x - tile.area.left;
        Float4 value(tile.sums.take_light(kDiffuseSignal, pixel), 0);
        if (is_mirrored_) {
          const Float3 light =
              tile.sums.take_light(kGlossySignal, pixel) + tile.sums.take_light(kUnfilteredSignal, pixel);
          const Float3 missed = tile.sums.take_light(kSeeThroughSignal, pixel);
          // A highlight far beyond white would sparkle.
          value = {glm::min(light / white_, 8.0F), std::min({missed.r, missed.g, missed.b, 1.0F})};
        }
        sums_[index(x, y)] += value;
        squares_[index(x, y)] += level_of(value) * level_of(value);
      }
    }
    if (TileSignals guides; is_mirrored_) tile.sums.finish(guides, tile.area.height() * kTileWidth);
  }

  /// The most by which the means of a block's quarters, and those that border on it, stray from an even
  /// slope.
  float roughness_of(int left, int top) const {
    constexpr int kHalf = kRayBlock / 2;
    std::array<std::array<float, 4>, 4> means{};
    for (int y = 0; y < 2 * kRayBlock; ++y) {
      for (int x = 0; x < 2 * kRayBlock; ++x)
        means[y / kHalf][x / kHalf] +=
            level_of(sums_[index(std::clamp(left - kHalf + x, 0, picture_.right - 1),
                                 std::clamp(top - kHalf + y, 0, picture_.bottom - 1))]);
    }
    float most = 0;
    for (int k = 0; k < 4; ++k) {
      const int x = 1 + k % 2, y = 1 + k / 2;
      most = std::max({most, std::abs(means[y][x - 1] + means[y][x + 1] - 2 * means[y][x]),
                       std::abs(means[y - 1][x] + means[y + 1][x] - 2 * means[y][x])});
    }
    return most / static_cast<float>(kHalf * kHalf * first_rays_);
  }

  /// Returns whether the ground shows anything.
  bool choose_counts() {
    std::vector<char> shows(counts_.size());
    tbb::parallel_for(0, static_cast<int>(counts_.size()), [&](int block) {
      const int left = block % blocks_.x * kRayBlock, top = block / blocks_.x * kRayBlock;
      const Rect area =
          intersection({left - 4, top - 4, left + kRayBlock + 4, top + kRayBlock + 4}, picture_);
      for (int y = area.top; y < area.bottom; ++y) {
        for (int x = area.left; x < area.right; ++x)
          shows[block] |= sums_[index(x, y)] != bare() * static_cast<float>(first_rays_) ? 1 : 0;
      }
      if (shows[block] == 0) return;
      // Fewer rays leave more noise in it.
      const float roughness = roughness_of(left, top) * (first_rays_ == 2 ? 0.5F : 1.4F);
      counts_[block] = roughness > 0.12F || sums_.size() < 1 << 18 ? GroundRay::kMost
                       : roughness > 0.07F || is_mirrored_         ? GroundRay::kMost / 2
                                                                   : first_rays_;
    });
    is_marked_.resize(shows.size());
    for (int block = 0; block < std::ssize(shows); ++block) {
      if (shows[block] == 0) continue;
      // With its neighbours, whose rays may all have missed by chance.
      const int x = block % blocks_.x, y = block / blocks_.x;
      const Rect near = intersection({x - 1, y - 1, x + 2, y + 2}, {0, 0, blocks_.x, blocks_.y});
      for (int row = near.top; row < near.bottom; ++row)
        std::fill_n(&is_marked_[block_at(near.left * kRayBlock, row * kRayBlock)], near.width(), 1);
      const Rect area = intersection(
          {near.left * kRayBlock, near.top * kRayBlock, near.right * kRayBlock, near.bottom * kRayBlock},
          picture_);
      marked_ = marked_.empty() ? area : enclosing(marked_, area);
    }
    return !marked_.empty();
  }

  void denoise(const Rect& target, FloatImage& image) {
    constexpr int kReach = 32;
    const Rect window = intersection(
        {target.left - kReach, target.top - kReach, target.right + kReach, target.bottom + kReach}, picture_);
    NoisyImage noisy(window.width(), window.height());
    NoisyLight& values = noisy.values;
    tbb::parallel_for(0, noisy.height, [&](int y) {
      for (int x = 0; x < noisy.width; ++x) {
        if (is_marked_[block_at(window.left + x, window.top + y)] == 0) continue;
        const auto count = static_cast<float>(count_at(window.left + x, window.top + y));
        const std::size_t at = index(window.left + x, window.top + y);
        const Float4 mean = sums_[at] / count;
        // The filter treats the albedo as it does the light, so alpha rides in that, and leaves its mean
        // at 1.
        for (int c = 0; c < 3; ++c) {
          values.light[c](x, y) = mean[c] - mean.a;
          values.albedo[c](x, y) = 1 + static_cast<float>(c - 1) * mean.a;
        }
        // That a few shadow rays agree proves little, and a block with the fewest is known to be smooth.
        const float spread = std::max(squares_[at] / count - level_of(mean) * level_of(mean), 0.0F);
        values.variance(x, y) = (spread * (1 + 40 * blur_) + (is_mirrored_ ? blur_ : 4 / count)) / count *
                                (2 * count < GroundRay::kMost ? 4.0F : 1.0F);
        noisy.pixel_size(x, y) = 1;
      }
    });
    context_.kernels().denoising.denoise(noisy, is_mirrored_ ? Smoothing{.variances = 8, .growth = 1}
                                                             : Smoothing{.variances = 16, .growth = 1.5F});
    tbb::parallel_for(target.top, target.bottom, [&](int y) {
      for (int x = target.left; x < target.right; ++x) {
        if (is_marked_[block_at(x, y)] == 0) continue;
        float* pixel = &image.values[4 * index(x, y)];
        pixel[3] = std::clamp(values.albedo[2](x - window.left, y - window.top) - 1, 0.0F, 1.0F);
        for (int c = 0; c < 3; ++c)
          pixel[c] = std::max(values.light[c](x - window.left, y - window.top) + pixel[3], 0.0F) * white_;
      }
    });
  }

  Rect picture_;
  bool is_mirrored_;
  float white_;
  RenderContext& context_;
  /// All pixels get these rays. A block gets more only if its light has detail that they would blur.
  int first_rays_;
  float blur_ = 0;
  glm::ivec2 blocks_;
  /// How many rays each block's pixels send.
  std::vector<int> counts_;
  /// For each pixel, with white at 1: the sum of its rays, and that of the squares of their levels.
  std::vector<Float4> sums_;
  std::vector<float> squares_;
  /// The blocks that may show anything, and the pixels around them all.
  std::vector<char> is_marked_;
  Rect marked_;
  std::atomic<std::int64_t> rays_ = 0;
};

}  // namespace

FloatImage trace_ground(const Rect& picture, bool is_mirrored, float white, const WithGroundScene& with_scene,
                        RenderContext& context, std::int64_t& rays) {
  return GroundTracer(picture, is_mirrored, white, context).trace(with_scene, rays);
}

}  // namespace tessera
