#pragma once

#include <map>
#include <string>
#include <unordered_map>
#include <vector>

#include "core/scene/read/library.hpp"
#include "core/scene/read/materials.hpp"
#include "core/scene/read/parts.hpp"
#include "core/scene/scene_data.hpp"

namespace tessera {

/// Fills a scene's `objects` and `contents`, in three steps.
class ObjectReader {
 public:
  ObjectReader(SceneData& scene, Library& library, MaterialReader& materials)
      : scene_(scene), library_(library), materials_(materials) {}

  void read(const Node& objects);

  /// Once the library has loaded: finds the clips, variants and lights, and holds the scene against the
  /// limits.
  void check(const Node& objects);

  /// Once there is known to be no fault: builds the meshes and gives models' parts their materials.
  void build();

 private:
  /// What an object gets from the groups around it.
  struct Inherited {
    MaterialReader::Handle material = kNoIndex;
    /// Of the object that states the material.
    double delay = 0;
    bool is_copied = false;
  };

  void read_list(const Node& list, std::uint32_t parent, const Inherited& inherited);
  /// `faults` is their count from before this object.
  void read_copies(const Fields& fields, const SceneObject& first, Inherited inherited, std::size_t faults);
  void read_object(const Fields& fields, SceneObject object, Inherited inherited);
  void read_ground(const Fields& fields, const SceneObject& object);
  std::uint32_t read_content(const Fields& fields, ObjectType type, bool on_screen,
                             MaterialReader::Handle material);
  void check_variants() const;
  void count_model_lights();
  void warn_of_missing_uvs(Faults& faults) const;
  void assign_model_materials(Content& content);

  SceneData& scene_;
  Library& library_;
  MaterialReader& materials_;
  /// By fingerprint. Only ever looked up, so its order decides nothing.
  std::unordered_map<std::string, std::uint32_t> shared_contents_;
  std::unordered_map<const JsonValue*, std::uint32_t> copied_contents_;
  std::vector<std::pair<std::uint32_t, MaterialReader::Handle>> shaped_by_material_;
  std::int64_t text_triangles_ = 0;
  std::vector<std::pair<std::uint32_t, std::vector<PartChange>>> part_changes_;
  std::string fingerprint_;
  std::vector<std::pair<std::uint32_t, Node>> clips_, variants_;
  /// The first `"lights": true`.
  Node asks_for_lights_;
  Node ground_;
  /// The first of each model's materials, which follow one another.
  std::map<const Model*, MaterialReader::Handle> model_materials_;
};

}  // namespace tessera
