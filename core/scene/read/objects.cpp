#include "core/scene/read/objects.hpp"

#include <fmt/core.h>
#include <tbb/parallel_for.h>

#include <algorithm>

#include "core/base/limits.hpp"
#include "core/base/suggest.hpp"
#include "core/base/text.hpp"
#include "core/scene/evaluate/stage.hpp"
#include "core/scene/read/inline_geometry.hpp"
#include "core/scene/read/repeat.hpp"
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
  if (geometry.texture_frame) return false;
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
  PlacementTracks tracks = read_placement(fields, is_on_screen(fields));
  object.placement = tracks.at(0);
  if (tracks.animated()) object.tracks = std::make_unique<const PlacementTracks>(std::move(tracks));
  if (fields["material"])
    inherited = {materials_.read(fields["material"]), object.delay, inherited.is_copied};
  if (!fields["type"]) return;

  if (type != ObjectType::kGroup) {
    const MaterialReader::Handle material =
        inherited.material != kNoIndex ? inherited.material : MaterialReader::kDefault;
    object.layer = read_layer(fields);
    const bool on_screen = object.layer != Layer::kWorld;
    if (on_screen && fields["material"]) materials_.warn_of_keys_idle_on_screen(fields["material"], material);
    // Copies need not look through all their vertices to find that they are the same.
    const auto known =
        inherited.is_copied ? copied_contents_.find(&fields.node().value()) : copied_contents_.end();
    object.content =
        known != copied_contents_.end() ? known->second : read_content(fields, type, on_screen, material);
    if (inherited.is_copied && !is_shaped_by_material(fields))
      copied_contents_.emplace(&fields.node().value(), object.content);
    if (inherited.material != kNoIndex || !fields["file"])
      object.material = materials_.use(material, on_screen, inherited.delay);
  }
  scene_.objects.push_back(std::move(object));
  read_list(fields["children"], static_cast<std::uint32_t>(scene_.objects.size() - 1), inherited);
}

void ObjectReader::read_ground(const Fields& fields, const SceneObject& object) {
  const Node& node = fields.node();
  scene_.ground = {.height = read_optional_track(fields["height"], 0.0),
                   .shadow = read_track(fields["shadow"], Ground().shadow),
                   .visible = read_track(fields["visible"], 1.0, {Layout::kSwitch})};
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
  if (fields["file"]) {
    ModelOptions options;
    if (fields["crease"]) options.crease = content.geometry->crease.rest;
    if (fields["variant"].expect(JsonKind::kString, "the name of a variant"))
      options.variant = fields["variant"].text();
    options.splits_parts = static_cast<bool>(fields["parts"]);
    content.model = library_.request_model(fields["file"], options);
    if (content.model && fields["parts"])
      part_changes_.emplace_back(index, read_part_changes(fields["parts"], materials_));
    if (content.model && options.variant) variants_.emplace_back(index, fields["variant"]);
    content.uses_lights = fields["lights"].flag(false) && content.model;
    if (content.uses_lights && !asks_for_lights_) asks_for_lights_ = fields["lights"];
  } else {
    fields.refuse({"variant", "lights", "parts"}, R"(without "file")");
  }
  if (content.model && fields["crease"] && !materials_.draws_any_outline()) {
    if (const ModelFormat* format = model_format_of(fields["file"].text()); format && !format->has_crease)
      fields["crease"].warn(R"("crease" has no effect on glTF, whose missing normals are flat)");
  }
  if (content.model && fields["clip"]) clips_.emplace_back(index, fields["clip"]);
  scene_.contents.push_back(std::move(content));
  if (fields.node().faults().count() == faults) shared_contents_.emplace(fingerprint_, index);
  return index;
}

void ObjectReader::check_variants() const {
  for (const auto& [index, variant] : variants_) {
    const Model& model = *scene_.contents[index].model;
    if (model.rest.parts.empty() || std::ranges::count(model.variants, variant.text()) > 0) continue;
    const std::vector<std::string_view> names(model.variants.begin(), model.variants.end());
    variant.fail("the model has no variant " + in_quotes(variant.text()),
                 names.empty() ? "it has no variants" : suggest(variant.text(), names));
  }
}

void ObjectReader::count_model_lights() {
  if (!asks_for_lights_) return;
  for (const SceneObject& object : scene_.objects) {
    if (object.content != kNoIndex && scene_.contents[object.content].uses_lights)
      scene_.model_light_count += scene_.contents[object.content].model->rest.lights.size();
  }
  if (scene_.model_light_count == 0)
    asks_for_lights_.warn(R"("lights" has no effect, since the model has no lights of its own)");
}

void ObjectReader::check(const Node& objects) {
  for (const auto& [index, clip] : clips_) {
    Content& content = scene_.contents[index];
    if (content.model->rest.parts.empty()) continue;
    std::vector<std::string_view> names;
    for (const Clip& known : content.model->clips) names.push_back(known.name);
    content.clip = clip.pick(names, "clip");
  }
  check_variants();
  for (const auto& [index, changes] : part_changes_) {
    if (!scene_.contents[index].model->rest.parts.empty())
      style_parts(changes, materials_, scene_.contents[index]);
  }
  if (!objects || objects.faults().count() > 0) return;
  count_model_lights();
  warn_of_missing_uvs(objects.faults());

  std::vector<Load> loads;
  std::int64_t built = 0;
  for (const Content& content : scene_.contents) {
    loads.push_back(load_of(content));
    if (!content.model || content.geometry->texture_frame) built += loads.back().primitives;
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
    content = content_at(content, 0, scene_.fps);
    const bool needed = content.geometry->animated() || (content.clip && content.geometry->texture_frame);
    if (!needed) content.geometry = nullptr;
  });
  for (const SceneObject& object : scene_.objects) {
    if (object.content != kNoIndex && object.material == kNoIndex)
      assign_model_materials(scene_.contents[object.content]);
  }
}

void ObjectReader::assign_model_materials(Content& content) {
  if (content.parts.empty() || content.parts[0].material != kNoIndex) return;
  const Model& model = *content.model;
  const auto [first, fresh] = model_materials_.try_emplace(&model);
  if (fresh) {
    first->second = materials_.add({.material = plain_model_material(false)});
    materials_.add({.material = plain_model_material(true)});
    for (const NamedMaterial& named : model.materials) materials_.add(named);
  }
  for (std::size_t i = 0; i < content.parts.size(); ++i) {
    const ModelPart& part = model.rest.parts[i];
    const std::size_t offset = part.material ? 2 + *part.material : part.mesh->colors.empty() ? 0 : 1;
    content.parts[i].material = materials_.use(first->second + static_cast<std::uint32_t>(offset));
  }
}

}  // namespace tessera
