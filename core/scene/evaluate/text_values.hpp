#pragma once

#include <span>
#include <string>
#include <string_view>

namespace tessera {

struct FilledText {
  std::string text;
  /// How many numbers the pattern has room for.
  std::size_t places = 0;
};

/// Writes the numbers in turn for each `{}` and each `{:[+][0][WIDTH][,][.DIGITS][f|e|g|d|%]}`, as Python
/// does. Other braces stay as they are.
FilledText with_values(std::string_view pattern, std::span<const double> values);

}  // namespace tessera
