#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/model/unit.hpp"

namespace tessera {

/// How a new model differs from an old one.
struct ModelChange {
  double max_distance = 0;
  double allowed_distance = 0;
  double old_volume = 0;
  double new_volume = 0;
  /// A name comes once for each part.
  std::vector<std::string> parts_added, parts_removed, parts_changed;
  std::optional<Unit> unit;
};

/// As in "pin (3), base and 12 more".
std::string listed_parts(const std::vector<std::string>& names);

/// "added: ...", "removed: ..." and "changed: ...", as far as there are any.
std::vector<std::string> describe_parts(const ModelChange& change);

std::string describe(const ModelChange& change);

}  // namespace tessera
