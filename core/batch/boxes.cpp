#include "core/batch/boxes.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "core/base/text.hpp"
#include "core/json/writer.hpp"
#include "tessera/error.hpp"

namespace tessera {

std::vector<bool> parts_left_out(const Scene& scene, const std::string& selector) {
  std::vector<bool> chosen = scene.select(selector, "--no-box").parts;
  if (std::ranges::count(chosen, true) == 0)
    throw Error("--no-box", in_quotes(selector) + " names no part and no object that has one");
  return chosen;
}

Boxes::Boxes(const Scene& scene, const BoxSettings& settings, const std::string& model_name)
    : owners_(1), names_(1) {
  const std::vector<bool> is_in_world = scene.world_parts();
  const std::vector<Scene::PartOwner> objects = scene.part_owners();
  for (const std::string& name : scene.part_names()) {
    const auto part = static_cast<std::uint32_t>(owners_.size());
    const Scene::PartOwner& object = objects[part - 1];
    owners_.push_back(!is_in_world[part] ? 0 : settings.of_objects ? object.object + 1 : part);
    const std::string& object_name = model_name.empty() ? object.name : model_name;
    names_.push_back(settings.of_objects ? object_name : name.empty() ? fmt::format("#{}", part) : name);
  }
  for (const std::string& selector : settings.left_out) {
    std::vector<bool> chosen;
    try {
      chosen = parts_left_out(scene, selector);
    } catch (const Error&) {
      // Another input has it.
      continue;
    }
    for (std::size_t part = 0; part < owners_.size(); ++part)
      owners_[part] = chosen[part] ? 0 : owners_[part];
  }
}

std::vector<PartMask> Boxes::masks_in(const FloatImage& parts) const {
  // With the pixel after each one's last run.
  std::map<std::uint32_t, std::pair<PartMask, std::int64_t>> found;
  const auto at = [&](int x, int y) {
    return static_cast<std::uint32_t>(parts.values[static_cast<std::size_t>(y) * parts.width + x]);
  };
  for (int x = 0; x < parts.width; ++x) {
    for (int top = 0, bottom = 0; top < parts.height; top = bottom) {
      const std::uint32_t part = at(x, top);
      while (bottom < parts.height && at(x, bottom) == part) ++bottom;
      if (part >= owners_.size() || owners_[part] == 0) continue;
      auto& [mask, end] = found.try_emplace(owners_[part], PartMask{part, x, top}, 0).first->second;
      mask.part = std::min(mask.part, part);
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
  for (auto& [owner, entry] : found) {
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

void Boxes::add(int frame, std::string file_name, glm::ivec2 size, std::vector<PartMask> masks) {
  frames_.push_back({frame, std::move(file_name), size, std::move(masks)});
}

std::string coco_text(std::span<const Boxes> scenes) {
  std::map<std::string, std::size_t> category_ids;
  std::vector<std::string> categories, images, annotations;
  std::int64_t image_id = 0;
  for (const Boxes& scene : scenes) {
    for (std::size_t part = 0; part < scene.owners_.size(); ++part) {
      const std::string& name = scene.names_[part];
      if (scene.owners_[part] != 0 && category_ids.try_emplace(name, categories.size() + 1).second)
        categories.push_back(
            fmt::format(R"({{"id": {}, "name": {}}})", category_ids.size(), json_string_literal(name)));
    }
    const std::int64_t first_id = image_id + 1;
    for (const Boxes::Frame& frame : scene.frames_) {
      image_id = first_id + frame.number;
      images.push_back(fmt::format(R"({{"id": {}, "file_name": {}, "width": {}, "height": {}, "frame": {}}})",
                                   image_id, json_string_literal(frame.file_name), frame.size.x, frame.size.y,
                                   frame.number));
      for (const PartMask& mask : frame.masks) {
        annotations.push_back(fmt::format(
            R"({{"id": {}, "image_id": {}, "category_id": {}, "part": {}, "iscrowd": 0, "area": {}, )"
            R"("bbox": [{}, {}, {}, {}], "segmentation": {{"size": [{}, {}], "counts": [{}]}}}})",
            annotations.size() + 1, image_id, category_ids.at(scene.names_[mask.part]), mask.part, mask.area,
            mask.left, mask.top, mask.right - mask.left, mask.bottom - mask.top, frame.size.y, frame.size.x,
            fmt::join(mask.runs, ",")));
      }
    }
  }
  return fmt::format(
      "{{\"info\": {{}}, \"licenses\": [],\n \"categories\": [\n  {}],\n \"images\": [\n  {}],\n "
      "\"annotations\": [\n  {}]}}\n",
      fmt::join(categories, ",\n  "), fmt::join(images, ",\n  "), fmt::join(annotations, ",\n  "));
}

}  // namespace tessera
