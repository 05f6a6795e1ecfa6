#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <fstream>
#include <nlohmann/json.hpp>

#include "cad/model.hpp"

namespace tessera::cad {
namespace {

using Json = nlohmann::json;

static_assert(std::endian::native == std::endian::little, "arrays are written as they lie in memory");

/// glTF itself turns the faces of a node whose matrix mirrors.
Json matrix_of(const gp_Trsf& placement) {
  Json matrix;
  for (int column = 1; column <= 4; ++column) {
    for (int row = 1; row <= 3; ++row) matrix.push_back(placement.Value(row, column) + 0.0);
    matrix.push_back(column == 4 ? 1 : 0);
  }
  return matrix;
}

class GlbWriter {
 public:
  explicit GlbWriter(const Model& model) : model_(model) {
    const std::optional<std::size_t> root = add_instance({model.root}, "", std::nullopt);
    if (!root) throw Failure("the model has no faces");
    name_materials();
    gltf_["asset"] = {{"version", "2.0"}, {"generator", "tessera-cad"}};
    gltf_["scene"] = 0;
    gltf_["scenes"][0]["nodes"][0] = *root;
    gltf_["buffers"][0]["byteLength"] = binary_size_;
  }

  void write(std::ostream& out) const {
    // Names that come from file names need not be UTF-8.
    std::string json = gltf_.dump(-1, ' ', false, Json::error_handler_t::replace);
    json.append(-json.size() % 4, ' ');
    const auto word = [&](std::size_t value) {
      out.write(std::bit_cast<std::array<char, 4>>(static_cast<std::uint32_t>(value)).data(), 4);
    };
    out << "glTF";
    word(2);
    word(28 + json.size() + binary_size_);
    word(json.size());
    out << "JSON" << json;
    word(binary_size_);
    out.write("BIN", 4);
    for (const std::string_view array : arrays_) out << array;
  }

 private:
  std::size_t add(const char* list, Json item) {
    gltf_[list].push_back(std::move(item));
    return gltf_[list].size() - 1;
  }

  template <typename Triple>
  std::size_t add_accessor(const std::vector<Triple>& triples) {
    constexpr bool kIsVertex = std::is_same_v<Triple, Float3>;
    constexpr int kFloat = 5126, kUnsigned = 5125, kVertices = 34962, kIndices = 34963;
    arrays_.emplace_back(reinterpret_cast<const char*>(triples.data()), triples.size() * sizeof(Triple));
    const std::size_t view = add("bufferViews", {{"buffer", 0},
                                                 {"byteOffset", binary_size_},
                                                 {"byteLength", arrays_.back().size()},
                                                 {"target", kIsVertex ? kVertices : kIndices}});
    binary_size_ += arrays_.back().size();
    return add("accessors", {{"bufferView", view},
                             {"componentType", kIsVertex ? kFloat : kUnsigned},
                             {"type", kIsVertex ? "VEC3" : "SCALAR"},
                             {"count", triples.size() * (kIsVertex ? 1 : 3)}});
  }

  /// Without a material. Instances of different colours share the arrays.
  const Json& primitive_of(const Patch& patch) {
    Json& primitive = primitives_[&patch];
    if (!primitive.is_null()) return primitive;
    Float3 low = patch.positions.front(), high = low;
    for (const Float3& position : patch.positions) {
      for (int i = 0; i < 3; ++i) {
        low[i] = std::min(low[i], position[i]);
        high[i] = std::max(high[i], position[i]);
      }
    }
    const std::size_t positions = add_accessor(patch.positions);
    gltf_["accessors"][positions].update({{"min", low}, {"max", high}});
    primitive["attributes"] = {{"POSITION", positions}, {"NORMAL", add_accessor(patch.normals)}};
    primitive["indices"] = add_accessor(patch.triangles);
    return primitive;
  }

  std::size_t material_of(const Color& color) {
    if (const auto known = materials_.find(color); known != materials_.end()) return known->second;
    Json material = {{"doubleSided", true}};
    material["pbrMetallicRoughness"] = {
        {"baseColorFactor", color.rgba}, {"metallicFactor", 0}, {"roughnessFactor", 0.5}};
    if (color.rgba[3] < 1) material["alphaMode"] = "BLEND";
    return materials_[color] = add("materials", std::move(material));
  }

  /// A name that the files give to several colours tells none of them apart.
  void name_materials() {
    std::map<std::string, int> uses;
    for (const auto& [hex, name] : model_.color_names) ++uses[name];
    for (const auto& [color, index] : materials_) {
      const auto named = model_.color_names.find(color.hex());
      const bool has_name = named != model_.color_names.end() && uses[named->second] == 1;
      gltf_["materials"][index]["name"] = has_name ? named->second : color.hex();
    }
  }

  std::size_t mesh_of(const Body& body, const std::string& name, std::optional<Color> color) {
    if (!body.mesh.contains(std::nullopt)) color.reset();
    if (const auto known = meshes_.find({&body, color}); known != meshes_.end()) return known->second;
    Json mesh = {{"name", name}};
    for (const auto& [own, patch] : body.mesh) {
      Json primitive = primitive_of(patch);
      if (const std::optional<Color> shown = own ? own : color) primitive["material"] = material_of(*shown);
      mesh["primitives"].push_back(std::move(primitive));
    }
    return meshes_[{&body, color}] = add("meshes", std::move(mesh));
  }

  /// Returns the node, unless there is nothing to draw. What has no name or colour takes the outer one.
  std::optional<std::size_t> add_instance(const Instance& instance, const std::string& outer_name,
                                          const std::optional<Color>& outer_color) {
    const Part& part = model_.parts[instance.part];
    const std::string& name = !part.name.empty()       ? part.name
                              : !instance.name.empty() ? instance.name
                                                       : outer_name;
    const std::optional<Color> color = instance.color ? instance.color
                                       : part.color   ? part.color
                                                      : outer_color;
    std::vector<std::size_t> meshes, children;
    for (const Body& body : part.bodies) {
      if (!body.mesh.empty())
        meshes.push_back(mesh_of(body, name, body.color && !instance.color ? body.color : color));
    }
    for (Instance child : part.children) {
      // A child without a name is a piece of this product, and so is painted with it.
      if (instance.color && model_.parts[child.part].name.empty()) child.color = instance.color;
      if (const std::optional<std::size_t> node = add_instance(child, name, color)) children.push_back(*node);
    }
    if (meshes.empty() && children.empty()) return std::nullopt;

    Json node = {{"name", name}};
    if (Json matrix = matrix_of(instance.placement); matrix != matrix_of({}))
      node["matrix"] = std::move(matrix);
    if (meshes.size() == 1 && children.empty()) {
      node["mesh"] = meshes.front();
    } else {
      for (const std::size_t mesh : meshes)
        children.push_back(add("nodes", {{"name", name}, {"mesh", mesh}}));
      node["children"] = children;
    }
    return add("nodes", std::move(node));
  }

  const Model& model_;
  Json gltf_;
  /// Views into the model, which make up the binary chunk.
  std::vector<std::string_view> arrays_;
  std::size_t binary_size_ = 0;
  std::map<Color, std::size_t> materials_;
  // These two are only looked up, so addresses decide no order.
  std::map<const Patch*, Json> primitives_;
  std::map<std::pair<const Body*, std::optional<Color>>, std::size_t> meshes_;
};

}  // namespace

void write_glb(const Model& model, const std::filesystem::path& path) {
  const GlbWriter writer(model);
  std::ofstream out(path, std::ios::binary);
  if (out) writer.write(out);
  out.close();
  if (!out)
    throw Failure(fmt::format("cannot write {}: {}", path.string(), std::generic_category().message(errno)));
}

}  // namespace tessera::cad
