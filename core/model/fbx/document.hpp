#pragma once

#include <map>
#include <optional>

#include "core/base/assets.hpp"
#include "core/base/system/path_text.hpp"
#include "core/math/vec.hpp"
#include "core/model/fbx/tree.hpp"

namespace tessera::fbx {

struct Object;
using Properties = std::map<std::string_view, const Record*>;

struct Link {
  const Object* object = nullptr;
  /// The owner's property that it drives, if any.
  std::string_view property;
};

/// A node, geometry, material, curve or the like.
struct Object {
  const Record* record = nullptr;
  Properties properties{};
  /// Those that all of its class have unless they say otherwise.
  const Properties* defaults = nullptr;
  std::string name{};
  /// Such as "Mesh" or "Cluster".
  std::string_view kind{};
  /// What is connected to it, and what it is connected to, in the file's order.
  std::vector<Link> inputs{}, owners{};

  bool is(std::string_view type) const { return record->name == type; }
  const Record& operator[](std::string_view child) const { return (*record)[child]; }

  /// Its values start at the fifth.
  const Record& property(std::string_view key) const;
  /// These are finite, and within what a mesh holds.
  double number(std::string_view key, double otherwise) const;
  Vec3 vector(std::string_view key, Vec3 otherwise) const;

  /// The inputs with a record of that name, and of `wanted_kind` if it is given.
  std::vector<const Object*> all(std::string_view type, std::string_view wanted_kind = {}) const;
  const Object* first(std::string_view type, std::string_view wanted_kind = {}) const;
};

/// The objects of an FBX file, connected.
class Document : public Tree {
 public:
  Document(const std::filesystem::path& path, Assets& file_assets);

  Assets& assets;
  /// In the file's order.
  std::vector<Object> objects;
  /// Its inputs are the topmost nodes.
  Object scene;
  Object settings;
  /// Blender gives some properties meanings of its own.
  bool is_from_blender = false;

  void warn(const std::string& cause) const { assets.warnings().add(path_text(path()), cause); }

  /// As `numbers`, but one that is NaN or beyond what a mesh holds is an `Error`.
  std::vector<double> finite_numbers(const Record& record) const;

  /// `number` as an index into a list of `count`, or else an `Error`.
  std::uint32_t index(const Record& record, double number, std::size_t count) const;

 private:
  /// By the name of a class.
  std::map<std::string_view, Properties> templates_;
};

}  // namespace tessera::fbx
