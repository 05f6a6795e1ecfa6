#pragma once

#include <optional>
#include <set>

#include "core/model/3mf/package.hpp"
#include "core/world/material.hpp"

namespace tessera::three_mf {

/// An object of a slicer's project, or one of its volumes.
struct Volume {
  enum class Kind { kSolid, kNegative, kHelper };

  std::string name{};
  Kind kind = Kind::kSolid;
  /// From 1. With 0 it takes its object's.
  std::uint32_t filament = 0;
  /// Bambu Studio has a component for each volume, and PrusaSlicer a run of the object's triangles.
  std::uint32_t component = 0;
  std::optional<std::array<std::uint32_t, 2>> first_and_last{};
  std::vector<Volume> volumes{};
};

/// What PrusaSlicer, Bambu Studio and their forks keep beside the model. Empty for any other file.
struct Project {
  explicit Project(Package& package);

  /// By their ids in the root part.
  std::map<std::uint32_t, Volume> objects;
  /// As the slicer writes them, such as "#FF8000".
  std::vector<std::string> filament_colors;
  /// Whether the filament changes at some height.
  bool has_layer_colors = false;
  /// What each holds: objects' ids, each with the number of one of its items in the build.
  std::vector<std::set<std::pair<std::uint32_t, std::uint32_t>>> plates;
};

}  // namespace tessera::three_mf
