#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/base/chunks.hpp"
#include "core/base/limits.hpp"
#include "core/base/system/path_text.hpp"
#include "core/base/text.hpp"
#include "core/math/elementary.hpp"
#include "core/math/transform.hpp"
#include "core/model/fbx/geometry.hpp"
#include "core/model/fbx/materials.hpp"
#include "core/model/fbx/rig.hpp"
#include "core/model/readers.hpp"

namespace tessera {
namespace fbx {
namespace {

ModelCamera camera_of(const Object& node, const Object& lens) {
  ModelCamera camera{
      .name = node.name, .node_name = node.name, .orthographic = lens.number("CameraProjectionType", 0) == 1};
  // The film is in inches, and the focal length in millimetres.
  const double fov =
      2 * exact::atan2_degrees(lens.number("FilmHeight", 0.612) * 12.7, lens.number("FocalLength", 35));
  if (fov > 0 && fov < 180) camera.fov = fov;
  const double aspect = lens.number("FilmAspectRatio", 0);
  if (aspect > 1e-3 && aspect < 1e3) camera.aspect = aspect;
  camera.height = std::clamp(lens.number("OrthoZoom", 2) / std::max(camera.aspect, 1.0), 1e-9, 1e30);
  return camera;
}

class Reader {
 public:
  Reader(const Document& document, Crease crease)
      : document_(document), crease_(crease), materials_(document) {}

  Model read() && {
    rig_->file_name = path_text(document_.path());
    add_nodes();
    for (const Object& object : document_.objects) {
      if (object.is("Deformer") && object.kind == "BlendShapeChannel") {
        numbers_[&object] = rig_->resting_numbers.size();
        rig_->resting_numbers.push_back(
            object.number("DeformPercent", object["DeformPercent"].value().number));
      }
      if (object.is("Constraint")) document_.warn("constraints are not applied; bake them into the clip");
    }
    for (const Object& object : document_.objects) {
      if (object.is("AnimationStack")) add_take(object);
    }
    const std::vector<bool> shows = nodes_that_ever_show();
    for (std::size_t node = 1; node < sources_.size(); ++node) add_contents(node, shows[node]);
    make_rigid_meshes();
    model_.rest = rig_->rest_pose();
    if (!model_.clips.empty()) model_.animator = rig_;
    read_settings();
    return std::move(model_);
  }

 private:
  /// A geometry's faces by the numbers of their materials.
  struct Pieces {
    std::shared_ptr<Rig::Deformers> deformers = std::make_shared<Rig::Deformers>();
    std::map<std::size_t, std::shared_ptr<Primitive>> primitives;
  };

  /// Depth first. A node that has several parents is placed by the first.
  void add_nodes() {
    std::vector<std::pair<const Object*, std::size_t>> waiting{{&document_.scene, 0}};
    while (!waiting.empty()) {
      const auto [source, parent] = waiting.back();
      waiting.pop_back();
      const std::size_t index = sources_.size();
      if (!nodes_.emplace(source, index).second) {
        document_.warn(
            fmt::format("{} has several parents, and is drawn only once", in_quotes(source->name)));
        continue;
      }
      check_model_count(document_.path(), index, limits::kInstances, "nodes");
      sources_.push_back(source);
      numbers_[source] = rig_->resting_numbers.size();
      add_resting_numbers(*source, rig_->resting_numbers);
      // Hidden skeletons move meshes that show.
      rig_->nodes.emplace_back(*source, parent).hides_children =
          !document_.is_from_blender && source->kind != "LimbNode";
      model_.names.push_back(index == 0 ? PartName{"RootNode"} : PartName{unique_name(source->name), parent});
      // Of its levels of detail, only the first shows.
      if (sources_[parent]->kind == "LodGroup" && index > parent + 1)
        rig_->resting_numbers[index * Node::kNumbers + Node::kVisibility] = 0;
      const std::ptrdiff_t first = std::ssize(waiting);
      for (const auto& [input, property] : source->inputs) {
        // A camera's target is connected to a property.
        if (input->is("Model") && property.empty()) waiting.emplace_back(input, index);
      }
      std::reverse(waiting.begin() + first, waiting.end());
    }
  }

  /// Namesakes are numbered as assimp does it, so that scenes can tell them apart.
  std::string unique_name(const std::string& name) {
    const int earlier = namesakes_[name]++;
    return earlier == 0 || name.empty() ? name
           : earlier == 1               ? name + "_node"
                                        : fmt::format("{}_node_{}", name, earlier - 2);
  }

  /// Where the first number of a property is, if clips can change it.
  std::optional<std::size_t> number_for(const Link& owner) const {
    const auto first = numbers_.find(owner.object);
    if (first == numbers_.end()) return {};
    if (owner.property == "DeformPercent" && owner.object->is("Deformer")) return first->second;
    const auto found = std::ranges::find(Node::kAnimated, owner.property);
    if (found == Node::kAnimated.end() || !owner.object->is("Model")) return {};
    return first->second + 3 * (found - Node::kAnimated.begin());
  }

  void add_curves(const Object& group, Rig::Take& take) const {
    for (const Link& owner : group.owners) {
      const std::optional<std::size_t> first = number_for(owner);
      if (!first &&
          (owner.object->is("Material") || owner.object->is("Texture") || owner.property == "FocalLength") &&
          group.first("AnimationCurve") != nullptr)
        document_.warn(fmt::format("the animation of {} is not played", in_quotes(owner.property)));
      for (const auto& [input, property] : group.inputs) {
        if (!first || !input->is("AnimationCurve")) continue;
        Curve curve(document_, *input);
        const bool is_vector = owner.property.starts_with("Lcl");
        const std::size_t axis = !is_vector ? 0 : property == "d|Y" ? 1 : property == "d|Z" ? 2 : 0;
        if (!curve.empty()) take.curves.emplace_back(*first + axis, std::move(curve));
      }
    }
  }

  void add_take(const Object& stack) {
    Rig::Take take;
    for (const Object* layer : stack.all("AnimationLayer")) {
      if (!take.curves.empty() && layer->first("AnimationCurveNode") != nullptr) {
        document_.warn(fmt::format("only the first layer of the clip {} is played; bake its layers",
                                   in_quotes(stack.name)));
        break;
      }
      for (const Object* group : layer->all("AnimationCurveNode")) add_curves(*group, take);
    }
    if (take.curves.empty()) return;
    take.start = stack.number("LocalStart", 0) / kTicksPerSecond;
    double end = stack.number("LocalStop", 0) / kTicksPerSecond;
    if (end <= take.start) {
      take.start = end = take.curves[0].second.start();
      for (const auto& [number, curve] : take.curves) {
        take.start = std::min(take.start, curve.start());
        end = std::max(end, curve.end());
      }
    }
    model_.clips.push_back({stack.name, end - take.start});
    rig_->takes.push_back(std::move(take));
  }

  std::vector<bool> nodes_that_ever_show() const {
    std::vector<double> numbers = rig_->resting_numbers;
    for (const Rig::Take& take : rig_->takes) {
      for (const auto& [number, curve] : take.curves) {
        if (number % Node::kNumbers == Node::kVisibility) numbers[number] = 1;
      }
    }
    std::vector<bool> shows;
    for (const PlacedNode& node : place_nodes(rig_->nodes, numbers)) shows.push_back(node.is_visible);
    return shows;
  }

  void add_joints(const Object& skin, Rig::Deformers& deformers, DeformerObjects& objects) const {
    if (skin["SkinningType"].value().bytes == "DualQuaternion")
      document_.warn("a skin of dual quaternions is blended linearly");
    for (const Object* cluster : skin.all("Deformer", "Cluster")) {
      const auto joint = nodes_.find(cluster->first("Model"));
      const std::vector<double> matrix = document_.finite_numbers((*cluster)["Transform"]);
      if (joint == nodes_.end() || matrix.size() != 16 || !(*cluster)["Indexes"]) continue;
      const auto column = [&](std::size_t i) {
        return Vec3(matrix[4 * i], matrix[4 * i + 1], matrix[4 * i + 2]);
      };
      deformers.joints.push_back(
          {joint->second, affine_transform({column(0), column(1), column(2)}, column(3))});
      objects.clusters.push_back(cluster);
    }
  }

  void add_channels(const Object& blend, Rig::Deformers& deformers, DeformerObjects& objects) const {
    for (const Object* channel : blend.all("Deformer", "BlendShapeChannel")) {
      const std::vector<const Object*> shapes = channel->all("Geometry", "Shape");
      if (shapes.empty()) continue;
      std::vector<double> stops = document_.finite_numbers((*channel)["FullWeights"]);
      // Blender writes the weights of a vertex group there instead.
      std::vector<double> percentages;
      if (stops.size() != shapes.size() || document_.is_from_blender)
        percentages = std::exchange(stops, std::vector(shapes.size(), 100.0));
      document_.allowance.spend(shapes.size(), sizeof(MorphTarget) + sizeof(double) * percentages.size());
      deformers.channels.push_back({numbers_.at(channel), std::move(stops)});
      for (const Object* shape : shapes) objects.shapes.emplace_back(shape, percentages);
    }
  }

  const Pieces& pieces_of(const Object& geometry, const std::vector<const Object*>& materials) {
    const auto [entry, is_new] = geometries_.try_emplace(&geometry);
    Pieces& pieces = entry->second;
    if (!is_new) return pieces;
    DeformerObjects objects;
    if (const Object* skin = geometry.first("Deformer", "Skin"))
      add_joints(*skin, *pieces.deformers, objects);
    for (const Object* blend : geometry.all("Deformer", "BlendShape"))
      add_channels(*blend, *pieces.deformers, objects);
    if (geometry.first("Deformer", "VertexCacheDeformer") != nullptr)
      document_.warn("a vertex cache is not played");
    std::string_view uv_set;
    for (const Object* material : materials) uv_set = uv_set.empty() ? uv_set_of(*material) : uv_set;
    for (auto& [slot, primitive] : read_geometry(document_, geometry, objects, uv_set)) {
      primitive.crease = crease_;
      pieces.primitives[slot] = std::make_shared<Primitive>(std::move(primitive));
    }
    return pieces;
  }

  std::size_t material_for(const Object* source, bool has_colors) {
    const auto [entry, is_new] = material_numbers_.try_emplace(source, model_.materials.size());
    if (is_new)
      model_.materials.push_back(source == nullptr
                                     ? NamedMaterial{"DefaultMaterial", plain_model_material(has_colors)}
                                     : NamedMaterial{source->name, materials_.read(*source)});
    return entry->second;
  }

  void add_parts(std::size_t node, const Object& geometry) {
    const std::vector<const Object*> materials = sources_[node]->all("Material");
    const Pieces& pieces = pieces_of(geometry, materials);
    const bool deforms = !pieces.deformers->joints.empty() || !pieces.deformers->channels.empty();
    for (const auto& [slot, primitive] : pieces.primitives) {
      const RawMesh& raw = primitive->raw;
      const std::size_t material = material_for(
          materials.empty() ? nullptr : materials[slot < materials.size() ? slot : 0], !raw.colors.empty());
      if (model_.materials[material].material.textures[Slot::kNormal] && !raw.corners.empty())
        primitive->tangents_follow = UvSet::kFirst;
      if (deforms) document_.allowance.spend(raw.positions.size() + raw.corners.size() / 3, sizeof(Vertex));
      corners_ += raw.corners.size();
      check_model_count(document_.path(), corners_ / 3, limits::kInstancedPrimitives,
                        "triangles once its instances are multiplied out");
      check_model_count(document_.path(), rig_->parts.size() + 1, limits::kInstances, "parts");
      rig_->parts.push_back(
          {node,
           {.material = material, .label = static_cast<std::uint32_t>(model_.labels.size() - 1)},
           primitive,
           deforms ? pieces.deformers : nullptr});
    }
  }

  void add_contents(std::size_t node, bool shows) {
    const Object& source = *sources_[node];
    if (const Object* lens = source.first("NodeAttribute", "Camera")) {
      Rig::Camera& camera = rig_->cameras.emplace_back(
          Rig::Camera{node, {}, camera_of(source, *lens), document_.is_from_blender});
      for (const auto& [input, property] : source.inputs) {
        if (property == "LookAtProperty" && nodes_.contains(input)) camera.target = nodes_[input];
      }
    }
    const Object* geometry = source.first("Geometry");
    if (geometry == nullptr) return;
    if (geometry->kind != "Mesh" && geometry->kind != "Line")
      return document_.warn(fmt::format("geometry of the kind {} is not drawn", in_quotes(geometry->kind)));
    // A hidden part keeps its name and its number.
    model_.labels.push_back(node);
    if (shows) add_parts(node, *geometry);
  }

  /// Each once, however many nodes show it.
  void make_rigid_meshes() {
    std::map<const Primitive*, std::shared_ptr<const Mesh>> meshes;
    std::vector<const Primitive*> rigid;
    for (const Rig::Part& part : rig_->parts) {
      if (!part.deformers && meshes.try_emplace(part.primitive.get()).second)
        rigid.push_back(part.primitive.get());
    }
    run_jobs(rigid.size(), [&](std::size_t i) {
      meshes.at(rigid[i]) = std::make_shared<const Mesh>(mesh_of(*rigid[i], rigid[i]->raw));
    });
    for (Rig::Part& part : rig_->parts) {
      if (!part.deformers) part.placed.mesh = meshes[std::exchange(part.primitive, nullptr).get()];
    }
  }

  void read_settings() {
    const Object& settings = document_.settings;
    model_.is_z_up = settings.number("UpAxis", 1) == 2;
    if (settings.number("UpAxis", 1) == 0 || settings.number("UpAxisSign", 1) < 0)
      document_.warn("its up axis is neither +Y nor +Z, so it has to be turned by hand");
    // The factor is in centimetres.
    for (const auto& word : kUnitWords) {
      if (std::abs(10 * settings.number("UnitScaleFactor", 1) / millimetres_in(word.value) - 1) < 1e-4)
        model_.unit = word.value;
    }
  }

  const Document& document_;
  Crease crease_;
  MaterialReader materials_;
  std::shared_ptr<Rig> rig_ = std::make_shared<Rig>();
  Model model_;
  /// For each node.
  std::vector<const Object*> sources_;
  std::map<const Object*, std::size_t> nodes_, material_numbers_;
  /// Where the numbers of a node or a blend channel start.
  std::map<const Object*, std::size_t> numbers_;
  std::map<const Object*, Pieces> geometries_;
  std::map<std::string, int> namesakes_;
  std::uint64_t corners_ = 0;
};

}  // namespace
}  // namespace fbx

Model read_fbx(const std::filesystem::path& path, Assets& assets, const ModelOptions& options) {
  const fbx::Document document(path, assets);
  return fbx::Reader(document, options.crease).read();
}

}  // namespace tessera
