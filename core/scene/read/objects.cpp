#include "core/scene/read/objects.hpp"

#include <fmt/core.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <array>
#include <functional>

#include "core/base/limits.hpp"
#include "core/base/suggest.hpp"
#include "core/base/text.hpp"
#include "core/scene/evaluate/stage.hpp"
#include "core/scene/read/decals.hpp"
#include "core/scene/read/draws.hpp"
#include "core/scene/read/figure_keys.hpp"
#include "core/scene/read/inline_geometry.hpp"
#include "core/scene/read/repeat.hpp"
#include "core/scene/read/shaping.hpp"
#include "core/scene/read/values.hpp"

namespace tessera {
namespace {

/// On the screen there is no z to give.
Track<Vec3> read_position(const Node& node, bool on_screen) {
  return read_track(node, Vec3(0), {Layout::kVector, on_screen && list_length(node) == 2 ? 2U : 3U});
}

PlacementTracks read_placement(const Fields& fields, bool on_screen) {
  return {.position = read_position(fields["position"], on_screen),
          .rotate = read_track(fields["rotate"], Vec3(0)),
          .scale = read_track(fields["scale"], Vec3(1), {Layout::kFactors, 3}),
          .pivot = read_track(fields["pivot"], Vec3(0)),
          .visible = read_track(fields["visible"], 1.0, {Layout::kSwitch}),
          .opacity = read_track(fields["opacity"], 1.0)};
}

HiddenFrom read_hidden_from(const Node& list) {
  HiddenFrom from;
  list.expect(JsonKind::kList, R"(a list such as ["camera", "shadows"])");
  for (std::size_t i = 0; i < list.size(); ++i) {
    if (const auto chosen = list[i].chosen()) from.*kHiddenFromWords[chosen->first].value = true;
  }
  return from;
}

Layer read_layer(const Fields& fields) {
  if (fields["space"].choice(Space::kWorld) == Space::kScreen) {
    return fields["behind"].flag(false) ? Layer::kBehind : Layer::kOver;
  }
  if (fields["behind"].flag(false)) fields.refuse({"behind"}, R"(without "space": "screen")");
  return Layer::kWorld;
}

bool is_on_screen(const Fields& fields) {
  return fields["space"] && same_choice(fields["space"].value().text(), "screen");
}

/// Of a quad with only one of its sizes, and of text on the screen.
bool is_shaped_by_material(const Fields& fields) {
  return !fields["width"] != !fields["height"] || (fields["text"] && is_on_screen(fields));
}

/// Whether anything that places the object is drawn afresh at each frame.
bool jumps(const Fields& fields) {
  const std::function<bool(const JsonValue&)> is_drawn = [&](const JsonValue& value) {
    const JsonValue* per = value.find("per");
    return is_draw(value) ? per == nullptr || !same_choice(per->text(), "copy")
                          : std::ranges::any_of(value.items(), is_drawn);
  };
  return std::ranges::any_of(std::array{"position", "rotate", "scale", "pivot", "repeat", "fit", "explode",
                                        "vertices", "corners", "points"},
                             [&](const char* key) { return fields[key] && is_drawn(fields[key].value()); });
}

/// What one use of a content adds to a frame.
struct Load {
  std::int64_t instances = 0;
  std::int64_t primitives = 0;
};

Load load_of(const Content& content) {
  if (!content.model) return {1, content.geometry->most_triangles()};
  Load load;
  for (const ModelPart& part : content.model->rest.parts) {
    load.instances += 1;
    load.primitives +=
        std::ssize(part.mesh->triangles) + std::ssize(part.mesh->lines) + std::ssize(part.mesh->points);
  }
  return load;
}

bool has_faces_but_no_uvs(const Content& content) {
  const Geometry& geometry = *content.geometry;
  if (geometry.texture_frame || content.color_map) return false;
  if (!content.model) {
    const bool is_free_form = geometry.type == ObjectType::kMesh || geometry.type == ObjectType::kPolygon;
    return is_free_form && !geometry.corners.empty() && geometry.uvs.rest.empty();
  }
  bool has_faces = false;
  for (const ModelPart& part : content.model->rest.parts) {
    const auto has_uv = [](const Vertex& vertex) { return vertex.uv != Float2(0); };
    if (std::ranges::any_of(part.mesh->vertices, has_uv)) return false;
    has_faces |= !part.mesh->triangles.empty();
  }
  return has_faces;
}

}  // namespace

void ObjectReader::read(const Node& objects) {
  scene_.objects.reserve(std::min<std::size_t>(objects.size(), 100'000));
  read_list(objects, kNoIndex, {});
}

void ObjectReader::read_list(const Node& list, std::uint32_t parent, const Inherited& inherited) {
  if (!list.expect(JsonKind::kList, "a list of objects")) return;
  const std::uint32_t depth = parent == kNoIndex ? 0 : scene_.objects[parent].depth + 1;
  if (depth > limits::kNesting) {
    return list.fail("the nesting is too deep",
                     fmt::format("the limit is {} levels of groups", limits::kNesting));
  }
  if (scene_.objects.size() + list.size() > limits::kInstances) {
    return list.fail("the scene has too many objects", fmt::format("the limit is {}", limits::kInstances));
  }
  for (std::uint32_t index = 0; index < list.size(); ++index) {
    const std::uint32_t id = parent == kNoIndex ? index + 1 : scene_.objects[parent].id;
    SceneObject object{&list[index].value(), parent, index, depth, id};
    object.delay = parent == kNoIndex ? 0 : scene_.objects[parent].delay;
    const std::size_t faults = list.faults().count();
    const Fields fields(list[index], sections::kObject);
    fields["repeat"] ? read_copies(fields, object, inherited, faults)
                     : read_object(fields, std::move(object), inherited);
  }
}

void ObjectReader::read_copies(const Fields& fields, const SceneObject& first, Inherited inherited,
                               std::size_t faults) {
  const Node& node = fields.node();
  const Fields repeat(fields["repeat"], sections::kRepeat);
  const int count = repeat["count"].whole(1);
  const double delay = repeat["delay"].number(0);
  const auto step = std::make_shared<const PlacementTracks>(read_placement(repeat, is_on_screen(fields)));
  if (!inherited.is_copied && std::ssize(scene_.objects) + multiplied_out(node.value()) > limits::kInstances)
    return fields["repeat"].fail("the scene has too many objects once this is multiplied out",
                                 fmt::format("the limit is {}", limits::kInstances));
  inherited.is_copied = true;
  bool has_index = true;
  // A fault in one copy is not said again for the others.
  for (int k = 0; k < count && (k == 0 || node.faults().count() == faults); ++k) {
    SceneObject object{first.source, first.parent, first.index, first.depth, first.id};
    object.copy = k;
    object.step = step;
    object.step_delay = first.delay;
    object.delay = first.delay + k * delay;
    scene_.delays = {std::min(scene_.delays.first, object.delay),
                     std::max(scene_.delays.second, object.delay)};
    const JsonValue& own = has_index ? with_index(node.value(), k, scene_.document, library_) : node.value();
    has_index = &own != &node.value();
    if (!has_index) {
      read_object(fields, std::move(object), inherited);
    } else if (node.faults().count() == faults) {
      read_object(Fields({node.faults(), own}, sections::kObject), std::move(object), inherited);
    }
  }
}

void ObjectReader::read_object(const Fields& fields, SceneObject object, Inherited inherited) {
  fields["name"].text();
  const ObjectType type = fields["type"].choice(ObjectType::kGroup);
  if (type == ObjectType::kGround) return read_ground(fields, object);
  if (fields["file"] && is_draw(fields["file"].value()))
    return read_choice_of_files(fields, std::move(object), inherited);
  fields["title"].text();
  fields["of"].text();
  object.jumps = scene_.is_random &&
                 (jumps(fields) || (object.parent != kNoIndex && scene_.objects[object.parent].jumps));
  object.hidden_from = read_hidden_from(fields["hidden_from"]) |
                       (object.parent != kNoIndex ? scene_.objects[object.parent].hidden_from : HiddenFrom());
  PlacementTracks tracks = read_placement(fields, is_on_screen(fields));
  object.placement = tracks.at(0);
  if (tracks.animated()) object.tracks = std::make_unique<const PlacementTracks>(std::move(tracks));
  if (fields["material"])
    inherited = {materials_.read(fields["material"]), object.delay, inherited.is_copied};
  if (!fields["type"]) return;
  object.shaping = read_shaping(fields);
  if (is_figure(type)) {
    scene_.figures.push_back({type, static_cast<std::uint32_t>(scene_.objects.size())});
    if (scene_.figures.size() == limits::kFigures + 1)
      fields.node().fail("the scene has too many figures", fmt::format("the limit is {}", limits::kFigures));
  } else if (type != ObjectType::kGroup) {
    const MaterialReader::Handle material =
        inherited.material != kNoIndex ? inherited.material : MaterialReader::kDefault;
    object.layer = read_layer(fields);
    const bool on_screen = object.layer != Layer::kWorld;
    if (on_screen) fields.refuse({"fit", "section", "decals"}, "on the screen");
    if (fields["materials"] && inherited.material != kNoIndex)
      fields["materials"].warn(R"("materials" has no effect, since a "material" replaces all of the file's)");
    if (on_screen && fields["material"]) materials_.warn_of_keys_idle_on_screen(fields["material"], material);
    // Copies need not look through all their vertices to find that they are the same.
    const auto known =
        inherited.is_copied ? copied_contents_.find(&fields.node().value()) : copied_contents_.end();
    object.content =
        known != copied_contents_.end() ? known->second : read_content(fields, type, on_screen, material);
    if (inherited.is_copied && !is_shaped_by_material(fields))
      copied_contents_.emplace(&fields.node().value(), object.content);
    object.anchor = read_anchor(fields, on_screen);
    if (const Content& content = scene_.contents[object.content];
        content.color_map || content.arrow != Arrow::kNone) {
      object.material =
          materials_.use(materials_.for_figure(material, content.color_map), on_screen, inherited.delay);
    } else if (inherited.material != kNoIndex || !fields["file"]) {
      object.material = materials_.use(material, on_screen, inherited.delay);
    }
  }
  scene_.objects.push_back(std::move(object));
  read_list(fields["children"], static_cast<std::uint32_t>(scene_.objects.size() - 1), inherited);
}

void ObjectReader::read_choice_of_files(const Fields& fields, SceneObject object,
                                        const Inherited& inherited) {
  JsonDocument& document = scene_.document;
  const JsonValue& whole = fields.node().value();
  const Lottery lottery = read_options(fields["file"]);
  const auto text = [&](std::string_view words) {
    return document.make_text(json_scalar(JsonKind::kString, whole.offset), words);
  };
  const auto make = [&](JsonKind kind, const std::vector<JsonValue>& items) -> const JsonValue& {
    const JsonValue made = document.make_parent(kind, whole.offset, items);
    return document.make_copy(made, made.items());
  };
  // The keys that place it go to a group, and the others to one child for each file.
  std::vector<JsonValue> outer{text("type"), text("group")}, inner, children;
  for (const Fields::Field& field : fields.all()) {
    const std::string_view key = field.key->name;
    const bool places =
        std::ranges::count(std::array{"position", "rotate", "scale", "pivot", "visible", "opacity"}, key) > 0;
    if (key != "file" && key != "repeat")
      (places ? outer : inner).insert((places ? outer : inner).end(), {field.value[-1], *field.value});
  }
  for (std::size_t i = 0; i < lottery.items.size(); ++i) {
    std::vector<JsonValue> own = inner;
    own.insert(own.end(), {text("file"), lottery.items[i].value()});
    // The same seed makes the same choice.
    std::vector<JsonValue> switches(lottery.items.size(), json_scalar(JsonKind::kBoolean, whole.offset));
    switches[i].number = 1;
    std::vector<JsonValue> draw(fields["file"].value().items().begin(), fields["file"].value().items().end());
    draw[fields["file"].value().find("choice") - fields["file"].value().children] =
        make(JsonKind::kList, switches);
    if (lottery.items.size() > 1) own.insert(own.end(), {text("visible"), make(JsonKind::kObject, draw)});
    children.push_back(make(JsonKind::kObject, own));
  }
  object.chooses_file = true;
  outer.insert(outer.end(), {text("children"), make(JsonKind::kList, children)});
  read_object(Fields({fields.node().faults(), make(JsonKind::kObject, outer)}, sections::kObject),
              std::move(object), inherited);
}

void ObjectReader::read_ground(const Fields& fields, const SceneObject& object) {
  const Node& node = fields.node();
  scene_.ground = {.height = read_optional_track(fields["height"], 0.0),
                   .shadow = read_track(fields["shadow"], Ground().shadow),
                   .visible = read_track(fields["visible"], 1.0, {Layout::kSwitch}),
                   .reflection = read_track(fields["reflection"], Ground().reflection),
                   .roughness = read_track(fields["roughness"], Ground().roughness),
                   .reach = read_optional_track(fields["reach"], 1.0)};
  if (fields["roughness"] && !fields["reflection"])
    fields["roughness"].warn(R"("roughness" has no effect without "reflection")");
  if (object.parent != kNoIndex) {
    node.fail("the ground cannot be in a group", R"(move it to the scene's own "objects")");
  } else if (ground_) {
    node.fail("the scene has a second ground",
              fmt::format("the first is given at {}", node.faults().place_of(ground_.value()).text()));
  } else {
    ground_ = node;
  }
}

std::uint32_t ObjectReader::read_content(const Fields& fields, ObjectType type, bool on_screen,
                                         MaterialReader::Handle material) {
  fingerprint_.assign(1, static_cast<char>(type));
  for (const Fields::Field& field : fields.all()) {
    // The keys that every type has are those that leave the content alone.
    if (field.key->types.empty()) continue;
    fingerprint_ += field.key->name;
    append_fingerprint(fingerprint_, *field.value);
  }
  if (fields["decals"] && fields["rotate"]) append_fingerprint(fingerprint_, fields["rotate"].value());
  if (is_shaped_by_material(fields)) fingerprint_ += std::to_string(material);
  if (const auto found = shared_contents_.find(fingerprint_); found != shared_contents_.end())
    return found->second;

  const std::size_t faults = fields.node().faults().count();
  const auto index = static_cast<std::uint32_t>(scene_.contents.size());
  Content content{
      .type = type,
      .geometry = std::make_shared<const Geometry>(read_geometry(fields, type, on_screen, library_))};
  if (is_shaped_by_material(fields)) shaped_by_material_.emplace_back(index, material);
  // Copies that differ by "{index}" are shaped one by one, so they must stop before memory runs out.
  if (content.geometry->text && text_triangles_ <= limits::kTriangles) {
    text_triangles_ +=
        std::max<std::int64_t>(content.geometry->most_triangles(), std::ssize(fields["text"].text()));
    if (text_triangles_ > limits::kTriangles)
      fields.node().fail("the scene has too much text",
                         fmt::format("the limit is {} triangles", limits::kTriangles));
  }
  std::string scalar;
  content.color_map = read_color_map(fields, scalar);
  content.decals = read_decals(fields, materials_);
  content.arrow = fields["arrow"].choice(Arrow::kNone);
  scene_.has_arrows |= content.arrow != Arrow::kNone;
  if (fields["closed"].flag(false) && content.arrow != Arrow::kNone)
    fields.refuse({"arrow"}, "to closed lines");
  if (fields["file"]) {
    models_.read(fields, index, scalar, content);
  } else {
    fields.refuse({"variant", "lights", "parts", "materials", "explode", "unit", "lines", "tolerance_mm",
                   "plate", "first"},
                  R"(without "file")");
  }

  scene_.contents.push_back(std::move(content));
  if (fields.node().faults().count() == faults) shared_contents_.emplace(fingerprint_, index);
  return index;
}

void ObjectReader::check(const Node& objects) {
  models_.check();
  if (objects) link_colorbars(scene_, objects.faults());
  if (!objects || objects.faults().count() > 0) return;
  models_.count_lights();
  warn_of_missing_uvs(objects.faults());

  std::vector<Load> loads;
  std::int64_t built = 0;
  for (const Content& content : scene_.contents) {
    Load& load = loads.emplace_back(load_of(content));
    // A decal may cover every face.
    const std::int64_t decals = std::ssize(content.decals);
    built += load.primitives * (decals + (!content.model || content.geometry->texture_frame ? 1 : 0));
    load = {load.instances * (1 + decals), load.primitives * (1 + decals)};
  }
  Load total;
  std::int64_t parts = 0;
  for (SceneObject& object : scene_.objects) {
    if (object.content == kNoIndex) continue;
    const Model* model = scene_.contents[object.content].model.get();
    object.first_part = static_cast<std::uint32_t>(parts + 1);
    parts += model != nullptr ? std::ssize(model->labels) : 1;
    total.instances += loads[object.content].instances;
    total.primitives += loads[object.content].primitives;
  }
  const auto hold = [&](std::int64_t count, std::int64_t limit, std::string_view what) {
    if (count <= limit) return;
    objects.fail(fmt::format("the scene comes to {} {}", count, what), fmt::format("the limit is {}", limit));
  };
  hold(built, limits::kTriangles, "triangles in its own meshes and shapes");
  hold(total.instances, limits::kInstances, "placed meshes");
  hold(parts, limits::kParts, "parts");
  hold(total.primitives, limits::kInstancedPrimitives, "triangles, lines and points");
  scene_.instance_count = total.instances;
}

void ObjectReader::warn_of_missing_uvs(Faults& faults) const {
  std::vector<bool> is_checked(scene_.contents.size());
  for (const SceneObject& object : scene_.objects) {
    if (object.material == kNoIndex || is_checked[object.content] ||
        !materials_.shows_textures(object.material))
      continue;
    is_checked[object.content] = true;
    if (has_faces_but_no_uvs(scene_.contents[object.content])) {
      faults.warn(*object.source,
                  R"(the object has no uvs, so its texture shows as one colour; add a "texture_frame")");
    }
  }
}

void ObjectReader::build() {
  for (const auto& [index, material] : shaped_by_material_) {
    Geometry shaped = *scene_.contents[index].geometry;
    if (shaped.text) shaped.darkness = materials_.darkness_of(material);
    if (!shaped.text) shaped.aspect = materials_.aspect_of(material);
    scene_.contents[index].geometry = std::make_shared<const Geometry>(std::move(shaped));
  }
  tbb::parallel_for(std::size_t{0}, scene_.contents.size(), [&](std::size_t i) {
    Content& content = scene_.contents[i];
    if (scene_.is_outline && !content.model) return;
    if (const std::shared_ptr<ColorMap>& map = content.color_map; map && content.model) {
      const ModelPart& part = content.model->rest.parts[0];
      map->origin = map->axis ? transform_point(part.to_model, part.mesh->origin)[*map->axis]
                    : part.mesh->vertices.empty() ? 0
                                                  : part.mesh->vertices[0].uv.x;
    } else if (map && !map->axis && content.geometry && !content.geometry->scalars.rest.empty()) {
      map->origin = content.geometry->scalars.rest[0];
    }
    content = content_at(content, 0, scene_.fps);
    const bool needed = content.geometry->animated() || content.has_moving_decals() ||
                        ((content.clip || content.sequence) && content.geometry->texture_frame);
    if (!needed) content.geometry = nullptr;
  });
  for (const SceneObject& object : scene_.objects) {
    if (object.content != kNoIndex && object.material == kNoIndex) models_.assign_materials(object.content);
  }
}

}  // namespace tessera
