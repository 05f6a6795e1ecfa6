#pragma once

#include <cstdint>
#include <span>
#include <string_view>

namespace tessera {

struct NamedColor {
  std::string_view name;
  /// 0xRRGGBB.
  std::uint32_t rgb;
};

/// Those of CSS Color Level 4, but for "transparent".
std::span<const NamedColor> css_colors();

}  // namespace tessera
