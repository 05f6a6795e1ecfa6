#pragma once

#include <string>
#include <vector>

#include "core/image/pixels.hpp"
#include "core/scene/scene.hpp"

namespace tessera {

/// What one frame shows of one part.
struct PartMask {
  std::uint32_t part = 0;
  int left = 0, top = 0, right = 0, bottom = 0;
  std::int64_t area = 0;
  /// COCO's run lengths: down each column in turn, starting with the pixels that are not the part's.
  std::vector<std::int64_t> runs;
};

/// From a `part` pass, by rising number. Only of the parts that are `wanted`.
std::vector<PartMask> masks_in(const FloatImage& parts, const std::vector<bool>& wanted);

/// Warns if the frame of this `part` pass shows nothing of the world.
void warn_if_blank(const FloatImage& parts, const std::vector<bool>& world_parts, const std::string& place,
                   int frame, Warnings& warnings);

/// Gathers frames for a COCO file of instances. Each name of a part is a category.
class BoxesFile {
 public:
  explicit BoxesFile(const Scene& scene);

  void add(int frame, const std::string& file_name, glm::ivec2 size, const std::vector<PartMask>& masks);
  std::string text() const;

 private:
  /// By the part's number.
  std::vector<std::size_t> categories_;
  std::string categories_text_, images_text_, annotations_text_;
  std::int64_t annotations_ = 0;
};

}  // namespace tessera
