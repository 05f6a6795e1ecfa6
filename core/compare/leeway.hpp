#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace tessera {

struct PixelRectangle {
  int x = 0;
  int y = 0;
  int width = 0;
  int height = 0;
};

/// How many pixels may differ: a count, or a share of the whole picture.
struct PixelAllowance {
  double amount = 0;
  bool is_percent = false;

  bool allows(std::int64_t different, std::int64_t total) const;
};

/// What a comparison lets pass. By default, nothing.
struct Leeway {
  /// In 8-bit levels, per channel.
  int tolerance = 0;
  /// A perceived difference in colour, from 0 to 1.
  std::optional<double> threshold;
  bool ignore_antialiasing = false;
  PixelAllowance max_pixels;
  std::vector<PixelRectangle> ignore;
};

/// Read "N" or "P%", and "X,Y,W,H". Anything else is an `Error` at `place`.
PixelAllowance parse_allowance(std::string_view text, const std::string& place);
PixelRectangle parse_rectangle(std::string_view text, const std::string& place);

}  // namespace tessera
