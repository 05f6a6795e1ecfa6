#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <utility>

#include "tessera/image.hpp"

namespace tessera {

class Mipmap;
struct TexelCoding;

/// A texture's image, with the mipmaps made from it so far. Any thread may use it.
class Picture {
 public:
  explicit Picture(Image image) : image_(std::move(image)) {}

  const Image& image() const { return image_; }

  /// Built on first use, and kept.
  std::shared_ptr<const Mipmap> mipmap(const TexelCoding& coding) const;

 private:
  struct Slot;

  Image image_;
  mutable std::mutex mutex_;
  mutable std::map<int, std::shared_ptr<Slot>> slots_;
};

}  // namespace tessera
