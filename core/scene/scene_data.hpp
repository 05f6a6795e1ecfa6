#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "core/json/document.hpp"
#include "core/json/writer.hpp"
#include "core/math/numbering.hpp"
#include "core/mesh/tangents.hpp"
#include "core/model/model.hpp"
#include "core/scene/evaluate/color_map.hpp"
#include "core/scene/evaluate/geometry.hpp"
#include "core/scene/evaluate/last_cut.hpp"
#include "core/scene/evaluate/track.hpp"
#include "core/scene/read/sequence.hpp"
#include "core/scene/scene.hpp"
#include "core/world/selection.hpp"

namespace tessera {

/// In pixels of the layout, from its top left corner.
struct IntrinsicsTracks {
  Track<double> fx, fy;
  /// By default the middle.
  std::optional<Track<double>> cx, cy;
  /// Of the picture, if frames differ in it.
  std::optional<Track<Vec2>> size;
};

/// Which keys are there decides how the camera is placed. Automatic framing fills in those that it chooses.
struct CameraTracks {
  std::optional<Track<Vec3>> position, look_at, up, rotate;
  std::optional<Track<double>> yaw, pitch, distance;
  /// Camera to world, row by row.
  std::optional<Track<std::vector<double>>> matrix;
  bool has_opencv_axes = false;
  std::optional<IntrinsicsTracks> intrinsics;
  bool orthographic = false;
  std::optional<Track<double>> fov, height, near, far;
  Track<Vec2> shift{Vec2(0)};
  Track<double> shutter, aperture;
  std::optional<Track<double>> focus;
  /// For automatic framing.
  std::optional<double> fill, baseline;
  /// If it looks through a model's camera: the object, and the index of the camera in its model.
  std::uint32_t model_object = kNoIndex;
  std::size_t model_camera = 0;
  /// The picture's width over its height.
  double picture_aspect = 1;
  /// The size that `intrinsics` are given for.
  Vec2 layout{1};
  /// Whether automatic framing chose its place or height.
  bool is_framed = false;
  /// What it found: how far the picture is moved to meet `baseline`, and the largest side of all that it
  /// holds.
  double baseline_shift = 0;
  double subject_size = 0;
  /// For messages.
  std::string place;

  bool has_target() const { return !rotate && !matrix && model_object == kNoIndex; }
};

/// A value's fixed part, with one change for each key that depends on the frame.
template <class T>
struct Changing {
  T fixed;
  std::vector<std::function<void(T&, double frame)>> changes;

  T at(double frame) const {
    T value = fixed;
    for (const auto& change : changes) change(value, frame);
    return value;
  }
};

struct LightTracks : Changing<Light> {
  /// For messages.
  std::string place;
};

struct MaterialTracks : Changing<Material> {
  /// The frames that its longest image sequence lasts.
  int sequence_length = 0;
  /// Empty if it has none.
  std::string name;
  /// If so it counts as anisotropic at every frame, so that its tangents never change.
  bool animates_anisotropy = false;
  /// Made from another for the caps of a section.
  bool is_cap = false;
};

/// A mesh within an object.
struct Part {
  std::shared_ptr<const Mesh> mesh;
  Mat4 to_object{1};
  /// Indexes the scene's `materials`. The object's own material comes first.
  std::uint32_t material = kNoIndex;
  std::uint32_t label = 0;
  HiddenFrom hidden_from{};
};

struct Placement {
  Mat4 to_parent{1};
  bool visible = true;
  float opacity = 1;
};

struct PlacementTracks {
  Track<Vec3> position, rotate, scale, pivot;
  Track<double> visible, opacity;

  bool animated() const;
  Placement at(double frame) const;
};

/// What `parts` says of one part of a model.
struct PartStyle {
  /// Its own, and then those of the nodes around it. Each is in the model's space.
  std::vector<std::shared_ptr<const PlacementTracks>> placements;
  /// It comes before the object's material.
  std::uint32_t material = kNoIndex;
  /// From the model's centre to its own.
  Vec3 offset{0};
};

/// Tells a part's material from one file of a sequence to the next.
inline std::string material_key(const Model& model, const ModelPart& part) {
  return part.material               ? "named " + model.materials[*part.material].name
         : part.mesh->colors.empty() ? ""
                                     : "coloured";
}

struct CylinderTracks {
  Track<Vec3> axis;
  Track<double> yaw, angle;
  /// By default they follow from the object's shape.
  std::optional<Track<double>> top, bottom;
  std::optional<Track<Vec3>> centre;
};

/// A material that is laid on an object's faces.
struct Decal {
  std::variant<TextureFrameTracks, CylinderTracks> place;
  bool is_animated = false;
  std::uint32_t material = kNoIndex;
  /// For messages.
  const JsonValue* source = nullptr;
};

/// What an object draws, apart from its placement. Objects that state the same share one.
struct Content {
  ObjectType type = ObjectType::kMesh;
  /// Dropped after loading unless it is animated. With a model, only its texture frame counts.
  std::shared_ptr<const Geometry> geometry;
  std::shared_ptr<const Model> model;
  std::optional<std::size_t> clip;
  /// If so, `model` is the first of them that has something to draw. It decides the materials and the parts'
  /// names.
  std::shared_ptr<const Sequence<Model>> sequence;
  /// For a sequence: by `material_key`.
  std::map<std::string, std::uint32_t> materials_by_name;
  std::shared_ptr<ColorMap> color_map;
  Arrow arrow = Arrow::kNone;
  bool uses_lights = false;
  /// By label. Empty without `parts` or `explode`.
  std::vector<PartStyle> styles;
  Track<double> explode;
  bool has_moving_parts = false;
  bool draws_lines = true;
  /// At frame 0.
  float crease = kDefaultCrease;
  std::vector<Part> parts;
  std::vector<Decal> decals;
  /// The decals on each of `parts` that they land on.
  std::vector<Part> decal_parts;
  std::vector<ModelCamera> cameras;
  /// Empty unless it `uses_lights`.
  std::vector<Light> lights;

  bool has_moving_decals() const { return std::ranges::any_of(decals, &Decal::is_animated); }
  bool animated() const { return geometry != nullptr || clip.has_value() || sequence != nullptr; }
};

struct SectionTracks {
  Track<Vec3> point, normal;
  /// If it states a colour for its caps.
  std::optional<Track<Color>> color;
  /// For messages, and to tell the sections of different objects from those of one's copies.
  const JsonValue* source = nullptr;
  std::shared_ptr<LastCut> last = std::make_shared<LastCut>();

  bool moves() const { return point.animated() || normal.animated(); }
};

/// What is done to an object before it is placed, in this order.
struct Shaping {
  std::optional<SectionTracks> section;
  std::optional<Unit> unit;
  std::optional<Track<double>> fit;
  /// What `fit` goes by: over the whole animation, in the object's own lengths. `settle_fits` fills it in.
  Box bounds;
};

/// What a text on the screen follows.
struct Anchor {
  /// In the object's group.
  Track<Vec3> point;
  /// If it follows parts instead. `settle_figures` finds them.
  const JsonValue* name = nullptr;
  Selection parts;
  bool has_leader = false;
};

/// An entry of `objects`, or of a group's `children`.
struct SceneObject {
  const JsonValue* source = nullptr;
  std::uint32_t parent = kNoIndex;
  /// Its place in its own list, and the number of groups around it.
  std::uint32_t index = 0;
  std::uint32_t depth = 0;
  std::uint32_t id = 0;
  /// A group has no content.
  std::uint32_t content = kNoIndex;
  std::uint32_t material = kNoIndex;
  Layer layer = Layer::kWorld;
  /// At frame 0. The tracks are kept only if they are animated.
  Placement placement;
  std::unique_ptr<const PlacementTracks> tracks;
  /// Null for most.
  std::unique_ptr<Shaping> shaping;
  std::unique_ptr<Anchor> anchor;
  /// Whether its place is drawn afresh at each frame, so that its points have no successors.
  bool jumps = false;
  /// Whether it stands for a `choice` of files, with a child for each.
  bool chooses_file = false;
  /// With what its groups hide from.
  HiddenFrom hidden_from{};
  /// Of a copy: its number, and the step that is applied that many times. Copies are listed in order.
  std::uint32_t copy = 0;
  std::shared_ptr<const PlacementTracks> step;
  /// The frames by which its keys come later, and those of its step.
  double delay = 0;
  double step_delay = 0;
  /// The number of its first part.
  std::uint32_t first_part = 0;
};

struct GroundTracks {
  /// `settle_ground` fills it in if the scene does not.
  std::optional<Track<double>> height;
  Track<double> shadow, visible, reflection, roughness;
  std::optional<Track<double>> reach;
};

/// An object that has no content, and is drawn on the screen.
struct Figure {
  ObjectType type = ObjectType::kAxes;
  std::uint32_t object = 0;
  /// Of the other objects, along its axes and over the whole animation. `settle_figures` fills it in.
  Box bounds;
  /// Of a colour bar.
  std::shared_ptr<const ColorMap> color_map;
};

/// All that a loaded scene holds.
struct SceneData {
  JsonDocument document;
  /// The absolute path that each name of a file came to mean.
  FileNames paths;
  std::vector<std::filesystem::path> files;

  ImageSettings image;
  /// Whether `meter_light` is to set them.
  bool meters_exposure = false;
  bool meters_white = false;
  /// Takes the pixels in which screen quads are given to those of the picture.
  Vec2 screen_scale{1};
  int frames = 1;
  double fps = 30;
  std::optional<std::filesystem::path> audio;
  /// Whether it has a `random` or a `choice`.
  bool is_random = false;
  bool has_arrows = false;
  /// As in `LoadOptions`. Its own meshes are then not built.
  bool is_outline = false;
  /// Of the frames of `--cameras`.
  std::vector<std::string> camera_names;
  /// For figures.
  std::shared_ptr<const TypeCase> lettering;
  GoldenSettings golden;

  CameraTracks camera;
  /// None stands for the studio rig, unless models bring lights.
  std::optional<std::vector<LightTracks>> lights;
  /// Only those that some object uses.
  std::vector<MaterialTracks> materials;
  /// The names of the others.
  std::vector<std::string> unused_materials;
  std::vector<Content> contents;
  /// Each group comes just before its children.
  std::vector<SceneObject> objects;
  /// It is not among `objects`.
  std::optional<GroundTracks> ground;
  /// By rising object.
  std::vector<Figure> figures;
  /// Through all the objects.
  std::optional<SectionTracks> section;
  /// By the source of a section's colour, or null, and the material that is cut.
  std::map<std::pair<const JsonValue*, std::uint32_t>, std::uint32_t> cap_materials;
  /// With every object visible.
  std::size_t instance_count = 0;
  std::size_t model_light_count = 0;
  /// The least and the most that any object has.
  std::pair<double, double> delays{0, 0};
  /// Filled as frames need it.
  std::unique_ptr<TangentCache> tangents = std::make_unique<TangentCache>();
  std::unique_ptr<SolidCache> solids = std::make_unique<SolidCache>();

  std::string place_of(std::uint32_t object) const;
  std::string name_of(std::uint32_t object) const;
  /// The object after its last descendant.
  std::uint32_t end_of(std::uint32_t object) const;
  /// That of the world, if all objects are models that agree on one and are not scaled.
  std::optional<Unit> unit() const;
};

/// As `Scene::select`.
Selection select_in(const SceneData& scene, std::string_view text, const std::string& place);

}  // namespace tessera
