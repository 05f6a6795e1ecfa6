#include <fmt/core.h>

#include <list>

#include <algorithm>

#include "core/base/limits.hpp"
#include "core/base/system/path_text.hpp"
#include "core/base/text.hpp"
#include "core/math/numbering.hpp"
#include "core/mesh/mesh_steps.hpp"
#include "core/model/3mf/brushwork.hpp"
#include "core/model/3mf/layers.hpp"
#include "core/model/3mf/project.hpp"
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
  BuildReader(Package& package, Warnings& warnings, Crease crease)
      : package_(package),
        warnings_(warnings),
        crease_(crease),
        project_(package),
        properties_(package, model_.materials),
        flattener_(package, model_.materials) {}

  Model read(int plate) {
    root_ = open(package_.root_part());
    const double unit = millimetres_per_unit(package_, root_);
    const auto* chosen = choose_plate(plate);
    if (project_.has_layer_colors) warn("changes of filament at a height are not drawn");
    if (root_.find_node([](pugi::xml_node node) { return !node.attribute("displaypropertiesid").empty(); }))
      warn("display properties, such as a metallic or a translucent look, are not drawn");
    std::vector<Use> items;
    Load load;
    std::map<std::uint32_t, std::uint32_t> copies;
    for (const pugi::xml_node build : children_named(root_, "build")) {
      for (const pugi::xml_node item : children_named(build, "item")) {
        const std::uint32_t id = package_.index(item, "objectid");
        if (chosen == nullptr || chosen->contains({id, copies[id]++}))
          items.push_back(read_use(item, 0, load));
      }
    }
    flattener_.finish();
    for (const Use& item : items) place(item, Mat4(Mat3(unit)), {}, 1);
    return std::move(model_);
  }

 private:
  struct Object;
  struct Use {
    const Object* object;
    Mat4 transform;
    /// Null if the slicer has nothing to say of it.
    const Volume* volume = nullptr;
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
    const Volume* settings = nullptr;
    /// PrusaSlicer's volumes, which its components point to.
    std::list<Object> runs;
  };

  void warn(const std::string& cause) const { warnings_.add(path_text(package_.path), cause); }

  /// Null if all is to be drawn.
  const decltype(Project::plates)::value_type* choose_plate(int plate) const {
    const auto& plates = project_.plates;
    if (plate > std::max<std::ptrdiff_t>(std::ssize(plates), 1))
      package_.fail(fmt::format("there is no plate {}; the file has {}", plate,
                                std::max<std::size_t>(plates.size(), 1)));
    if (plates.size() < 2) return nullptr;
    if (plate > 0 && plates[plate - 1].empty()) package_.fail(fmt::format("plate {} is empty", plate));
    if (plate > 0) return &plates[plate - 1];
    const auto is_used = [](const auto& items) { return !items.empty(); };
    const auto first = std::ranges::find_if(plates, is_used);
    if (std::ranges::count_if(plates, is_used) > 1)
      warn(fmt::format("drawing plate {} of {}; --plate chooses another", first - plates.begin() + 1,
                       plates.size()));
    return first == plates.end() ? nullptr : &*first;
  }

  /// Bambu Studio lists them in order, and may use one mesh for several.
  static const Volume* volume_for(const Object& object, std::uint32_t id) {
    if (object.settings == nullptr) return nullptr;
    const std::vector<Volume>& volumes = object.settings->volumes;
    if (const std::size_t next = object.components.size();
        next < volumes.size() && volumes[next].component == id)
      return &volumes[next];
    const auto found = std::ranges::find(volumes, id, &Volume::component);
    return found == volumes.end() ? nullptr : &*found;
  }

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
    const auto settings = project_.objects.find(element.attribute("id").as_uint());
    if (settings != project_.objects.end() && element.root() == root_.root())
      object.settings = &settings->second;
    for (const pugi::xml_node mesh : children_named(element, "mesh")) {
      if (std::string_view(element.attribute("type").value()) != "other") read_mesh(element, mesh, object);
    }
    object.load.uses += std::max<std::size_t>(object.parts.size(), 1);
    for (const pugi::xml_node list : children_named(element, "components")) {
      for (const pugi::xml_node component : children_named(list, "component")) {
        const Volume* volume = volume_for(object, package_.index(component, "objectid"));
        object.components.emplace_back(read_use(component, depth + 1, object.load)).volume = volume;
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
    if (!children_named(mesh, "beamlattice").empty()) warn("a lattice of beams is not drawn");
    const std::vector<pugi::xml_node> triangles = items_of(mesh, "triangles", "triangle");
    const std::size_t vertices = positions.size();
    for (const Volume& volume :
         object.settings == nullptr ? std::span<const Volume>() : object.settings->volumes) {
      if (!volume.first_and_last) continue;
      const auto [first, last] = *volume.first_and_last;
      if (first > last || last >= triangles.size())
        package_.fail(
            mesh, fmt::format("lacks triangles {} to {}, which the slicer takes for a volume", first, last));
      // Volumes may overlap.
      package_.spend(sizeof(Vertex) * (last - first + 1));
      Object& run = object.runs.emplace_back();
      add_parts(element, std::span(triangles).subspan(first, last - first + 1), positions, run);
      positions.resize(vertices);
      object.components.push_back({&run, Mat4(1), &volume});
      object.load = {object.load.uses + run.parts.size(), object.load.triangles + run.load.triangles};
    }
    if (object.runs.empty()) add_parts(element, triangles, positions, object);
  }

  Triangle corners_of(pugi::xml_node triangle, std::size_t vertices) const {
    const Triangle corners{package_.index(triangle, "v1"), package_.index(triangle, "v2"),
                           package_.index(triangle, "v3")};
    if (const std::uint32_t highest = std::ranges::max(corners); highest >= vertices)
      package_.fail(triangle, fmt::format("has the vertex index {}, which is out of range; the mesh has {}",
                                          highest, vertices));
    return corners;
  }

  /// A part for each material. What has none is left to the filament of its volume.
  void add_parts(pugi::xml_node element, std::span<const pugi::xml_node> triangles,
                 std::vector<Vec3>& positions, Object& object) {
    RawMesh raw;
    // A vertex for each mix of position, colour and uv.
    Numbering<6> mixes(triangles.size() / 2);
    std::map<std::optional<std::size_t>, std::vector<std::uint32_t>> by_material;
    const auto add = [&](const Triangle& corners, std::optional<std::size_t> material,
                         const std::array<Paint, 3>& paints) {
      by_material[material].push_back(raw.corners.size() / 3);
      for (int k = 0; k < 3; ++k) {
        const auto color = position_key(paints[k].color), uv = position_key(Float3(paints[k].uv, 0));
        raw.corners.push_back(mixes.number_of({corners[k], color[0], color[1], color[2], uv[0], uv[1]}));
        if (raw.corners.back() < raw.positions.size()) continue;
        raw.positions.push_back(positions[corners[k]]);
        raw.colors.emplace_back(Float3(paints[k].color), 1);
        raw.uvs.push_back(paints[k].uv);
      }
    };

    const std::size_t vertices = positions.size();
    const bool is_brushed =
        std::ranges::any_of(triangles, [](pugi::xml_node triangle) { return !brush_code(triangle).empty(); });
    Brushwork brushwork(package_, positions);
    for (const pugi::xml_node triangle : triangles) {
      const Triangle corners = corners_of(triangle, vertices);
      if (is_brushed) {
        brushwork.add(triangle, corners);
      } else if (const Paint* first = paint_at(element, triangle, 0)) {
        const bool may_end = !first->layers.empty() || first->ends[0] || first->ends[1];
        const std::array paints =
            flattener_.flatten({first, paint_at(element, triangle, 1), paint_at(element, triangle, 2)},
                               may_end ? paint_at(element, element, 0) : nullptr, triangles.size());
        add(corners, paints[0].material, paints);
      } else {
        add(corners, {}, {});
      }
    }
    for (const auto& [corners, filament] : std::move(brushwork).pieces())
      add(corners, filament == 0 ? std::nullopt : std::optional(filament_material(filament)), {});

    object.load.triangles += raw.corners.size() / 3;
    Mesh whole = build_mesh(std::move(raw), crease_);
    for (const auto& [material, own] : by_material) {
      Mesh piece = by_material.size() == 1 ? std::exchange(whole, {}) : piece_of(whole, own);
      if (std::ranges::count(piece.colors, Float4(1)) == std::ssize(piece.colors)) piece.colors = {};
      object.parts.push_back({.mesh = std::make_shared<const Mesh>(std::move(piece)), .material = material});
    }
  }

  std::size_t filament_material(std::uint32_t filament) {
    const auto [entry, fresh] = filaments_.try_emplace(filament);
    if (!fresh) return entry->second;
    const std::vector<std::string>& colors = project_.filament_colors;
    const std::optional<Vec4> srgb =
        filament <= colors.size() ? parse_color(colors[filament - 1]) : std::nullopt;
    if (!srgb) warn("the project gives no colour for some of its filaments, so they are grey");
    return entry->second = add_plain_material(
               package_, model_.materials, fmt::format("filament {}", filament),
               srgb ? Color(Vec3(light_of_color(*srgb)), 1) : plain_model_material(false).color);
  }

  /// The slicer's name for an object lies within the model's own, if they differ.
  std::size_t add_name(const Use& use, std::optional<std::size_t> parent) {
    model_.names.push_back({use.object->name, parent});
    for (const Volume* said : {use.volume, use.object->settings}) {
      if (said == nullptr || said->name.empty() || said->name == model_.names.back().name) continue;
      if (!model_.names.back().name.empty()) model_.names.push_back({"", model_.names.size() - 1});
      model_.names.back().name = said->name;
    }
    return model_.names.size() - 1;
  }

  void place(const Use& use, const Mat4& around, std::optional<std::size_t> parent, std::uint32_t filament) {
    for (const Volume* said : {use.object->settings, use.volume}) {
      if (said == nullptr) continue;
      if (said->kind == Volume::Kind::kNegative) warn("negative volumes are not cut out");
      if (said->kind != Volume::Kind::kSolid) return;
      if (said->filament > 0) filament = said->filament;
    }
    const Mat4 to_model = around * use.transform;
    for (int column = 0; column < 4; ++column) {
      if (!(glm::length(to_model[column]) <= kLargestCoordinate))
        package_.fail("an object is moved or scaled by more than 1e37");
    }
    const std::size_t name = add_name(use, parent);
    const auto label = static_cast<std::uint32_t>(model_.labels.size());
    if (!use.object->parts.empty()) model_.labels.push_back(name);
    for (const ModelPart& part : use.object->parts) {
      const bool takes_filament = !part.material && !project_.filament_colors.empty();
      model_.rest.parts.push_back(
          {part.mesh, to_model, takes_filament ? filament_material(filament) : part.material, label});
    }
    for (const Use& component : use.object->components) place(component, to_model, name, filament);
  }

  Package& package_;
  Warnings& warnings_;
  Crease crease_;
  Model model_;
  Project project_;
  Properties properties_;
  Flattener flattener_;
  pugi::xml_node root_;
  std::map<std::uint32_t, std::size_t> filaments_;
  std::map<pugi::xml_node, Object> objects_;
};

}  // namespace
}  // namespace three_mf

Model read_3mf(const std::filesystem::path& path, Assets& assets, const ModelOptions& options) {
  three_mf::Package package(path, assets.read(path));
  package.simd = assets.simd();
  return three_mf::BuildReader(package, assets.warnings(), options.crease).read(options.plate);
}

}  // namespace tessera
