#include "core/scene/evaluate/stage.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "core/base/text.hpp"
#include "core/math/transform.hpp"
#include "core/scene/evaluate/decals.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

/// False for NaN too.
bool is_within_reach(Vec3 vector) {
  return std::abs(vector.x) <= kLargestNumber && std::abs(vector.y) <= kLargestNumber &&
         std::abs(vector.z) <= kLargestNumber;
}

bool is_within_reach(const Mat4& transform) {
  return is_within_reach(transform[0]) && is_within_reach(transform[1]) && is_within_reach(transform[2]) &&
         is_within_reach(transform[3]);
}

/// Keeps what a placement does to x and y, and scales that to the picture's pixels.
Mat4 onto_screen(const Mat4& placed, Vec2 scale) {
  Mat4 flat(1);
  for (const int column : {0, 1, 3})
    flat[column] = Vec4(Vec2(placed[column]) * scale, 0, column == 3 ? 1 : 0);
  return flat;
}

ModelCamera moved_camera(ModelCamera camera, const Mat4& to_world) {
  const double scale = glm::length(Vec3(to_world[1]));
  camera.to_model = to_world * camera.to_model;
  camera.height *= scale;
  camera.near *= scale;
  if (camera.far) *camera.far *= scale;
  return camera;
}

/// Gives a later file's part one of the materials and numbers that the first file's have.
void fit_into_sequence(const Content& content, const Model& model, const ModelPart& source, Part& part) {
  const auto& materials = content.materials_by_name;
  const auto found = materials.find(material_key(model, source));
  if (!materials.empty()) part.material = found != materials.end() ? found->second : materials.at("");
  const auto last = static_cast<std::uint32_t>(content.model->labels.size() - 1);
  part.label = std::min(part.label, last);
  if (std::ranges::none_of(part.mesh->labels, [&](std::uint32_t label) { return part.label + label > last; }))
    return;
  Mesh mesh = *part.mesh;
  for (std::uint32_t& label : mesh.labels) label = std::min(label, last - part.label);
  part.mesh = std::make_shared<const Mesh>(std::move(mesh));
}

class StageHand {
 public:
  StageHand(const SceneData& scene, double frame, Warnings& warnings, Cuts cuts)
      : scene_(scene), frame_(frame), warnings_(warnings), cuts_(cuts) {}

  Stage set() {
    stage_.instances.reserve(scene_.instance_count);
    if (scene_.section && takes(*scene_.section)) open_.push_back({&*scene_.section, frame_, 0, 0, Mat4(1)});
    for (std::uint32_t index = 0; index < scene_.objects.size(); ++index) {
      const SceneObject& object = scene_.objects[index];
      leave_groups(object.depth);
      add_object(index, shape(index, place(index, object.depth == 0 ? nullptr : &groups_.back())));
    }
    return finish();
  }

  Stage set_within(std::uint32_t root) {
    groups_.resize(scene_.objects[root].depth);
    add_object(root, {});
    for (std::uint32_t index = root + 1, end = scene_.end_of(root); index < end; ++index) {
      leave_groups(scene_.objects[index].depth);
      add_object(index, shape(index, place(index, &groups_.back())));
    }
    return finish();
  }

 private:
  /// In the world.
  struct Placed : Placement {
    std::uint32_t fade_group = 0;
    /// To the space of the innermost section, in which what stands still need not be cut again.
    Mat4 to_section{1};
  };

  /// A section whose instances are still coming.
  struct OpenSection {
    const SectionTracks* tracks;
    double frame;
    std::size_t first_instance;
    /// The objects that it cuts lie in at least this many groups. An object's own section counts as one.
    std::uint32_t depth;
    /// To the space of the section around it, or of the world.
    Mat4 to_outer;
  };

  bool takes(const SectionTracks& section) const {
    return cuts_ != Cuts::kNone && !(cuts_ == Cuts::kStill && section.moves());
  }

  void leave_groups(std::uint32_t depth) {
    groups_.resize(depth);
    while (!open_.empty() && open_.back().depth > depth) close_section();
  }

  Stage finish() {
    while (!open_.empty()) close_section();
    return std::move(stage_);
  }

  void add_object(std::uint32_t index, const Placed& placed) {
    const SceneObject& object = scene_.objects[index];
    if (object.content == kNoIndex) {
      groups_.push_back(placed);
      const auto figure = std::ranges::lower_bound(scene_.figures, index, {}, &Figure::object);
      if (figure != scene_.figures.end() && figure->object == index && placed.visible)
        stage_.figures.push_back({&*figure, placed.to_parent, placed.opacity});
      return;
    }
    if (index == scene_.camera.model_object) {
      stage_.camera = moved_camera(content_of(object).cameras[scene_.camera.model_camera], placed.to_parent);
      if (!is_within_reach(stage_.camera->to_model)) fail_out_of_reach(index);
    }
    if (!placed.visible) return;
    if (!object.anchor) return add_instances(index, placed);
    // The groups and the repeat around it move its anchor, and leave the text upright.
    Placed own = placed;
    own.to_parent = (object.tracks ? object.tracks->at(frame_ - object.delay) : object.placement).to_parent;
    const Mat4 around = (object.depth == 0 ? Mat4(1) : groups_.back().to_parent) *
                        (object.step ? steppings_[object.depth].total : Mat4(1));
    stage_.anchors[index] = transform_point(around, object.anchor->point.at(frame_ - object.delay));
    add_instances(index, own);
  }

  Placed shape(std::uint32_t index, Placed placed) {
    const SceneObject& object = scene_.objects[index];
    if (!object.shaping) return placed;
    const Shaping& shaping = *object.shaping;
    Mat4 sized(1);
    if (shaping.fit && !shaping.bounds.empty()) {
      const Vec3 size = shaping.bounds.size();
      const double side = std::max({size.x, size.y, size.z});
      const double scale = side > 0 ? shaping.fit->at(frame_ - object.delay) / side : 1;
      sized = affine_transform(Mat3(scale), -scale * shaping.bounds.centre());
    } else if (shaping.unit) {
      sized = Mat4(Mat3(millimetres_in(scene_.contents[object.content].model->unit.value_or(*shaping.unit)) /
                        millimetres_in(*shaping.unit)));
    }
    placed.to_parent *= sized;
    placed.to_section *= sized;
    if (shaping.section && takes(*shaping.section))
      open_.push_back({&*shaping.section, frame_ - object.delay, stage_.instances.size(), object.depth + 1,
                       std::exchange(placed.to_section, Mat4(1))});
    return placed;
  }

  void close_section() {
    const OpenSection section = open_.back();
    open_.pop_back();
    const SectionTracks& tracks = *section.tracks;
    const Vec3 normal = unit_or_zero(tracks.normal.at(section.frame));
    if (normal == Vec3(0))
      throw Error(scene_.document.sources().place(tracks.source->offset).text(),
                  fmt::format("at frame {}, the section's normal is zero", frame_));
    std::vector<Instance>& instances = stage_.instances;
    const auto cut = tracks.last->cut(std::span(instances).subspan(section.first_instance),
                                      {normal, glm::dot(normal, tracks.point.at(section.frame))},
                                      cuts_ == Cuts::kAllClosed || !open_.empty(), *scene_.solids);
    instances.resize(section.first_instance);
    instances.insert(instances.end(), cut->kept.begin(), cut->kept.end());
    for (const Instance& cap : cut->caps) {
      const auto own = scene_.cap_materials.find({tracks.color ? tracks.source : nullptr, cap.material});
      instances.emplace_back(cap).material = own != scene_.cap_materials.end() ? own->second : cap.material;
    }
    for (Instance& instance : std::span(instances).subspan(section.first_instance)) {
      if (instance.layer == Layer::kWorld) instance.to_world = section.to_outer * instance.to_world;
    }
  }

  /// A repeat's step, and that step applied once for each copy so far.
  struct Stepping {
    Mat4 step{1};
    Mat4 total{1};
  };

  Placed place(std::uint32_t index, const Placed* group) {
    const SceneObject& object = scene_.objects[index];
    Placed placed{object.tracks ? object.tracks->at(frame_ - object.delay) : object.placement};
    if (object.step) {
      steppings_.resize(std::max<std::size_t>(steppings_.size(), object.depth + 1));
      Stepping& stepping = steppings_[object.depth];
      if (object.copy == 0) stepping = {object.step->at(frame_ - object.step_delay).to_parent};
      if (object.copy > 0)
        placed.to_parent = (stepping.total = stepping.step * stepping.total) * placed.to_parent;
    }
    if (placed.opacity < 1) placed.fade_group = index + 1;
    placed.to_section = placed.to_parent;
    if (group == nullptr) return placed;
    const Mat4 to_world = group->to_parent * placed.to_parent;
    return {{to_world, group->visible && placed.visible, group->opacity * placed.opacity},
            std::max(placed.fade_group, group->fade_group),
            open_.empty() ? to_world : group->to_section * placed.to_parent};
  }

  const Content& content_of(const SceneObject& object) {
    const Content& content = scene_.contents[object.content];
    if (!content.animated() || frame_ == object.delay) return content;
    const auto [entry, fresh] = changed_.try_emplace({object.content, object.delay});
    if (fresh) entry->second = content_at(content, frame_ - object.delay, scene_.fps);
    return entry->second;
  }

  void add_instances(std::uint32_t index, const Placed& whole) {
    const Mat4& placed = whole.to_parent;
    const SceneObject& object = scene_.objects[index];
    const Content& content = content_of(object);
    const bool in_world = object.layer == Layer::kWorld;
    const Content& stated = scene_.contents[object.content];
    const double frame = frame_ - object.delay;
    for (std::size_t i = 0; i < content.parts.size() + content.decal_parts.size(); ++i) {
      const bool is_decal = i >= content.parts.size();
      const Part& part = is_decal ? content.decal_parts[i - content.parts.size()] : content.parts[i];
      if (!stated.draws_lines && part.mesh->triangles.empty()) continue;
      const PartStyle* style = stated.styles.empty() ? nullptr : &stated.styles[part.label];
      Placed own{{part.to_object}};
      if (style != nullptr) restyle(*style, stated.explode.at(frame), frame, index, own);
      if (!own.visible) continue;
      const Mat4 to_world = !in_world       ? onto_screen(placed, scene_.screen_scale)
                            : content.model ? placed * own.to_parent
                                            : placed;
      if (!is_within_reach(to_world)) fail_out_of_reach(index);
      const Box bounds = transform_box(to_world, part.mesh->bounds);
      if (!bounds.empty() && !(is_within_reach(bounds.low) && is_within_reach(bounds.high)))
        fail_out_of_reach(index);
      if (in_world) stage_.bounds.add(bounds);
      const std::uint32_t material = is_decal                                          ? part.material
                                     : style != nullptr && style->material != kNoIndex ? style->material
                                     : object.material != kNoIndex                     ? object.material
                                                                                       : part.material;
      stage_.instances.push_back(
          {part.mesh, open_.empty() || !in_world ? to_world : whole.to_section * own.to_parent, material,
           object.id, index, object.layer, object.hidden_from | part.hidden_from, content.crease,
           whole.opacity * own.opacity, own.fade_group != 0 ? own.fade_group : whole.fade_group,
           object.first_part + part.label, is_decal});
    }
    for (const Light& light : content.lights) add_light(index, placed, light);
    if (content.type == ObjectType::kQuad && !content.parts[0].mesh->is_quad) warn_not_convex(index);
  }

  /// Takes and leaves the part's place in its model.
  void restyle(const PartStyle& style, double explode, double frame, std::uint32_t object, Placed& part) {
    for (const auto& tracks : style.placements) {
      const Placement now = tracks->at(frame);
      if (now.to_parent != Mat4(1)) part.to_parent = now.to_parent * part.to_parent;
      part.visible &= now.visible;
      part.opacity *= now.opacity;
      if (now.opacity == 1 || part.fade_group != 0) continue;
      const auto next = static_cast<std::uint32_t>(scene_.objects.size() + 1 + fading_parts_.size());
      part.fade_group = fading_parts_.try_emplace({object, tracks.get()}, next).first->second;
    }
    if (explode != 0) part.to_parent[3] += Vec4(explode * style.offset, 0);
  }

  void add_light(std::uint32_t index, const Mat4& placed, Light light) {
    light.position = transform_point(placed, light.position);
    if (!is_within_reach(light.position)) fail_out_of_reach(index);
    light.direction =
        light.type == LightType::kPoint ? Light().direction : unit_or_zero(Mat3(placed) * light.direction);
    // One that is scaled to nothing points nowhere.
    if (light.direction != Vec3(0)) stage_.lights.push_back(std::move(light));
  }

  void warn_not_convex(std::uint32_t index) {
    const std::string place = scene_.place_of(index);
    const std::string name = scene_.name_of(index);
    const bool animated = scene_.contents[scene_.objects[index].content].animated();
    warnings_.add_once("not convex " + place + name, place,
                       fmt::format("the quad {} is concave or crossed{}, so it is drawn as two triangles",
                                   in_quotes(name), animated ? fmt::format(" at frame {}", frame_) : ""));
  }

  [[noreturn]] void fail_out_of_reach(std::uint32_t index) const {
    throw Error(scene_.place_of(index),
                fmt::format("at frame {}, {} is too large or too far away; the limit is {} units", frame_,
                            in_quotes(scene_.name_of(index)), kLargestNumber));
  }

  const SceneData& scene_;
  double frame_;
  Warnings& warnings_;
  Cuts cuts_;
  Stage stage_;
  /// The animated contents at this frame, so that objects that share one share its meshes.
  std::map<std::pair<std::uint32_t, double>, Content> changed_;
  /// By depth.
  std::vector<Stepping> steppings_;
  /// Each group and each section around the current object, from the outermost.
  std::vector<Placed> groups_;
  std::vector<OpenSection> open_;
  /// Their fade groups, which follow those of the objects.
  std::map<std::pair<std::uint32_t, const PlacementTracks*>, std::uint32_t> fading_parts_;
};

}  // namespace

bool PlacementTracks::animated() const {
  return position.animated() || rotate.animated() || scale.animated() || pivot.animated() ||
         visible.animated() || opacity.animated();
}

Placement PlacementTracks::at(double frame) const {
  Mat4 to_parent = scale_turn_move(scale.at(frame), rotation_xyz(rotate.at(frame)), Vec3(0));
  const Vec3 centre = pivot.at(frame);
  to_parent[3] = Vec4(position.at(frame) + (centre - Mat3(to_parent) * centre), 1);
  return {to_parent, visible.at(own_frame(frame)) != 0, static_cast<float>(opacity.at(frame))};
}

Stage set_stage(const SceneData& scene, double frame, Warnings& warnings, Cuts cuts) {
  return StageHand(scene, frame, warnings, cuts).set();
}

Stage set_stage_within(const SceneData& scene, std::uint32_t object, double frame) {
  Warnings ignored;
  return StageHand(scene, frame, ignored, Cuts::kStill).set_within(object);
}

double ball_radius_in_world(const Instance& instance, const MaterialTracks& tracks, double frame) {
  if (tracks.fixed.draw != DrawStyle::kBalls || instance.mesh->bounds.empty()) return 0;
  const Material material = tracks.at(frame);
  double scale = 0;
  for (int axis = 0; axis < 3; ++axis) scale = std::max(scale, glm::length(Vec3(instance.to_world[axis])));
  return scale * ball_radius(*instance.mesh, material);
}

Content content_at(const Content& content, double frame, double fps) {
  Content now = content;
  if (content.geometry) now.crease = static_cast<float>(content.geometry->crease.at(frame));
  if (!content.model) {
    Mesh mesh = content.geometry->build(frame);
    now.parts = {{std::make_shared<const Mesh>(
        content.color_map ? content.color_map->applied_to(mesh, Mat4(1)) : std::move(mesh))}};
    if (!content.decals.empty()) now.decal_parts = decal_parts_of(content, now, frame);
    return now;
  }
  const std::shared_ptr<const Model> model =
      content.sequence ? content.sequence->at(own_frame(frame)) : content.model;
  Pose pose = content.clip
                  ? model->animator->pose_within_frame(*content.clip, frame / fps, own_frame(frame) / fps)
              : content.sequence && !content.styles.empty() ? with_parts_split(*model).rest
                                                            : model->rest;
  if (content.sequence) pose.cameras = content.model->rest.cameras;
  now.cameras = std::move(pose.cameras);
  if (content.uses_lights) now.lights = std::move(pose.lights);
  now.parts.resize(pose.parts.size());
  for (std::size_t i = 0; i < pose.parts.size(); ++i) {
    Part& part = now.parts[i];
    part.mesh = pose.parts[i].mesh;
    part.to_object = pose.parts[i].to_model;
    part.label = pose.parts[i].label;
    if (content.sequence) fit_into_sequence(content, *model, pose.parts[i], part);
    if (content.color_map)
      part.mesh = std::make_shared<const Mesh>(content.color_map->applied_to(*part.mesh, part.to_object));
    if (!content.geometry || !content.geometry->texture_frame) continue;
    const TextureFrame texture_frame = content.geometry->texture_frame->at(frame);
    part.mesh =
        std::make_shared<const Mesh>(with_model_texture_frame(*part.mesh, part.to_object, texture_frame));
  }
  if (!content.decals.empty()) now.decal_parts = decal_parts_of(content, now, frame);
  return now;
}

}  // namespace tessera
