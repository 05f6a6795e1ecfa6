#include "core/batch/boxes.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <algorithm>
#include <map>

#include "core/json/writer.hpp"

namespace tessera {

std::vector<PartMask> masks_in(const FloatImage& parts, const std::vector<bool>& wanted) {
  // With the pixel after each one's last run.
  std::map<std::uint32_t, std::pair<PartMask, std::int64_t>> found;
  const auto at = [&](int x, int y) {
    return static_cast<std::uint32_t>(parts.values[static_cast<std::size_t>(y) * parts.width + x]);
  };
  for (int x = 0; x < parts.width; ++x) {
    for (int top = 0, bottom = 0; top < parts.height; top = bottom) {
      const std::uint32_t part = at(x, top);
      while (bottom < parts.height && at(x, bottom) == part) ++bottom;
      if (part >= wanted.size() || !wanted[part]) continue;
      auto& [mask, end] = found.try_emplace(part, PartMask{part, x, top}, 0).first->second;
      const std::int64_t start = std::int64_t{x} * parts.height + top;
      if (start != end || mask.runs.empty()) mask.runs.insert(mask.runs.end(), {start - end, 0});
      mask.runs.back() += bottom - top;
      mask.area += bottom - top;
      mask.top = std::min(mask.top, top);
      mask.right = x + 1;
      mask.bottom = std::max(mask.bottom, bottom);
      end = start + bottom - top;
    }
  }
  std::vector<PartMask> masks;
  for (auto& [part, entry] : found) {
    if (const std::int64_t rest = std::ssize(parts.values) - entry.second; rest > 0)
      entry.first.runs.push_back(rest);
    masks.push_back(std::move(entry.first));
  }
  return masks;
}

void warn_if_blank(const FloatImage& parts, const std::vector<bool>& world_parts, const std::string& place,
                   int frame, Warnings& warnings) {
  const auto shows = [&](float part) { return world_parts[static_cast<std::size_t>(part)]; };
  if (std::ranges::count(world_parts, true) > 0 && std::ranges::none_of(parts.values, shows))
    warnings.add(place, fmt::format("nothing shows in frame {}", frame));
}

BoxesFile::BoxesFile(const Scene& scene) : categories_(1) {
  const std::vector<bool> is_in_world = scene.world_parts();
  std::map<std::string, std::size_t> by_name;
  for (const std::string& name : scene.part_names()) {
    const std::size_t part = categories_.size();
    categories_.push_back(0);
    if (!is_in_world[part]) continue;
    const auto [known, fresh] =
        by_name.try_emplace(name.empty() ? fmt::format("#{}", part) : name, by_name.size() + 1);
    categories_.back() = known->second;
    if (fresh)
      categories_text_ += fmt::format(R"({}{{"id": {}, "name": {}}})", by_name.size() > 1 ? ",\n  " : "",
                                      known->second, json_string_literal(known->first));
  }
}

void BoxesFile::add(int frame, const std::string& file_name, glm::ivec2 size,
                    const std::vector<PartMask>& masks) {
  images_text_ += fmt::format(R"({}{{"id": {}, "file_name": {}, "width": {}, "height": {}, "frame": {}}})",
                              images_text_.empty() ? "" : ",\n  ", frame + 1, json_string_literal(file_name),
                              size.x, size.y, frame);
  for (const PartMask& mask : masks) {
    annotations_text_ += annotations_++ == 0 ? "" : ",\n  ";
    annotations_text_ += fmt::format(
        R"({{"id": {}, "image_id": {}, "category_id": {}, "part": {}, "iscrowd": 0, "area": {}, "bbox": [{}, {}, {}, {}], )"
        R"("segmentation": {{"size": [{}, {}], "counts": [{}]}}}})",
        annotations_, frame + 1, categories_[mask.part], mask.part, mask.area, mask.left, mask.top,
        mask.right - mask.left, mask.bottom - mask.top, size.y, size.x, fmt::join(mask.runs, ","));
  }
}

std::string BoxesFile::text() const {
  return fmt::format(
      "{{\"info\": {{}}, \"licenses\": [],\n \"categories\": [\n  {}],\n \"images\": [\n  {}],\n "
      "\"annotations\": [\n  {}]}}\n",
      categories_text_, images_text_, annotations_text_);
}

}  // namespace tessera
