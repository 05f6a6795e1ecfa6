#pragma once

#include "core/base/word_table.hpp"
#include "core/json/document.hpp"
#include "core/scene/framing/default_view.hpp"
#include "core/scene/options/flags.hpp"

namespace tessera {

struct NamedView {
  ViewAngles value;
  std::string_view word;
};
/// The last looks along a cube's diagonal.
inline constexpr NamedView kViews[] = {{{0, 0}, "front"},
                                       {{180, 0}, "back"},
                                       {{-90, 0}, "left"},
                                       {{90, 0}, "right"},
                                       {{0, 90}, "top"},
                                       {{0, -90}, "bottom"},
                                       {{45, 35.264389682754654}, "iso"}};

/// Those that `--view` lists, in their proper spelling. Throws an `Error`.
std::vector<std::string> view_names(const LoadOptions& options);

/// Throws an `Error` if several flags would decide the view.
void refuse_rival_views(const LoadOptions& options);

/// Writes `--yaw`, `--pitch`, `--turntable` and `--view` into an orbiting camera that is otherwise at
/// `usual`.
void set_orbit(JsonDocument& document, ViewAngles usual, const LoadOptions& options);

/// The same for a scene, whose camera keeps its target and distance if it has fixed ones.
void apply_orbit_options(JsonDocument& document, const LoadOptions& options);

/// The keys that say where a camera is.
std::span<const std::string_view> placing_keys();

}  // namespace tessera
