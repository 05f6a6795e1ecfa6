#pragma once

#include <map>
#include <memory>
#include <tuple>
#include <vector>

#include "core/scene/read/library.hpp"
#include "core/scene/read/parts.hpp"

namespace tessera {

/// Reads what objects say of the models in their files, most of which has to wait until those have loaded.
class ModelUses {
 public:
  ModelUses(SceneData& scene, Library& library, MaterialReader& materials)
      : scene_(scene), library_(library), materials_(materials) {}

  /// Asks for the object's model. `index` is the one that `content` will have.
  void read(const Fields& object, std::uint32_t index, const std::string& scalar, Content& content);

  /// Once the library has loaded: finds the clips, variants, parts and materials that are named.
  void check();
  void count_lights();

  /// Once the content has its parts: gives them the file's materials, with the object's changes.
  void assign_materials(std::uint32_t index);

 private:
  struct Use {
    Node clip, variant, unit, color_map;
    std::string scalar;
    bool has_styles = false;
    std::vector<PartChange> parts;
    std::vector<MaterialChange> materials;
    /// For each of the model's meshes. Empty if there are none.
    std::vector<std::vector<const MaterialChange*>> materials_by_mesh;
  };

  void check(Use& use, Content& content);
  std::shared_ptr<const Model> edited(const std::shared_ptr<const Model>& model, bool splits,
                                      bool draws_lines);

  SceneData& scene_;
  Library& library_;
  MaterialReader& materials_;
  /// By content.
  std::map<std::uint32_t, Use> uses_;
  std::map<std::tuple<std::shared_ptr<const Model>, bool, bool>, std::shared_ptr<const Model>> edited_;
  /// The first `"lights": true`.
  Node asks_for_lights_;
  /// The first of each model's materials, which follow one another.
  std::map<const Model*, MaterialReader::Handle> first_materials_;
};

}  // namespace tessera
