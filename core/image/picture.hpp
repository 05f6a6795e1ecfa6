#pragma once

#include <memory>
#include <mutex>
#include <utility>
#include <vector>

#include "core/image/color_profile.hpp"
#include "core/math/vec.hpp"
#include "tessera/image.hpp"

namespace tessera {

class Mipmap;
struct TexelCoding;

/// A texture's image, with the mipmaps made from it so far. Any thread may use it.
class Picture {
 public:
  /// A checker is made of cells, each `cell_side` texels across.
  explicit Picture(Image image, int cell_side = 1) : image_(std::move(image)), cell_side_(cell_side) {}
  /// The profile applies where it is used as colour, and not as data.
  Picture(Image image, std::shared_ptr<const ColorProfile> profile)
      : image_(std::move(image)), profile_(std::move(profile)) {}

  const std::shared_ptr<const ColorProfile>& profile() const { return profile_; }

  const Image& image() const { return image_; }

  int cell_side() const { return cell_side_; }

  /// The count across and down of what raw forward mapping sends: texels, or a checker's cells.
  Vec2 cells() const { return {image_.width / cell_side_, image_.height / cell_side_}; }

  /// Kept unless many others have been asked for since. It reads the picture, so it is of no use without it.
  std::shared_ptr<const Mipmap> mipmap(TexelCoding coding) const;

 private:
  struct Slot;

  Image image_;
  int cell_side_ = 1;
  std::shared_ptr<const ColorProfile> profile_;
  mutable std::mutex mutex_;
  /// The one last asked for comes last.
  mutable std::vector<std::shared_ptr<Slot>> slots_;
  mutable std::size_t most_in_use_ = 0;
};

}  // namespace tessera
