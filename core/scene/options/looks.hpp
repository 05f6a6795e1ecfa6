#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/base/word_table.hpp"

namespace tessera {

/// One thing that a look does to a scene, as `--set` would.
struct LookSetting {
  std::string_view pointer;
  std::string_view value;
};

struct SceneLook {
  std::vector<LookSetting> settings;
  /// For a model file whose materials are all `phong`, before the others.
  std::vector<LookSetting> for_phong_model;
  bool has_ground = false;
  bool is_orthographic = false;
  bool is_inspection = false;
};

SceneLook product_look();
SceneLook clay_look();
SceneLook technical_look();
SceneLook inspect_look();

inline constexpr Word<SceneLook (*)()> kLooks[] = {
    {product_look, "product"}, {clay_look, "clay"}, {technical_look, "technical"}, {inspect_look, "inspect"}};

/// Throws an `Error` that names `flag` if there is no such look.
SceneLook look_named(std::string_view name, const std::string& flag);

}  // namespace tessera
