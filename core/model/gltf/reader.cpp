#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <tuple>
#include <utility>

#include "core/base/chunks.hpp"
#include "core/base/file_names.hpp"
#include "core/base/limits.hpp"
#include "core/base/system/path_text.hpp"
#include "core/mesh/mesh_steps.hpp"
#include "core/model/gltf/materials.hpp"
#include "core/model/gltf/nodes.hpp"
#include "core/model/gltf/variants.hpp"
#include "core/model/pictures.hpp"
#include "core/model/readers.hpp"

namespace tessera {
namespace gltf {
namespace {

/// A primitive that some node shows. It has a mesh if it cannot deform, or else what a mesh is made from.
struct ShownPrimitive {
  const tinygltf::Primitive* source = nullptr;
  AttributeNeeds needs;
  std::shared_ptr<const Primitive> primitive;
  std::shared_ptr<const Mesh> mesh;
};

/// An image's place: a file, a buffer view, or else its own `data:` URI.
struct ImageKey {
  std::filesystem::path path;
  int view = -1;
  int image = -1;

  bool operator<(const ImageKey& other) const {
    return std::tie(path, view, image) < std::tie(other.path, other.view, other.image);
  }
};

/// Reads what the scene shows and no more, each thing once, in parallel.
class Contents {
 public:
  Pictures pictures;
  std::uint64_t texels = 0;
  /// By their indices in the file.
  std::map<int, std::vector<ShownPrimitive>> meshes;

  /// By node, for those that have any.
  std::map<std::size_t, std::vector<Mat4>> instances;

  Contents(const File& file, const std::vector<std::size_t>& shown, const ModelOptions& options)
      : pictures(file.images.size()), file_(file), crease_(options.crease), scalar_(options.scalar) {
    std::uint64_t parts = 0;
    for (const std::size_t node : shown) {
      const int mesh = file.document.nodes[node].mesh;
      if (mesh < 0) continue;
      if (!meshes.contains(mesh)) plan_mesh(mesh);
      if (meshes[mesh].empty()) continue;
      std::vector<Mat4> places = instances_of(file, file.document.nodes[node]);
      parts += meshes[mesh].size() * std::max<std::size_t>(places.size(), 1);
      check_model_count(file.path, parts, limits::kInstances, "parts once its instances are multiplied out");
      if (!places.empty()) instances[node] = std::move(places);
    }

    std::vector<std::function<void()>> jobs;
    for (const auto& image : images_) {
      Bytes bytes = image_bytes(image.first);
      texels += claimed_texels(bytes.view);
      jobs.emplace_back([this, &image, held = std::move(bytes)]() mutable {
        decode(std::exchange(held, {}).view, image.first, image.second);
      });
    }
    check_model_texels(file.path, texels);
    for (auto& mesh : meshes) {
      for (ShownPrimitive& primitive : mesh.second)
        jobs.emplace_back([this, &primitive] { load(primitive); });
    }
    run_jobs(jobs.size(), [&](std::size_t i) { jobs[i](); });
  }

 private:
  void plan_mesh(int index) {
    std::vector<ShownPrimitive>& primitives = meshes[index];
    for (const tinygltf::Primitive& source : file_.document.meshes[index].primitives) {
      if (!source.attributes.contains("POSITION")) continue;
      primitives.push_back(
          {&source, source.material < 0 ? AttributeNeeds{} : plan_material(source.material)});
      primitives.back().needs.scalar = scalar_;
    }
  }

  AttributeNeeds plan_material(int index) {
    if (const auto known = needs_.find(index); known != needs_.end()) return known->second;
    const MaterialNeeds needs = needs_of(file_, file_.at(file_.document.materials, index, "material"));
    for (const int image : needs.images) {
      const ImageSource& source = file_.images[image];
      if (source.view >= 0) {
        images_[{.view = source.view}].push_back(image);
      } else if (File::is_embedded(source.uri)) {
        images_[{.image = image}].push_back(image);
      } else if (const auto path = find_picture(file_.assets, file_.path, file_.file_name(source.uri))) {
        images_[{.path = path->lexically_normal()}].push_back(image);
      }
    }
    return needs_[index] = needs.attributes;
  }

  Bytes image_bytes(const ImageKey& key) const {
    if (!key.path.empty()) return file_.assets.read(key.path);
    return key.view >= 0 ? Bytes{file_.view(key.view)} : file_.embedded_bytes(file_.images[key.image].uri);
  }

  void decode(std::string_view bytes, const ImageKey& key, const std::vector<int>& images) {
    const auto picture =
        decode_picture(bytes,
                       key.path.empty() ? fmt::format("{} (image {})", path_text(file_.path), images[0])
                                        : path_text(key.path),
                       file_.assets.simd(), false);
    for (const int image : images) pictures[image] = picture;
  }

  void load(ShownPrimitive& shown) const {
    Primitive primitive = read_primitive(file_, *shown.source, shown.needs);
    primitive.crease = crease_;
    if (primitive.targets.empty() && primitive.influences.empty()) {
      shown.mesh = std::make_shared<const Mesh>(mesh_of(primitive, std::move(primitive.raw)));
    } else {
      shown.primitive = std::make_shared<const Primitive>(std::move(primitive));
    }
  }

  const File& file_;
  Crease crease_;
  std::string scalar_;
  std::map<int, AttributeNeeds> needs_;
  std::map<ImageKey, std::vector<int>> images_;
};

/// Each part that can deform has a mesh of its own, which counts against the file's allowance.
void spend_on_deforming(const File& file, const std::vector<std::size_t>& shown, const Contents& contents) {
  for (const std::size_t index : shown) {
    const int mesh = file.document.nodes[index].mesh;
    if (mesh < 0) continue;
    for (const ShownPrimitive& part : contents.meshes.at(mesh)) {
      if (!part.primitive) continue;
      const RawMesh& raw = part.primitive->raw;
      const auto copies = contents.instances.find(index);
      file.spend(raw.positions.size() + raw.corners.size() / 3 + (raw.lines.size() + raw.points.size()) / 4,
                 sizeof(Vertex) * (copies == contents.instances.end() ? 1 : copies->second.size()));
    }
  }
}

void set_deforming(const File& file, const tinygltf::Node& node, Rig& rig, Rig::Part& part) {
  const Primitive& primitive = *part.primitive;
  if (node.skin < 0 || primitive.influences.empty()) {
    part.mesh =
        std::make_shared<const Mesh>(deformed_mesh(primitive, rig.rest_states[part.node].weights, {}));
    return;
  }
  const std::size_t joints = file.at(rig.skins, node.skin, "skin").joints.size();
  if (primitive.joints_needed > joints) {
    file.fail(fmt::format("joint index {} is out of range; skin {} has {}", primitive.joints_needed - 1,
                          node.skin, joints));
  }
  part.skin = node.skin;
}

void add_parts(const File& file, const std::vector<std::size_t>& shown, const Contents& contents, Rig& rig) {
  std::uint64_t elements = 0;
  for (const std::size_t index : shown) {
    const tinygltf::Node& node = file.document.nodes[index];
    if (node.mesh < 0) continue;
    const std::size_t first = rig.instances.size();
    if (const auto places = contents.instances.find(index); places != contents.instances.end())
      rig.instances.insert(rig.instances.end(), places->second.begin(), places->second.end());
    for (const ShownPrimitive& primitive : contents.meshes.at(node.mesh)) {
      Rig::Part part{.node = index, .primitive = primitive.primitive, .mesh = primitive.mesh};
      if (primitive.source->material >= 0) part.material = primitive.source->material;
      if (part.primitive) set_deforming(file, node, rig, part);
      for (std::size_t copy = first; copy < std::max(rig.instances.size(), first + 1); ++copy) {
        if (copy < rig.instances.size()) part.instance = copy;
        if (part.mesh)
          elements += part.mesh->triangles.size() + part.mesh->lines.size() + part.mesh->points.size();
        rig.parts.push_back(part);
      }
    }
  }
  check_model_count(file.path, elements, limits::kInstancedPrimitives,
                    "triangles, lines and points once its instances are multiplied out");
}

/// Lines and points are not lit, so glTF has their glow added to their colour.
void add_glow_to_strokes(Rig& rig, std::vector<NamedMaterial>& materials) {
  std::map<std::pair<const void*, std::size_t>, Rig::Part> glowing;
  for (Rig::Part& part : rig.parts) {
    const bool has_faces =
        part.primitive ? !part.primitive->raw.corners.empty() : !part.mesh->triangles.empty();
    if (has_faces || !part.material) continue;
    NamedMaterial lit = materials[*part.material];
    if (lit.material.emissive == Vec3(0) || lit.material.textures[Slot::kEmissive]) continue;
    const bool has_colors = !part.primitive && !part.mesh->colors.empty();
    const auto [entry, fresh] =
        glowing.try_emplace({has_colors ? part.mesh.get() : nullptr, *part.material}, part);
    if (fresh) {
      const auto with_glow = [base = lit.material.color, glow = lit.material.emissive](Vec4 color) {
        return glm::min(base * color + Vec4(glow, 0), 1.0);
      };
      lit.material.color = has_colors ? Color(1) : with_glow(Color(1));
      if (has_colors) {
        Mesh mesh = *part.mesh;
        for (Float4& color : mesh.colors) color = with_glow(color);
        measure_mesh(mesh);
        entry->second.mesh = std::make_shared<const Mesh>(std::move(mesh));
      }
      entry->second.material = materials.size();
      materials.push_back(std::move(lit));
    }
    part.material = entry->second.material;
    if (has_colors) part.mesh = entry->second.mesh;
  }
}

/// Each node with a mesh is a part, and so is each of its instances. One with no name takes its mesh's.
void label_parts(const File& file, Rig& rig, Model& model) {
  model.names.resize(rig.nodes.size());
  for (const Rig::Node& node : rig.nodes) {
    const tinygltf::Node& source = file.document.nodes[node.index];
    model.names[node.index] = {
        source.name.empty() && source.mesh >= 0 ? file.document.meshes[source.mesh].name : source.name,
        node.parent};
  }
  std::map<std::pair<std::size_t, std::optional<std::size_t>>, std::uint32_t> labels;
  for (const Rig::Part& part : rig.parts) labels[{part.node, part.instance}] = 0;
  for (const std::size_t node : rig.hidden) {
    if (file.document.nodes[node].mesh >= 0) labels[{node, {}}] = 0;
  }
  for (auto& [place, label] : labels) {
    label = static_cast<std::uint32_t>(model.labels.size());
    model.labels.push_back(place.first);
  }
  for (Rig::Part& part : rig.parts) part.label = labels[{part.node, part.instance}];
}

/// A file may be a library of meshes with no nodes. Each is then shown where it lies.
void give_meshes_nodes(tinygltf::Model& document) {
  document.scenes.clear();
  document.nodes.resize(document.meshes.size());
  for (int i = 0; i < std::ssize(document.nodes); ++i) document.nodes[i].mesh = i;
}

}  // namespace
}  // namespace gltf

namespace {

Model model_of(gltf::File& file, const ModelOptions& options) {
  const std::filesystem::path& path = file.path;
  if (file.document.nodes.empty()) gltf::give_meshes_nodes(file.document);
  std::vector<std::string> variants = gltf::variant_names(file);
  if (const auto chosen = std::find(variants.begin(), variants.end(), options.variant);
      chosen != variants.end())
    gltf::choose_variant(file, chosen - variants.begin());
  const auto rig = std::make_shared<gltf::Rig>();
  const std::vector<std::size_t> shown = gltf::read_nodes(file, *rig);
  const gltf::Contents contents(file, shown, options);
  gltf::spend_on_deforming(file, shown, contents);
  gltf::add_parts(file, shown, contents, *rig);

  std::uint64_t texels = contents.texels;
  for (const tinygltf::Material& material : file.document.materials) {
    texels += gltf::converted_texels(file, material, contents.pictures);
  }
  check_model_texels(path, texels);

  Model model{.variants = std::move(variants)};
  for (const tinygltf::Material& material : file.document.materials) {
    model.materials.push_back({material.name, gltf::read_material(file, material, contents.pictures)});
  }
  for (const tinygltf::Mesh& mesh : file.document.meshes) {
    for (const tinygltf::Primitive& primitive : mesh.primitives) {
      for (const auto& [name, accessor] : primitive.attributes) {
        if (name.starts_with('_') && model.scalars.size() < 1000 &&
            std::ranges::count(model.scalars, name) == 0)
          model.scalars.push_back(name);
      }
    }
  }
  gltf::add_glow_to_strokes(*rig, model.materials);
  gltf::label_parts(file, *rig, model);
  model.rest = rig->rest_pose();
  for (std::size_t i = 0; i < rig->clips.size(); ++i) {
    Clip& clip = model.clips.emplace_back(Clip{file.document.animations[i].name});
    for (const gltf::Track& track : rig->clips[i])
      clip.seconds = std::max<double>(clip.seconds, track.seconds.back());
  }
  if (!model.clips.empty()) model.animator = rig;
  return model;
}

}  // namespace

Model read_gltf(const std::filesystem::path& path, Assets& assets, const ModelOptions& options) {
  gltf::File file(path, assets.read(path), assets);
  return model_of(file, {.crease = gltf::kFlatCrease, .variant = options.variant, .scalar = options.scalar});
}

Model read_converted_gltf(const std::filesystem::path& path, const Bytes& bytes, Assets& assets,
                          const ModelOptions& options) {
  gltf::File file(path, bytes, assets);
  // assimp writes NaN for the times of these keys.
  if (lower_case_extension(path) == ".3ds" && !std::exchange(file.document.animations, {}).empty())
    file.warn("the keys of a 3DS file are not played");
  // assimp fills this from Phong's numbers, so a white highlight would make metal. It also leaves out
  // opacity.
  for (tinygltf::Material& material : file.document.materials)
    material.extensions.erase("KHR_materials_pbrSpecularGlossiness");
  return model_of(file, options);
}

}  // namespace tessera
