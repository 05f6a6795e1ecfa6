#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "core/base/assets.hpp"
#include "core/mesh/mesh_builder.hpp"
#include "core/model/unit.hpp"
#include "core/world/light.hpp"
#include "core/world/material.hpp"

namespace tessera {

/// One mesh of a model, in its place.
struct ModelPart {
  std::shared_ptr<const Mesh> mesh;
  Mat4 to_model{1};
  /// Indexes the model's `materials`. None if the file gives the part no material.
  std::optional<std::size_t> material;
  /// Indexes the model's `labels`, once the mesh's own are added.
  std::uint32_t label = 0;
};

/// A camera that a model file holds. Unturned, it looks down -Z.
struct ModelCamera {
  std::string name;
  /// Of the node that places it. None if no node of the scene does, and then it cannot be looked through.
  std::optional<std::string> node_name;
  Mat4 to_model{1};
  bool orthographic = false;
  double fov = 40;    ///< Vertical, in degrees.
  double height = 2;  ///< If orthographic.
  double near = 0;
  std::optional<double> far;
  /// Width over height, or 0 if the file leaves it to the picture.
  double aspect = 0;
};

struct Pose {
  std::vector<ModelPart> parts;
  /// The file's cameras by their indices, then one for each further node that shares one.
  std::vector<ModelCamera> cameras;
  /// In the model's space. A direction may have any length, even none.
  std::vector<Light> lights;
};

struct NamedMaterial {
  std::string name;
  Material material;
};

/// For a part that its file gives no material: light grey, or white so that vertex colours stay true.
inline Material plain_model_material(bool has_vertex_colors) {
  return has_vertex_colors ? Material() : Material{.color = color_from_srgb({0.8, 0.8, 0.8, 1})};
}

struct Clip {
  std::string name;
  double seconds = 0;
};

/// Plays a model's clips. Any thread may use it.
class Animator {
 public:
  virtual ~Animator() = default;
  /// Has the rest pose's parts, cameras and lights, in the same order. Past the clip's end the last pose
  /// holds. What changes in steps is taken at `step_seconds`, so that an open shutter sees no jump.
  virtual Pose pose_within_frame(std::size_t clip, double seconds, double step_seconds) const = 0;
};

/// A node, group or solid.
struct PartName {
  std::string name;
  /// The one that it lies in.
  std::optional<std::size_t> parent{};
};

/// The content of a model file.
struct Model {
  Pose rest;
  std::vector<NamedMaterial> materials;
  std::vector<Clip> clips;
  /// The names of its other sets of materials.
  std::vector<std::string> variants;
  /// Null if there are no clips.
  std::shared_ptr<const Animator> animator;
  std::vector<PartName> names;
  /// The parts that the user sees, each as an index of `names`. There is at least one.
  std::vector<std::size_t> labels;
  /// Of its lengths, if the file or its format states one.
  std::optional<Unit> unit;
  bool is_z_up = false;
  /// Of exact surfaces: the library and version that made their meshes, and how far those may stray.
  std::string mesher;
  double tolerance = 0;
  /// The values that its vertices or faces have beside the usual ones.
  std::vector<std::string> scalars;

  bool is_empty() const;

  /// Returns the new label.
  std::uint32_t add_label(PartName name) {
    labels.push_back(names.size());
    names.push_back(std::move(name));
    return static_cast<std::uint32_t>(labels.size() - 1);
  }
};

/// Stands for a scalar that is NaN or infinite.
inline constexpr float kNoScalar = -1e30F;

/// Whether a scalar has this name, in any letter case, and with or without the "_" that glTF asks for.
bool is_scalar_named(std::string_view scalar, std::string_view name);

/// The choices that are made while a model is read.
struct ModelOptions {
  Crease crease;
  /// One that the model lacks leaves it its usual materials.
  std::optional<std::string> variant;
  /// For exact surfaces, in millimetres.
  std::optional<double> tolerance;
  /// One of the model's `scalars`, to be read into the u of each vertex.
  std::string scalar{};
  /// As a file of a sequence may.
  bool may_be_empty = false;
  /// Of a slicer's project, from 1. With 0 it is the first that holds anything.
  int plate = 0;

  bool operator<(const ModelOptions& other) const {
    return std::tie(crease, variant, tolerance, scalar, may_be_empty, plate) <
           std::tie(other.crease, other.variant, other.tolerance, other.scalar, other.may_be_empty,
                    other.plate);
  }
};

struct ModelFormat {
  std::string_view extension;
  Model (*read)(const std::filesystem::path& path, Assets& assets, const ModelOptions& options);
  /// Which axis its files usually have up.
  bool is_z_up = false;
  /// Whether missing normals are smoothed, or else are flat.
  bool has_crease = true;
  bool has_lights_and_variants = false;
  /// Whether a folder stands for its files only with `--include`.
  bool is_on_request = false;
  std::optional<Unit> unit{};
  /// Whether it holds exact surfaces, which have to be meshed.
  bool is_cad = false;
  /// Whether each file states its unit.
  bool has_own_unit = false;
};

/// By the extension, in any letter case. Null if it is no model's.
const ModelFormat* model_format_of(const std::filesystem::path& path);
inline bool is_model_file(const std::filesystem::path& path) { return model_format_of(path) != nullptr; }

/// For messages: ".obj, .gltf, ...".
std::string model_extensions();

/// Throws an `Error` if the file is faulty or holds nothing to draw.
Model read_model(const std::filesystem::path& path, Assets& assets, const ModelOptions& options = {});

/// With each mesh that holds several parts cut into one for each.
Model with_parts_split(Model model);

/// With the lines and points taken out of those meshes that also have faces.
Model with_only_faces(Model model);

}  // namespace tessera
