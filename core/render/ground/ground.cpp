#include "core/render/ground/ground.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <optional>

#include "core/render/ground/ground_sky.hpp"
#include "core/render/ground/patch.hpp"
#include "core/render/lights.hpp"
#include "core/render/ray_targets.hpp"

namespace tessera {
namespace {

/// Finds the share of the light that reaches each texel of a patch.
class GroundTracer {
 public:
  GroundTracer(const GroundPatch& patch, RenderContext& context)
      : patch_(patch),
        context_(context),
        image_(patch.texels.x, patch.texels.y),
        last_(patch.texels.x, patch.texels.y) {}

  NoisyLight trace(const Snapshot& snapshot, std::int64_t& rays) {
    const View view = camera_view(snapshot);
    const Lighting lighting =
        lighting_in(view, snapshot.lights, LightingMethod::kTraced, {}, context_.panoramas());
    const std::vector<Sky> skies = skies_of(lighting, context_);
    const GroundSky sky = ground_sky(lighting, skies, view.axes);
    const auto place = [&](double x, double y) { return view.place(patch_.point({x, y})); };
    const GroundGrid grid{place(0, 0), place(1, 0) - place(0, 0), place(0, 1) - place(0, 0),
                          view.turn({0, 1, 0}), &sky};
    if (snapshot.camera.shutter > 0 && snapshot.nearby) {
      for (int ray = 0; ray < GroundGrid::kRays; ++ray) {
        const double time = (ray * 7 % GroundGrid::kRays + 0.5) / GroundGrid::kRays - 0.5;
        context_.meshes().sweep();
        add_rays(snapshot.nearby(time * snapshot.camera.shutter), view, lighting, grid, ray, ray + 1);
      }
    } else {
      add_rays(snapshot, view, lighting, grid, 0, GroundGrid::kRays);
    }
    context_.kernels().denoising.denoise(image_, {.variances = 24, .growth = 1});
    rays += rays_;
    return std::move(image_.values);
  }

 private:
  void add_rays(const Snapshot& now, const View& view, const Lighting& lighting, const GroundGrid& grid,
                int first, int end) {
    const Kernels& kernels = context_.kernels();
    const DrawList list(std::make_shared<const PreparedScene>(
                            now.instances, now.materials, PreparedScene::purpose_of(now), context_.meshes()),
                        view);
    const RayTargets targets(list, context_.kernels().trace);
    const TracedScene scene = targets.scene(list, lighting, kernels);
    const Rect whole{0, 0, image_.width, image_.height};
    const int columns = (image_.width - 1) / kTileWidth + 1;
    context_.for_each_tile(columns * ((image_.height - 1) / kRows + 1), [&](int index, TileTools& tools) {
      const int left = index % columns * kTileWidth;
      const int top = index / columns * kRows;
      tools.paths.area = intersection({left, top, left + kTileWidth, top + kRows}, whole);
      tools.paths.sums.start(1);
      for (int ray = first; ray < end; ++ray) {
        kernels.paths.send_ground_rays(scene, grid, ray, tools.paths);
        kernels.paths.follow_paths(scene, tools.paths);
        collect(tools.paths, ray);
      }
      rays_ += std::exchange(tools.paths.rays, 0);
    });
  }

  void collect(PathTile& tile, int ray) {
    constexpr float kShare = 1.0F / GroundGrid::kRays;
    for (int y = tile.area.top; y < tile.area.bottom; ++y) {
      for (int x = tile.area.left; x < tile.area.right; ++x) {
        const int pixel = (y - tile.area.top) * kTileWidth + x - tile.area.left;
        const Float3 light = tile.sums.take_light(kDiffuseSignal, pixel) * kShare;
        for (int c = 0; c < 3; ++c) {
          image_.values.light[c](x, y) += light[c];
          image_.values.albedo[c](x, y) = 1;
        }
        // Rays are stratified, so there is noise only where one differs from the next.
        const float level = brightness(Float4(light, 0));
        const float change = level - std::exchange(last_(x, y), level);
        image_.values.variance(x, y) += ray > 0 ? change * change : kShare * kShare;
        image_.pixel_size(x, y) = 1;
      }
    }
  }

  static constexpr int kRows = 16;
  const GroundPatch& patch_;
  RenderContext& context_;
  NoisyImage image_;
  Plane last_;
  std::atomic<std::int64_t> rays_ = 0;
};

/// Black, with the shadow as alpha. What tinted glass lets through beyond that is drawn as the background's
/// colour.
Image shadow_picture(const NoisyLight& reaching, const GroundPatch& patch, const Snapshot& snapshot) {
  const Vec3 paper = paper_color(snapshot.image);
  Image image = blank_image(patch.texels.x, patch.texels.y);
  image.opaque = false;
  tbb::parallel_for(0, image.height, [&](int y) {
    for (int x = 0; x < image.width; ++x) {
      const Vec3 light(reaching.light[0](x, y), reaching.light[1](x, y), reaching.light[2](x, y));
      const double grey = std::min({light.r, light.g, light.b});
      // The sky's shadow never quite ends, so its faint tail is cut.
      const double alpha = (1 - grey) * glm::smoothstep(0.0, 0.06, 1 - grey);
      if (alpha < 0.5 / 255) continue;
      std::uint8_t* texel = &image.rgba[4 * (static_cast<std::size_t>(y) * image.width + x)];
      texel[3] = static_cast<std::uint8_t>(
          std::lround(255 * alpha * snapshot.ground->shadow * patch.fade(patch.point({x + 0.5, y + 0.5}))));
      for (int c = 0; c < 3; ++c)
        if (light[c] > grey)
          texel[c] = static_cast<std::uint8_t>(
              std::lround(255 * linear_to_srgb(std::min(paper[c] * (light[c] - grey) / (1 - grey), 1.0))));
    }
  });
  return image;
}

std::shared_ptr<const Mesh> quad_over(const GroundPatch& patch) {
  Mesh mesh{.origin = patch.point(Vec2(patch.texels) / 2.0), .triangles = {{0, 2, 1}, {1, 2, 3}}};
  for (const Vec2 uv : {Vec2(0, 0), Vec2(1, 0), Vec2(0, 1), Vec2(1, 1)}) {
    const Vec3 corner = patch.point(uv * Vec2(patch.texels));
    mesh.vertices.push_back({corner - mesh.origin, {0, 1, 0}, uv});
    mesh.bounds.add(corner);
  }
  return std::make_shared<const Mesh>(std::move(mesh));
}

}  // namespace

Float3 paper_color(const ImageSettings& image) {
  const Float4 background = premultiplied(image.background);
  return glm::max(Float3(background) + (1 - background.a), 1e-6F);
}

Snapshot with_ground_drawn(const Snapshot& snapshot, RenderContext& context, std::int64_t& rays) {
  const GroundPatch patch(snapshot);
  if (patch.empty()) return snapshot;
  const Texture texture{std::make_shared<const Picture>(shadow_picture(
                            GroundTracer(patch, context).trace(snapshot, rays), patch, snapshot)),
                        Filter::kAnisotropic, Wrap::kClamp, Wrap::kClamp};
  const Material material{
      .textures = {Slot::kColor, texture}, .cull = Cull::kBack, .shading = Shading::kUnlit};
  const auto with_quad = [material, quad = quad_over(patch)](Snapshot frame) {
    frame.instances.push_back(
        {.mesh = quad, .material = static_cast<std::uint32_t>(frame.materials.size()), .is_ground = true});
    frame.materials.push_back(material);
    return frame;
  };
  Snapshot result = with_quad(snapshot);
  if (snapshot.nearby)
    result.nearby = [with_quad, nearby = snapshot.nearby](double delay) { return with_quad(nearby(delay)); };
  return result;
}

}  // namespace tessera
