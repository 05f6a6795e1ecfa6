#include "core/compare/leeway.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/numbers.hpp"
#include "tessera/error.hpp"

namespace tessera {

bool PixelAllowance::allows(std::int64_t different, std::int64_t total) const {
  // The margin keeps 0.57% of 10,000 from coming to 56.99999 pixels.
  const double limit = is_percent ? amount * static_cast<double>(total) / 100 + 1e-6 : amount;
  return static_cast<double>(different) <= limit;
}

PixelAllowance parse_allowance(std::string_view text, const std::string& place) {
  if (text.ends_with('%')) {
    const auto percent = parse_number<double>(text.substr(0, text.size() - 1));
    if (percent && *percent >= 0 && *percent <= 100) return {*percent, true};
  } else if (const auto count = parse_number<std::int64_t>(text); count && *count >= 0) {
    return {static_cast<double>(*count), false};
  }
  throw Error(
      place, fmt::format("expected a count of pixels such as 50, or a share such as 0.1%, not \"{}\"", text));
}

PixelRectangle parse_rectangle(std::string_view text, const std::string& place) {
  std::vector<std::optional<int>> fields;
  for (std::size_t start = 0; start <= text.size();) {
    const std::size_t end = std::min(text.find(',', start), text.size());
    fields.push_back(parse_number<int>(text.substr(start, end - start)));
    start = end + 1;
  }
  if (fields.size() != 4 || !fields[0] || !fields[1] || fields[2].value_or(0) < 1 ||
      fields[3].value_or(0) < 1) {
    throw Error(place,
                fmt::format("expected X,Y,W,H in whole pixels, with W and H above 0, not \"{}\"", text));
  }
  return {*fields[0], *fields[1], *fields[2], *fields[3]};
}

}  // namespace tessera
