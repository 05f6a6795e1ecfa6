#pragma once

#include <array>
#include <deque>
#include <filesystem>
#include <map>
#include <memory>
#include <mutex>
#include <utility>

#include "core/base/sources.hpp"
#include "core/base/system/simd_level.hpp"
#include "core/image/color.hpp"
#include "core/image/picture.hpp"

namespace tessera {

using SharedPicture = std::shared_ptr<const Picture>;

SharedPicture load_picture(const std::filesystem::path& path, SimdLevel level);

/// The texels along each side of a checker. Cells are many texels wide, so that they stay crisp up close.
int checker_side(int cells);
SharedPicture make_checker(int cells, const std::array<Color, 2>& colors);

/// Pictures that follow the frame number. It holds only the last few that were asked for, so that memory does
/// not grow with the animation. Any thread may use it.
class ImageSequence {
 public:
  /// Frame 0 shows the first of `files`, which is not empty. They have been added to `sources`.
  ImageSequence(std::map<int, std::filesystem::path> files, std::shared_ptr<Sources> sources, SimdLevel simd)
      : files_(std::move(files)), sources_(std::move(sources)), simd_(simd) {}

  /// Across a gap in the numbers, and after the end, the picture before holds.
  SharedPicture at(int frame) const;
  int length() const { return files_.rbegin()->first - files_.begin()->first + 1; }

 private:
  std::map<int, std::filesystem::path> files_;
  std::shared_ptr<Sources> sources_;
  SimdLevel simd_;
  mutable std::mutex mutex_;
  mutable std::deque<std::pair<int, SharedPicture>> recent_;
};

}  // namespace tessera
