#include "core/image/picture.hpp"

#include "core/base/lazy.hpp"
#include "core/image/mipmap.hpp"

namespace tessera {

struct Picture::Slot {
  Lazy<Mipmap> mipmap;
};

std::shared_ptr<const Mipmap> Picture::mipmap(const TexelCoding& coding) const {
  std::shared_ptr<Slot> slot;
  {
    const std::scoped_lock lock(mutex_);
    const bool same_as_opaque = coding.kind == TexelCoding::kColor && image_.opaque;
    const int key = (coding.cutoff * 2 + coding.minified) * 4 +
                    (same_as_opaque ? TexelCoding::kOpaqueColor : coding.kind);
    // An animated cutoff would otherwise leave a mipmap behind at every frame.
    constexpr std::size_t kMostKept = 8;
    if (slots_.size() >= kMostKept && !slots_.contains(key)) slots_.erase(std::prev(slots_.end()));
    std::shared_ptr<Slot>& kept = slots_[key];
    if (!kept) kept = std::make_shared<Slot>();
    slot = kept;
  }
  return {slot, &slot->mipmap.get([&] { return Mipmap(image_, coding); })};
}

}  // namespace tessera
