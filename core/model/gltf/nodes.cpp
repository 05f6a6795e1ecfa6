#include "core/model/gltf/nodes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numbers>

#include "core/base/limits.hpp"
#include "core/base/system/path_text.hpp"
#include "core/model/gltf/accessor.hpp"
#include "core/model/gltf/lights.hpp"
#include "core/model/readers.hpp"

namespace tessera::gltf {
namespace {

/// The lengths of the lists were checked with the rest of the JSON.
NodeState resting_state(const File& file, const tinygltf::Node& node) {
  NodeState state;
  for (int i = 0; i < std::ssize(node.translation); ++i) state.translation[i] = node.translation[i];
  for (int i = 0; i < std::ssize(node.rotation); ++i) state.rotation[i] = node.rotation[i];
  for (int i = 0; i < std::ssize(node.scale); ++i) state.scale[i] = node.scale[i];
  const tinygltf::Value& visible = member(member(node.extensions, kVisibilityExtension), "visible");
  state.is_visible = !visible.IsBool() || visible.Get<bool>();
  if (node.mesh < 0) return state;
  const tinygltf::Mesh& mesh = file.at(file.document.meshes, node.mesh, "mesh");
  const std::size_t targets = mesh.primitives.empty() ? 0 : mesh.primitives[0].targets.size();
  const std::vector<double>& weights = node.weights.empty() ? mesh.weights : node.weights;
  file.spend(targets, sizeof(double));
  state.weights.resize(targets);
  std::copy_n(weights.begin(), std::min(targets, weights.size()), state.weights.begin());
  return state;
}

/// Without any last row that would make it projective.
template <class Column>
Mat4 affine_of_columns(const Column& column) {
  return affine_transform({column(0), column(1), column(2)}, column(3));
}

/// glTF's nodes form trees. Holding to that rules out cycles, and small files that multiply out to huge
/// scenes.
std::vector<Rig::Node> parents_first(const File& file) {
  const std::vector<tinygltf::Node>& nodes = file.document.nodes;
  std::vector<bool> is_child(nodes.size());
  for (const tinygltf::Node& node : nodes) {
    for (const int child : node.children) {
      file.at(nodes, child, "node");
      if (is_child[child]) file.fail(fmt::format("node {} has two parents, or is its own ancestor", child));
      is_child[child] = true;
    }
  }
  std::vector<Rig::Node> order;
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    if (!is_child[i]) order.push_back({i});
  }
  for (std::size_t i = 0; i < order.size(); ++i) {
    const std::size_t index = order[i].index;
    if (const std::vector<double>& numbers = nodes[index].matrix; !numbers.empty()) {
      order[i].matrix = affine_of_columns([&](int c) {
        return Vec3{numbers[4 * c], numbers[4 * c + 1], numbers[4 * c + 2]};
      });
    }
    for (const int child : nodes[index].children) order.push_back({static_cast<std::size_t>(child), index});
  }
  if (order.size() < nodes.size()) file.fail("the nodes form a cycle: one is its own ancestor");
  return order;
}

/// A file without scenes shows all its nodes.
std::vector<std::size_t> nodes_in_scene(const File& file, const std::vector<Rig::Node>& order) {
  const tinygltf::Model& document = file.document;
  std::vector<bool> shown(order.size(), document.scenes.empty());
  if (!document.scenes.empty()) {
    for (const int root : file.at(document.scenes, std::max(document.defaultScene, 0), "scene").nodes) {
      file.at(document.nodes, root, "node");
      shown[root] = true;
    }
  }
  std::vector<std::size_t> indices;
  for (const Rig::Node& node : order) {
    if (node.parent && shown[*node.parent]) shown[node.index] = true;
    if (shown[node.index]) indices.push_back(node.index);
  }
  return indices;
}

Rig::Skin read_skin(const File& file, const tinygltf::Skin& source) {
  if (source.joints.empty()) file.fail("a skin has no joints");
  Rig::Skin skin{.inverse_binds = std::vector(source.joints.size(), Mat4{1})};
  for (const int joint : source.joints) {
    file.at(file.document.nodes, joint, "node");
    skin.joints.push_back(joint);
  }
  if (source.inverseBindMatrices < 0) return skin;
  const Accessor matrices(file, source.inverseBindMatrices, 16, 16);
  if (matrices.size() < skin.joints.size()) {
    matrices.fail(fmt::format("has {} matrices for {} joints", matrices.size(), skin.joints.size()));
  }
  for (std::size_t i = 0; i < skin.joints.size(); ++i) {
    skin.inverse_binds[i] = affine_of_columns([&](int column) { return Vec3(matrices.get(i, 4 * column)); });
  }
  return skin;
}

ModelCamera read_camera(const File& file, const tinygltf::Node& node) {
  const tinygltf::Camera& source = file.at(file.document.cameras, node.camera, "camera");
  ModelCamera camera{.name = source.name.empty() ? node.name : source.name,
                     .node_name = node.name,
                     .orthographic = source.type == "orthographic"};
  if (camera.orthographic) camera.height = 2 * std::abs(source.orthographic.ymag);
  if (!camera.orthographic) camera.fov = source.perspective.yfov * 180 / std::numbers::pi;
  const double aspect = camera.orthographic ? std::abs(source.orthographic.xmag / source.orthographic.ymag)
                                            : source.perspective.aspectRatio;
  if (aspect > 0 && aspect < 1e6) camera.aspect = aspect;
  camera.near =
      std::clamp(camera.orthographic ? source.orthographic.znear : source.perspective.znear, 0.0, 1e37);
  const double far = camera.orthographic ? source.orthographic.zfar : source.perspective.zfar;
  if (far > camera.near) camera.far = far;
  if (!(camera.fov > 0 && camera.fov < 180 && camera.height > 0 && camera.height < 1e37)) {
    file.warn(fmt::format("camera {} has no usable field of view; using the default", node.camera));
    camera.fov = ModelCamera{}.fov;
    camera.height = ModelCamera{}.height;
  }
  return camera;
}

std::vector<Rig::Camera> read_cameras(const File& file, std::vector<std::size_t> shown) {
  std::vector<Rig::Camera> cameras;
  cameras.reserve(file.document.cameras.size());
  for (const tinygltf::Camera& source : file.document.cameras)
    cameras.push_back({.camera = {.name = source.name}});
  std::sort(shown.begin(), shown.end());
  for (const std::size_t index : shown) {
    const tinygltf::Node& node = file.document.nodes[index];
    if (node.camera < 0) continue;
    Rig::Camera placed{index, read_camera(file, node)};
    if (cameras[node.camera].node) {
      placed.camera.name = node.name;
      cameras.push_back(std::move(placed));
    } else {
      cameras[node.camera] = std::move(placed);
    }
  }
  return cameras;
}

}  // namespace

std::vector<std::size_t> read_nodes(const File& file, Rig& rig) {
  const tinygltf::Model& document = file.document;
  rig.file_name = path_text(file.path);
  rig.nodes = parents_first(file);
  for (const tinygltf::Node& node : document.nodes) rig.rest_states.push_back(resting_state(file, node));
  for (const tinygltf::Skin& skin : document.skins) rig.skins.push_back(read_skin(file, skin));
  for (const tinygltf::Animation& animation : document.animations) {
    rig.clips.push_back(read_tracks(file, animation, rig.rest_states));
  }

  std::vector<std::size_t> shown = nodes_in_scene(file, rig.nodes);
  rig.cameras = read_cameras(file, shown);
  // What no clip ever shows is not read.
  std::vector<NodeState> states = rig.rest_states;
  for (const std::vector<Track>& clip : rig.clips) {
    for (const Track& track : clip) states[track.node].is_visible |= track.path == Track::Path::kVisible;
  }
  const auto is_hidden = [shows = rig.visible_nodes(states)](std::size_t node) { return !shows[node]; };
  std::ranges::copy_if(shown, std::back_inserter(rig.hidden), is_hidden);
  std::erase_if(shown, is_hidden);
  rig.lamps = read_lamps(file, shown);
  return shown;
}

std::vector<Mat4> instances_of(const File& file, const tinygltf::Node& node) {
  const tinygltf::Value& attributes = member(member(node.extensions, kInstancingExtension), "attributes");
  std::optional<std::size_t> count;
  const auto open = [&](std::string_view name, int components) -> std::optional<Accessor> {
    const int index = index_in(member(attributes, name));
    if (index < 0) return {};
    Accessor accessor(file, index, components, components);
    if (accessor.size() != count.value_or(accessor.size()))
      accessor.fail(fmt::format("has {} values for {} instances", accessor.size(), *count));
    count = accessor.size();
    return accessor;
  };
  const std::optional<Accessor> move = open("TRANSLATION", 3), turn = open("ROTATION", 4),
                                scale = open("SCALE", 3);
  check_model_count(file.path, count.value_or(0), limits::kInstances, "instances of one mesh");
  std::vector<Mat4> places;
  for (std::size_t i = 0; i < count.value_or(0); ++i) {
    places.push_back(scale_turn_move(scale ? Vec3(scale->get(i)) : Vec3(1),
                                     turn ? rotation_of(turn->get(i)) : Mat3(1),
                                     move ? Vec3(move->get(i)) : Vec3(0)));
  }
  return places;
}

}  // namespace tessera::gltf
