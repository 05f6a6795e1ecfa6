#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "core/scene/read/materials.hpp"
#include "core/scene/scene_data.hpp"

namespace tessera {

/// One entry of an object's `parts`.
struct PartChange {
  std::string_view name;
  Node node;
  std::optional<Track<Vec3>> position, rotate, scale;
  std::optional<Track<double>> visible, opacity;
  MaterialReader::Handle material = kNoIndex;
};

std::vector<PartChange> read_part_changes(const Node& parts, MaterialReader& materials);

/// Once the content's model has loaded: finds the names in it, and sets the content's `styles`.
void style_parts(std::span<const PartChange> changes, MaterialReader& materials, Content& content);

/// One entry of a model's `materials`.
struct MaterialChange {
  std::string_view name;
  Node node;
  MaterialReader::Patch patch;
};

/// For each of the model's meshes, the changes that are meant for its material, from the weakest to the
/// strongest.
std::vector<std::vector<const MaterialChange*>> match_material_changes(
    std::span<const MaterialChange> changes, const Model& model);

}  // namespace tessera
