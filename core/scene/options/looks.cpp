#include "core/scene/options/looks.hpp"

#include <algorithm>

#include "core/base/suggest.hpp"
#include "core/base/text.hpp"
#include "core/scene/read/keys.hpp"
#include "tessera/error.hpp"

namespace tessera {

SceneLook product_look() {
  return {.settings = {{"/image/lighting", "traced"},
                       {"/image/quality", "good"},
                       {"/image/background", "#ffffff"},
                       {"/image/tone_map", "matt-neutral"},
                       // Any other was chosen for the lights that the studio replaces.
                       {"/image/exposure", "0"},
                       {"/lights", R"([{"type": "environment", "studio": "tabletop"}])"}},
          // Phong's highlights come from lamps alone, and the studio has none.
          .for_phong_model = {{"/override/shading", "pbr"}, {"/override/roughness", "0.4"}},
          .has_ground = true};
}

SceneLook clay_look() {
  SceneLook look = product_look();
  look.settings.insert(look.settings.end(), {{"/override/shading", "pbr"},
                                             {"/override/roughness", "0.85"},
                                             {"/override/plain", "true"},
                                             {"/override/color", "#cdc7be"}});
  return look;
}

SceneLook technical_look() {
  return {.settings = {{"/image/lighting", "direct"},
                       {"/image/background", "#ffffff"},
                       {"/image/samples", "16"},
                       {"/image/tone_map", "none"},
                       {"/image/exposure", "0"},
                       {"/lights",
                        R"([{"type": "ambient", "intensity": 0.55}, {"type": "studio", "intensity": 0.45}])"},
                       {"/override/draw", "solid-outline"},
                       {"/override/exact_outlines", "true"},
                       {"/override/shading", "phong"},
                       {"/override/plain", "true"},
                       {"/override/color", "#e9edf2"},
                       {"/override/line_color", "#1b2029"},
                       {"/override/line_width", "1.5"}},
          .is_orthographic = true};
}

SceneLook inspect_look() {
  SceneLook look = technical_look();
  look.settings.insert(look.settings.end(), {{"/image/width", "1024"},
                                             {"/image/height", "1024"},
                                             {"/override/line_width", "1"},
                                             {"/override/back_color", "#f03a32"}});
  look.is_inspection = true;
  return look;
}

SceneLook look_named(std::string_view name, const std::string& flag) {
  for (const auto& look : kLooks) {
    if (same_choice(look.word, name)) return look.value();
  }
  throw Error(flag,
              "unknown look " + in_quotes(name) + "; " + suggest(name, split_words(words_in<kLooks>())));
}

}  // namespace tessera
