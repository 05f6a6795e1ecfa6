#pragma once

#include "core/base/word_table.hpp"
#include "core/scene/evaluate/track.hpp"
#include "core/world/snapshot.hpp"

namespace tessera {

// The choices that only the reader knows. Others stand beside their enumerations.

enum class Projection { kPerspective, kOrthographic };
inline constexpr Word<Projection> kProjectionWords[] = {{Projection::kPerspective, "perspective"},
                                                        {Projection::kOrthographic, "orthographic"}};

enum class Axes { kOpengl, kOpencv };
inline constexpr Word<Axes> kAxesWords[] = {{Axes::kOpengl, "opengl"}, {Axes::kOpencv, "opencv"}};

enum class Falloff { kNone, kInverseSquare };
inline constexpr Word<Falloff> kFalloffWords[] = {{Falloff::kNone, "none"},
                                                  {Falloff::kInverseSquare, "inverse-square"}};

enum class Follows { kWorld, kCamera };
inline constexpr Word<Follows> kFollowsWords[] = {{Follows::kWorld, "world"}, {Follows::kCamera, "camera"}};

enum class BuiltInStudio { kSoft, kPackshot, kTabletop };
inline constexpr Word<BuiltInStudio> kStudioWords[] = {{BuiltInStudio::kSoft, "soft"},
                                                       {BuiltInStudio::kPackshot, "packshot"},
                                                       {BuiltInStudio::kTabletop, "tabletop"}};

enum class Space { kWorld, kScreen };
inline constexpr Word<Space> kSpaceWords[] = {{Space::kWorld, "world"}, {Space::kScreen, "screen"}};

struct NamedEase {
  Easing value;
  std::string_view word;
};
inline constexpr NamedEase kEases[] = {{{Ease::kLinear}, "linear"},
                                       {{Ease::kStep}, "step"},
                                       {{Ease::kSmooth}, "smooth"},
                                       {{Ease::kSpline}, "spline"},
                                       {{Ease::kBezier, {0.25, 0.1, 0.25, 1}}, "ease"},
                                       {{Ease::kBezier, {0.42, 0, 1, 1}}, "ease-in"},
                                       {{Ease::kBezier, {0, 0, 0.58, 1}}, "ease-out"},
                                       {{Ease::kBezier, {0.42, 0, 0.58, 1}}, "ease-in-out"}};

inline constexpr Word<bool HiddenFrom::*> kHiddenFromWords[] = {{&HiddenFrom::camera, "camera"},
                                                                {&HiddenFrom::reflections, "reflections"},
                                                                {&HiddenFrom::shadows, "shadows"}};

}  // namespace tessera
