#include <fmt/core.h>

#include <algorithm>

#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "core/math/numbering.hpp"
#include "core/mesh/mesh_steps.hpp"
#include "core/model/3mf/properties.hpp"
#include "core/model/readers.hpp"

namespace tessera {
namespace three_mf {
namespace {

/// Models are read in millimetres, as STL files are by custom.
double millimetres_per_unit(const Package& package, pugi::xml_node model) {
  const std::string_view unit = model.attribute("unit").as_string("millimeter");
  for (const auto& [name, length] : {std::pair{"micron", 0.001},
                                     {"millimeter", 1.0},
                                     {"centimeter", 10.0},
                                     {"inch", 25.4},
                                     {"foot", 304.8},
                                     {"meter", 1000.0}}) {
    if (unit == name) return length;
  }
  package.fail(model, "has the unknown unit " + in_quotes(unit));
}

void check_extensions(const Package& package, pugi::xml_node model) {
  if (local_name(model.name()) != "model") package.fail(model, "stands where <model> should");
  for (std::string_view rest = model.attribute("requiredextensions").value(); !rest.empty();) {
    const std::string prefix(rest.substr(0, rest.find(' ')));
    rest.remove_prefix(std::min(prefix.size() + 1, rest.size()));
    const std::string_view address = model.attribute(("xmlns:" + prefix).c_str()).as_string(prefix.c_str());
    const auto is = [&](std::string_view name) { return address.find(name) != std::string_view::npos; };
    if (!prefix.empty() && !is("/production/") && !is("/material/") && !is("/trianglesets/"))
      package.fail(fmt::format("the model requires the extension {}, which Tessera lacks",
                               printable_text(address.substr(0, 200))));
  }
}

class BuildReader {
 public:
  BuildReader(Package& package, Crease crease)
      : package_(package), crease_(crease), properties_(package, model_.materials) {}

  Model read() {
    const pugi::xml_node root = open(package_.root_part());
    const double unit = millimetres_per_unit(package_, root);
    std::vector<Use> items;
    Load load;
    for (const pugi::xml_node build : children_named(root, "build")) {
      for (const pugi::xml_node item : children_named(build, "item"))
        items.push_back(read_use(item, 0, load));
    }
    for (const Use& item : items) place(item, Mat4(Mat3(unit)), {});
    return std::move(model_);
  }

 private:
  struct Object;
  struct Use {
    const Object* object;
    Mat4 transform;
  };
  /// With components multiplied out.
  struct Load {
    std::uint64_t uses = 0;
    std::uint64_t triangles = 0;
  };
  struct Object {
    std::string name;
    std::vector<ModelPart> parts;
    std::vector<Use> components;
    Load load;
    int depth = 0;
    bool is_read = false;
  };

  pugi::xml_node open(const std::string& part) {
    const pugi::xml_node model = package_.xml(part);
    check_extensions(package_, model);
    return model;
  }

  /// An item of the build, or a component. The production extension lets it name another part.
  Use read_use(pugi::xml_node element, int depth, Load& load) {
    const pugi::xml_attribute part = element.find_attribute(
        [](pugi::xml_attribute attribute) { return local_name(attribute.name()) == "path"; });
    const pugi::xml_node within = part.empty() ? element : open(part.value());
    const Object& object =
        read_object(properties_.resource(within, package_.index(element, "objectid")), depth);
    if (!object.is_read || depth + object.depth > limits::kNesting)
      package_.fail(element, fmt::format("is part of itself, or nested more than {} deep", limits::kNesting));
    load = {load.uses + object.load.uses, load.triangles + object.load.triangles};
    check_model_count(package_.path, load.uses, limits::kInstances,
                      "parts once its components are multiplied out");
    check_model_count(package_.path, load.triangles, limits::kInstancedPrimitives,
                      "triangles once its components are multiplied out");

    const std::vector<double> m = package_.list<double>(element, "transform");
    if (m.empty()) return {&object, Mat4(1)};
    if (m.size() != 12) package_.fail(element, "needs 12 numbers as \"transform\"");
    return {&object,
            affine_transform({m[0], m[1], m[2], m[3], m[4], m[5], m[6], m[7], m[8]}, {m[9], m[10], m[11]})};
  }

  const Object& read_object(pugi::xml_node element, int depth) {
    const auto [entry, fresh] = objects_.try_emplace(element);
    Object& object = entry->second;
    if (!fresh || depth > limits::kNesting) return object;
    if (local_name(element.name()) != "object") package_.fail(element, "is used as an object, but is none");
    object.name = std::string_view(element.attribute("name").value()).substr(0, 256);
    for (const pugi::xml_node mesh : children_named(element, "mesh")) read_mesh(element, mesh, object);
    object.load.uses = std::max<std::size_t>(object.parts.size(), 1);
    for (const pugi::xml_node list : children_named(element, "components")) {
      for (const pugi::xml_node component : children_named(list, "component")) {
        object.components.push_back(read_use(component, depth + 1, object.load));
        object.depth = std::max(object.depth, object.components.back().object->depth + 1);
      }
    }
    object.is_read = true;
    return object;
  }

  std::vector<pugi::xml_node> items_of(pugi::xml_node mesh, std::string_view list,
                                       std::string_view item) const {
    const std::vector<pugi::xml_node> lists = children_named(mesh, list);
    std::vector<pugi::xml_node> items = lists.empty() ? lists : children_named(lists[0], item);
    check_model_count(package_.path, items.size(), limits::kTriangles, list);
    return items;
  }

  /// Null for a corner with no property.
  const Paint* paint_at(pugi::xml_node object, pugi::xml_node triangle, int corner) {
    const auto has = [](pugi::xml_node element, const char* name) {
      return !element.attribute(name).empty();
    };
    const pugi::xml_node owner = has(triangle, "pid") && has(triangle, "p1") ? triangle : object;
    if (!has(owner, "pid")) return nullptr;
    const char* own = std::array{"p1", "p2", "p3"}[corner];
    const std::uint32_t index = has(triangle, "p1")
                                    ? package_.index(triangle, has(triangle, own) ? own : "p1")
                                : has(object, "pindex") ? package_.index(object, "pindex")
                                                        : 0;
    return &properties_.paint(triangle, package_.index(owner, "pid"), index);
  }

  void read_mesh(pugi::xml_node element, pugi::xml_node mesh, Object& object) {
    std::vector<Vec3> positions;
    for (const pugi::xml_node vertex : items_of(mesh, "vertices", "vertex"))
      positions.emplace_back(
          Vec3{package_.number(vertex, "x"), package_.number(vertex, "y"), package_.number(vertex, "z")});

    RawMesh raw;
    // A vertex for each mix of position, colour and uv.
    Numbering<6> mixes(positions.size());
    std::map<std::optional<std::size_t>, std::vector<std::uint32_t>> by_material;
    for (const pugi::xml_node triangle : items_of(mesh, "triangles", "triangle")) {
      for (int k = 0; k < 3; ++k) {
        const std::uint32_t vertex = package_.index(triangle, std::array{"v1", "v2", "v3"}[k]);
        if (vertex >= positions.size())
          package_.fail(triangle,
                        fmt::format("has the vertex index {}, which is out of range; the mesh has {}", vertex,
                                    positions.size()));
        const Paint* given = paint_at(element, triangle, k);
        const Paint paint = given != nullptr ? *given : Paint();
        if (k == 0)
          by_material[given != nullptr ? std::optional(paint.material) : std::nullopt].push_back(
              raw.corners.size() / 3);
        const auto color = position_key(paint.color), uv = position_key(Float3(paint.uv, 0));
        raw.corners.push_back(mixes.number_of({vertex, color[0], color[1], color[2], uv[0], uv[1]}));
        if (raw.corners.back() < raw.positions.size()) continue;
        raw.positions.push_back(positions[vertex]);
        raw.colors.emplace_back(Float3(paint.color), 1);
        raw.uvs.push_back(paint.uv);
      }
    }
    object.load.triangles += raw.corners.size() / 3;
    Mesh whole = build_mesh(std::move(raw), crease_);
    for (const auto& [material, triangles] : by_material) {
      Mesh piece = by_material.size() == 1 ? std::exchange(whole, {}) : piece_of(whole, triangles);
      if (std::ranges::count(piece.colors, Float4(1)) == std::ssize(piece.colors)) piece.colors = {};
      object.parts.push_back({.mesh = std::make_shared<const Mesh>(std::move(piece)), .material = material});
    }
  }

  void place(const Use& use, const Mat4& around, std::optional<std::size_t> parent) {
    const Mat4 to_model = around * use.transform;
    for (int column = 0; column < 4; ++column) {
      if (!(glm::length(to_model[column]) <= kLargestCoordinate))
        package_.fail("an object is moved or scaled by more than 1e37");
    }
    const std::size_t name = model_.names.size();
    const auto label = static_cast<std::uint32_t>(model_.labels.size());
    model_.names.push_back({use.object->name, parent});
    if (!use.object->parts.empty()) model_.labels.push_back(name);
    for (const ModelPart& part : use.object->parts)
      model_.rest.parts.push_back({part.mesh, to_model, part.material, label});
    for (const Use& component : use.object->components) place(component, to_model, name);
  }

  Package& package_;
  Crease crease_;
  Model model_;
  Properties properties_;
  std::map<pugi::xml_node, Object> objects_;
};

}  // namespace
}  // namespace three_mf

Model read_3mf(const std::filesystem::path& path, Assets& assets, const ModelOptions& options) {
  three_mf::Package package(path, assets.read(path));
  package.simd = assets.simd();
  return three_mf::BuildReader(package, options.crease).read();
}

}  // namespace tessera
