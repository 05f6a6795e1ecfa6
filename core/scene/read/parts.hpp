#pragma once

#include "core/scene/read/materials.hpp"

namespace tessera {

/// One entry of an object's `parts`.
struct PartChange {
  std::string_view name;
  Node node;
  std::optional<Track<double>> visible;
  MaterialReader::Handle material = kNoIndex;
};

std::vector<PartChange> read_part_changes(const Node& parts, MaterialReader& materials);

/// Once the content's model has loaded: finds the names in it, and sets the content's `styles`.
void style_parts(std::span<const PartChange> changes, MaterialReader& materials, Content& content);

}  // namespace tessera
