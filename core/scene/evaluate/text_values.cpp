#include "core/scene/evaluate/text_values.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "core/base/placeholders.hpp"

namespace tessera {
namespace {

struct NumberStyle {
  bool has_plus = false, has_zeros = false, has_commas = false;
  std::size_t width = 0;
  std::optional<std::size_t> digits;
  char kind = 0;
};

std::optional<NumberStyle> number_style(std::string_view text) {
  const auto takes = [&](char letter) {
    const bool is_there = text.starts_with(letter);
    text.remove_prefix(is_there ? 1 : 0);
    return is_there;
  };
  const auto number = [&] {
    std::size_t value = 0;
    for (int i = 0; i < 2 && !text.empty() && text[0] >= '0' && text[0] <= '9'; ++i, text.remove_prefix(1))
      value = 10 * value + (text[0] - '0');
    return value;
  };
  if (!text.empty() && !takes(':')) return {};
  NumberStyle style;
  style.has_plus = takes('+');
  style.has_zeros = takes('0');
  style.width = number();
  style.has_commas = takes(',');
  if (takes('.')) style.digits = number();
  for (const char kind : {'f', 'e', 'g', 'd', '%'}) {
    if (style.kind == 0 && takes(kind)) style.kind = kind;
  }
  return text.empty() ? std::optional(style) : std::nullopt;
}

std::string written_number(double value, const NumberStyle& style) {
  const double size = std::abs(value);
  const std::size_t digits = style.digits.value_or(6);
  std::string text = style.kind == 'f'   ? fmt::format("{:.{}f}", size, digits)
                     : style.kind == 'e' ? fmt::format("{:.{}e}", size, digits)
                     : style.kind == '%' ? fmt::format("{:.{}f}%", 100 * size, digits)
                     : style.kind == 'd' || (style.kind == 0 && !style.digits && size >= 1e5)
                         ? fmt::format("{:.0f}", size)
                         : fmt::format("{:.{}g}", size, std::max<std::size_t>(digits, 1));
  for (std::size_t end = std::min(text.find_first_not_of("0123456789"), text.size());
       style.has_commas && end > 3; end -= 3)
    text.insert(end - 3, ",");
  // A count that passes through zero must not show "-0.0".
  const bool is_negative =
      value < 0 && text.substr(0, text.find('e')).find_first_of("123456789") != std::string::npos;
  const std::string sign = is_negative ? "-" : style.has_plus ? "+" : "";
  const std::size_t lacking = style.width - std::min(style.width, sign.size() + text.size());
  return style.has_zeros ? sign + std::string(lacking, '0') + text : std::string(lacking, ' ') + sign + text;
}

}  // namespace

FilledText with_values(std::string_view pattern, std::span<const double> values) {
  FilledText filled;
  filled.text = fill_placeholders(pattern, [&](std::string_view name) -> std::optional<std::string> {
    const std::optional<NumberStyle> style = number_style(name);
    if (!style || ++filled.places > values.size()) return {};
    return written_number(values[filled.places - 1], *style);
  });
  return filled;
}

}  // namespace tessera
