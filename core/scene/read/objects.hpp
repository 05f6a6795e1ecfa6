#pragma once

#include <map>
#include <string>
#include <unordered_map>
#include <vector>

#include "core/scene/read/library.hpp"
#include "core/scene/read/materials.hpp"
#include "core/scene/read/model_uses.hpp"
#include "core/scene/scene_data.hpp"

namespace tessera {

/// Fills a scene's `objects` and `contents`, in three steps.
class ObjectReader {
 public:
  ObjectReader(SceneData& scene, Library& library, MaterialReader& materials)
      : scene_(scene), library_(library), materials_(materials), models_(scene, library, materials) {}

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
  void read_choice_of_files(const Fields& fields, SceneObject object, const Inherited& inherited);
  std::uint32_t read_content(const Fields& fields, ObjectType type, bool on_screen,
                             MaterialReader::Handle material);
  void warn_of_missing_uvs(Faults& faults) const;

  SceneData& scene_;
  Library& library_;
  MaterialReader& materials_;
  ModelUses models_;
  /// By fingerprint. Only ever looked up, so its order decides nothing.
  std::unordered_map<std::string, std::uint32_t> shared_contents_;
  std::unordered_map<const JsonValue*, std::uint32_t> copied_contents_;
  std::vector<std::pair<std::uint32_t, MaterialReader::Handle>> shaped_by_material_;
  std::int64_t text_triangles_ = 0;
  std::string fingerprint_;
  Node ground_;
};

}  // namespace tessera
