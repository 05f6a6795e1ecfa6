#include "core/image/picture.hpp"

#include <algorithm>

#include "core/base/lazy.hpp"
#include "core/image/color_profile.hpp"
#include "core/image/mipmap.hpp"

namespace tessera {

struct Picture::Slot {
  int key = 0;
  Lazy<Image> converted;
  Lazy<std::unique_ptr<const Mipmap>> mipmap;
};

std::shared_ptr<const Mipmap> Picture::mipmap(TexelCoding coding) const {
  if (coding.kind == TexelCoding::kColor && image_.opaque) coding.kind = TexelCoding::kOpaqueColor;
  std::shared_ptr<Slot> slot;
  {
    const std::scoped_lock lock(mutex_);
    const int key = ((coding.cutoff * 3 + coding.bits) * 2 + coding.minified) * 8 + coding.kind;
    const auto found = std::ranges::find(slots_, key, &Slot::key);
    if (found == slots_.end()) {
      slots_.emplace_back(std::make_shared<Slot>())->key = key;
    } else {
      std::rotate(found, found + 1, slots_.end());
    }
    slot = slots_.back();

    // An animated cutoff would leave a mipmap behind at every frame, yet all that one frame uses must stay.
    constexpr std::size_t kSpare = 8;
    const auto is_in_use = [](const std::shared_ptr<Slot>& kept) { return kept.use_count() > 1; };
    most_in_use_ = std::max<std::size_t>(most_in_use_, std::ranges::count_if(slots_, is_in_use));
    if (slots_.size() > most_in_use_ + kSpare) slots_.erase(std::ranges::find_if_not(slots_, is_in_use));
  }
  const Image& image = profile_ && !coding.is_data() ? slot->converted.get([&] {
    return coding.bits == TexelCoding::kHighBytes ? converted(image_, profile_.get())
                                                  : converted_deep(image_, *profile_);
  })
                                                     : image_;
  return {slot, slot->mipmap.get([&] { return std::make_unique<const Mipmap>(image, coding); }).get()};
}

}  // namespace tessera
