#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <vector>

#include "core/base/word_table.hpp"
#include "core/world/light.hpp"
#include "core/world/material.hpp"
#include "core/world/mesh.hpp"

namespace tessera {

enum class ToneMap { kNone, kNeutral, kKhronosNeutral, kAces, kAgx, kMattNeutral };
inline constexpr Word<ToneMap> kToneMapWords[] = {
    {ToneMap::kNone, "none"}, {ToneMap::kNeutral, "neutral"}, {ToneMap::kKhronosNeutral, "khronos-neutral"},
    {ToneMap::kAces, "aces"}, {ToneMap::kAgx, "agx"},         {ToneMap::kMattNeutral, "matt-neutral"}};

enum class LightingMethod { kDirect, kTraced };
inline constexpr Word<LightingMethod> kLightingWords[] = {{LightingMethod::kDirect, "direct"},
                                                          {LightingMethod::kTraced, "traced"}};

enum class Quality { kDraft, kGood, kBest };
inline constexpr Word<Quality> kQualityWords[] = {
    {Quality::kDraft, "draft"}, {Quality::kGood, "good"}, {Quality::kBest, "best"}};

enum class Visibility { kZBuffer, kPainter };
inline constexpr Word<Visibility> kVisibilityWords[] = {{Visibility::kZBuffer, "z-buffer"},
                                                        {Visibility::kPainter, "painter"}};

/// Enough for the denoiser to leave a clean picture.
inline constexpr int kTracedSubframes = 16;

struct ImageSettings {
  int width = 1280;
  int height = 720;
  Color background{0, 0, 0, 1};
  int samples = 4;
  double pixel_aspect = 1;
  double exposure = 0;  ///< Stops.
  /// Multiplies lit colour, as the exposure does.
  Vec3 white_balance{1};
  ToneMap tone_map = ToneMap::kNone;
  Visibility visibility = Visibility::kZBuffer;
  LightingMethod lighting = LightingMethod::kDirect;
  /// By default, as many as the scene needs.
  std::optional<int> subframes;
  /// For traced light.
  bool denoise = true;
  int bounces = 16;
  /// Set only under traced light.
  std::optional<Quality> quality;
};

struct Camera {
  Vec3 eye{0};
  /// Its columns are right, up and back in world space, each of length 1. The camera looks along -back.
  Mat3 axes{1};
  bool orthographic = false;
  /// The picture's height: in world units if orthographic, else at depth 1, which is 2·tan(fov / 2).
  double span = 1;
  /// Along the view axis. `near` is positive unless the camera is orthographic.
  double near = 0.1;
  double far = std::numeric_limits<double>::infinity();
  Vec2 shift{0};
  /// The share of a frame for which it is open.
  double shutter = 0;
  /// The lens's radius, and the depth that is sharp, which is positive if there is a lens.
  double aperture = 0;
  double focus = 1;
  /// Widens things in the picture: fx over fy, for square pixels.
  double stretch = 1;
};

/// A screen quad lies behind or over the 3D picture.
enum class Layer { kBehind, kWorld, kOver };

/// Whom an object hides from. The light that falls on a matt surface counts as shadows, from any side.
struct HiddenFrom {
  bool camera = false;
  bool reflections = false;
  bool shadows = false;

  bool any() const { return camera || reflections || shadows; }
  HiddenFrom operator|(HiddenFrom other) const {
    return {camera || other.camera, reflections || other.reflections, shadows || other.shadows};
  }
  bool operator==(const HiddenFrom&) const = default;
};

/// A mesh in its place.
struct Instance {
  std::shared_ptr<const Mesh> mesh;
  /// Takes `origin + position` to world space, or for a screen quad to (x, y, 0) in pixels.
  Mat4 to_world{1};
  /// Indexes the snapshot's `materials`.
  std::uint32_t material = 0;
  /// The value of the `id` pass.
  std::uint32_t id = 0;
  /// Which of the scene's objects this came from, for messages.
  std::uint32_t object = 0;
  Layer layer = Layer::kWorld;
  HiddenFrom hidden_from{};
  /// For outlines.
  float crease = kDefaultCrease;
  float opacity = 1;
  /// Instances with one number other than 0 fade as a whole, and do not show through each other.
  std::uint32_t fade_group = 0;
  /// The value of the `part` pass, before the mesh's labels are added.
  std::uint32_t part = 0;
  /// It lies on another, and is no part of any shape.
  bool is_decal = false;

  bool operator==(const Instance&) const = default;
};

/// An endless floor that shows nothing but the shadow and the reflection on it.
struct Ground {
  double height = 0;
  /// How strong the shadow is, from 0 to 1.
  double shadow = 1;
  /// How strongly and how softly it mirrors the objects, both from 0 to 1.
  double reflection = 0;
  double roughness = 0.2;
  /// How far from under the objects the shadow has ended.
  double reach = std::numeric_limits<double>::infinity();
  /// How far away they have to be, in any direction, to hide none of a sky that has no sun.
  double soft_reach = std::numeric_limits<double>::infinity();
  /// The shares of the picture's width and height, at its edges, over which all that it shows fades out.
  Vec2 margin{0};
};

struct Successors;

/// One frame as plain, finite numbers: all that the renderer sees.
struct Snapshot {
  ImageSettings image;
  Camera camera;
  std::vector<Light> lights;
  std::vector<Material> materials;
  /// In the scene's order, which settles ties in depth.
  std::vector<Instance> instances;
  std::optional<Ground> ground;
  /// If the shutter is open: the snapshot at this many frames later, from -0.5 to 0.5.
  std::function<Snapshot(double)> nearby;
  /// For the `flow` pass. It takes this snapshot.
  std::function<std::shared_ptr<const Successors>(const Snapshot&)> successors;
};

/// Of the balls that the `balls` style draws, in the mesh's own units.
inline double ball_radius(const Mesh& mesh, const Material& material) {
  // Vertices spread over a surface lie about its size over the root of their number apart.
  const double share = std::min(0.04, 0.3 / std::sqrt(static_cast<double>(mesh.vertices.size())));
  const double size = glm::length(mesh.bulk.value_or(mesh.bounds).size());
  return material.ball_radius.value_or(share * (size > 0 ? size : 1));
}

}  // namespace tessera
