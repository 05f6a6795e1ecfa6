#pragma once

#include <memory>

#include "core/base/word_table.hpp"
#include "core/image/color.hpp"
#include "core/image/pixels.hpp"
#include "core/math/vec.hpp"

namespace tessera {

/// A snapshot holds no `kStudio`, but the lights that it stands for.
enum class LightType { kAmbient, kDirectional, kPoint, kEnvironment, kSpot, kStudio, kArea };
inline constexpr Word<LightType> kLightWords[] = {
    {LightType::kAmbient, "ambient"}, {LightType::kDirectional, "directional"},
    {LightType::kPoint, "point"},     {LightType::kEnvironment, "environment"},
    {LightType::kSpot, "spot"},       {LightType::kStudio, "studio"},
    {LightType::kArea, "area"}};

struct Light {
  LightType type = LightType::kAmbient;
  /// In linear light.
  Vec3 color{1};
  double intensity = 1;
  /// The way a directional, spot or area light travels. In a snapshot it has length 1.
  Vec3 direction{0, -1, 0};
  Vec3 position{0};
  bool inverse_square = false;
  /// Of a model's point or spot: the distance by which it has faded out, or 0 for none.
  double range = 0;
  /// By default it casts none from shadow maps, but does wherever rays find them.
  std::optional<bool> shadows;
  /// Its size, which softens traced shadows: a point's or spot's radius, or a directional light's degrees
  /// across.
  double radius = 0;
  double angle = 0;
  /// Of a spot's cone, in degrees from its axis. It fades from the first to the second.
  double inner = 0;
  double outer = 45;

  /// Of an environment: equirectangular radiance in four channels, finite and not negative. Null for the
  /// built-in `soft` studio.
  std::shared_ptr<const FloatImage> panorama;
  /// Degrees about +Y.
  double rotate = 0;
  /// Whether that +Y and the other axes are the camera's, or else the world's.
  bool follows_camera = true;
  /// Whether it shows as the background, and how blurred, as a mirror's roughness.
  bool visible = false;
  double blur = 0;
  /// Whether the background is a sheet of paper in it, past which glass sees the rest where it bends the view
  /// far.
  bool has_paper = false;

  /// Of an area light: its width, which lies level, and its height.
  Vec2 size{1};
  Vec3 look_at{0};
  /// In kelvin. In a snapshot `color` holds it already.
  double temperature = kWhiteKelvin;
  Vec3 power() const { return color * intensity; }
};

/// Where a light comes from, which decides how its shadows are found.
enum class LightReach { kAllAround, kFromADirection, kFromAPoint };

inline LightReach reach_of(const Light& light) {
  switch (light.type) {
    case LightType::kDirectional:
      return LightReach::kFromADirection;
    case LightType::kPoint:
    case LightType::kSpot:
    case LightType::kArea:
      return LightReach::kFromAPoint;
    case LightType::kAmbient:
    case LightType::kEnvironment:
    case LightType::kStudio:
      break;
  }
  return LightReach::kAllAround;
}

}  // namespace tessera
