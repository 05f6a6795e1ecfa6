#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "core/tools/corners.hpp"

namespace tessera {

/// As they were typed. The pictures may be numbered sequences, and `corners` four of "X,Y" or one table.
struct WarpRequest {
  std::filesystem::path picture;
  std::optional<std::filesystem::path> photo;
  std::filesystem::path output;
  std::vector<std::string> corners;
};

struct WarpFrame {
  std::filesystem::path picture;
  std::optional<std::filesystem::path> photo;
  std::filesystem::path output;
  Quad2 corners;
};

/// Whether a value of `--corners` is a file's name, and no corner.
bool names_a_table(const std::string& word);

/// Checks every frame's corners and output. Throws an `Error`.
std::vector<WarpFrame> plan_warp(const WarpRequest& request);

}  // namespace tessera
