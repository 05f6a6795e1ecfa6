#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/image/pixels.hpp"
#include "core/scene/scene.hpp"

namespace tessera {

struct BoxSettings {
  /// Whether each entry of `objects`, or each copy of one, gets one box, in place of each of its parts.
  bool of_objects = false;
  /// Selectors of what gets none.
  std::vector<std::string> left_out;
};

/// By their numbers. Throws an `Error` if there are none.
std::vector<bool> parts_left_out(const Scene& scene, const std::string& selector);

/// What one frame shows of one part or object.
struct PartMask {
  /// The lowest that shows.
  std::uint32_t part = 0;
  int left = 0, top = 0, right = 0, bottom = 0;
  std::int64_t area = 0;
  /// COCO's run lengths: down each column in turn, starting with the pixels that are not the part's.
  std::vector<std::int64_t> runs;
};

/// Warns if the frame of this `part` pass shows nothing of the world.
void warn_if_blank(const FloatImage& parts, const std::vector<bool>& world_parts, const std::string& place,
                   int frame, Warnings& warnings);

/// The boxes and masks of one scene's frames.
class Boxes {
 public:
  /// `model_name` is empty, unless the scene was made for a model file.
  Boxes(const Scene& scene, const BoxSettings& settings, const std::string& model_name);

  /// From a `part` pass, by rising number.
  std::vector<PartMask> masks_in(const FloatImage& parts) const;
  void add(int frame, std::string file_name, glm::ivec2 size, std::vector<PartMask> masks);

  friend std::string coco_text(std::span<const Boxes> scenes);

 private:
  struct Frame {
    int number;
    std::string file_name;
    glm::ivec2 size;
    std::vector<PartMask> masks;
  };

  /// By the part's number. Parts with the same owner share a box, and those with 0 get none.
  std::vector<std::uint32_t> owners_;
  std::vector<std::string> names_;
  std::vector<Frame> frames_;
};

/// A COCO file of instances. Each name is a category, in whichever scene.
std::string coco_text(std::span<const Boxes> scenes);

}  // namespace tessera
