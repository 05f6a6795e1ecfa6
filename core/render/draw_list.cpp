#include "core/render/draw_list.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <limits>

#include "core/math/transform.hpp"
#include "core/raster/depth_tile.hpp"
#include "core/render/style.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

/// Screen quads take part in the depth test, nearer or farther than anything else and in the order of the
/// list.
double screen_nearness(Layer layer, std::size_t index) {
  return 1e30 * ((layer == Layer::kOver ? 1 : -20) + 4e-6 * static_cast<double>(index));
}

Mat4 to_screen(const Instance& instance, double nearness) {
  Vec3 offset = transform_point(instance.to_world, instance.mesh->origin);
  offset.z = nearness;
  return affine_transform(Mat3(instance.to_world), offset);
}

double longest_column(const Mat3& m) {
  return std::max({glm::length(m[0]), glm::length(m[1]), glm::length(m[2])});
}

/// In few enough steps that a tile seldom has many.
float stroke_reach(float width) {
  float reach = 1.5;
  while (reach < std::min(width / 2 + 1, kTileWidth / 2.0F)) reach *= 1.5F;
  return reach;
}

void set_view_transform(const Mat4& to_view, DrawShading& surface) {
  const Mat3 linear = Mat3(to_view) / std::max(longest_column(Mat3(to_view)), 1e-300);
  const Mat3 normals = normal_transform(linear);
  const double volume = glm::determinant(linear);
  surface.to_view = to_view;
  surface.normals_to_view = Mat4(normals / std::max(longest_column(normals), 1e-300));
  surface.handedness = volume < 0 ? -1 : 1;
  // Columns no longer than 1 span a volume of 1 only if they are perpendicular and equally long.
  surface.stretches = std::abs(volume) < 0.9999;
}

}  // namespace

DrawList::DrawList(std::shared_ptr<const PreparedScene> scene, const View& view)
    : scene_(std::move(scene)),
      parts_(scene_->pieces()),
      view_(view),
      outlines_(parts_.size()),
      draws_(parts_.size()),
      shadings_(parts_.size()) {
  screen_lens_.centre = view.subframe.jitter;
  // The first frame builds the clusters here. Later ones find them made.
  tbb::parallel_for(std::size_t{0}, parts_.size(), [&](std::size_t i) { place(i); });
  number_primitives();
}

DrawList::DrawList(std::shared_ptr<const PreparedScene> scene, const View& view, LightingMethod lighting,
                   const TraceKernels& kernels)
    : DrawList(std::move(scene), view) {
  if (lighting == LightingMethod::kTraced && view.subframe.footprint < 1) {
    for (Draw& draw : draws_) draw.has_true_width = draw.size < 1;
  }
  const auto is_exact_outline = [&](const Part& part) {
    return part.part == MeshPart::kOutline && scene_->material_of(*part.instance).material->exact_outlines;
  };
  if (scene_->purpose() == Purpose::kZBuffer && std::ranges::any_of(parts_, is_exact_outline))
    hide_buried_outlines(kernels);
}

void DrawList::hide_buried_outlines(const TraceKernels& kernels) {
  std::vector<Walls::Wall> faces(parts_.size());
  tbb::parallel_for(std::size_t{0}, parts_.size(), [&](std::size_t i) {
    if (parts_[i].part == MeshPart::kFaces && parts_[i].instance->layer == Layer::kWorld &&
        !draws_[i].translucent && !draws_[i].is_hidden)
      faces[i] = {parts_[i].instance, {&lists_of(i).tree(), to_view(i)}, shadings_[i].material().cull};
  });
  const Walls walls(std::move(faces), view_, kernels);
  tbb::parallel_for(std::size_t{0}, parts_.size(), [&](std::size_t i) {
    const Part& part = parts_[i];
    std::unique_ptr<const Outline>& outline = outlines_[i];
    if (!outline || !shadings_[i].material().exact_outlines) return;
    std::optional<LineSpans> left =
        walls.without_buried(*part.instance, outline->list.primitives(), outline->is_concave, draws_[i]);
    if (!left) return;
    outline = std::make_unique<const Outline>(
        Outline{{*part.instance->mesh, std::move(left->lines)}, {}, {}, std::move(left->spans)});
    draws_[i].clusters = &outline->list.clusters();
    draws_[i].line_spans = outline->spans.data();
    shadings_[i].primitives = outline->list.primitives().data();
  });
  number_primitives();
}

std::unique_ptr<const DrawList::Outline> DrawList::outline_of(const Part& part, const Mat4& to_view,
                                                              Purpose purpose) const {
  const Instance& instance = *part.instance;
  // By cofactors, since a mesh that is scaled flat has no inverse. The eye is then infinitely far.
  const Mat3 linear = Mat3(to_view) / std::max(longest_column(Mat3(to_view)), 1e-300);
  const Mat3 adjugate = glm::transpose(Mat3(
      glm::cross(linear[1], linear[2]), glm::cross(linear[2], linear[0]), glm::cross(linear[0], linear[1])));
  const double volume = glm::determinant(linear);
  const Vec4 eye = view_.lens.orthographic
                       ? Vec4(adjugate[2], 0)
                       : Vec4(adjugate * -Vec3(to_view[3]), volume * longest_column(Mat3(to_view)));
  OutlineEdges edges = part.lists->edges().outline(
      volume < 0 ? -eye : eye, instance.crease, scene_->material_of(instance).material->cull != Cull::kFront);
  std::vector<Float3> centres;
  if (purpose == Purpose::kPainter) centres = centres_of(*instance.mesh, edges.lines);
  return std::make_unique<const Outline>(
      Outline{{*instance.mesh, std::move(edges.lines)}, std::move(centres), std::move(edges.is_concave)});
}

void DrawList::place(std::size_t index) {
  const Part& part = parts_[index];
  std::unique_ptr<const Outline>& outline = outlines_[index];
  const Purpose purpose = scene_->purpose();
  const Instance& instance = *part.instance;
  const BoundMaterial& bound = scene_->material_of(instance);
  Draw& draw = draws_[index];
  DrawShading& surface = shadings_[index];
  apply_style(instance, part.part, bound, draw, surface);
  surface.instance_index = scene_->index_of(instance);
  draw.is_hidden = instance.hidden_from.camera && purpose != Purpose::kShadow;

  const bool in_world = instance.layer == Layer::kWorld;
  const Mat4 to_view =
      in_world ? view_.from_mesh(instance) : to_screen(instance, screen_nearness(instance.layer, index));
  set_view_transform(to_view, surface);
  draw.lens = in_world ? &view_.lens : &screen_lens_;
  draw.exact_to_clip = draw.lens->to_clip() * to_view;
  draw.to_clip = draw.exact_to_clip;
  draw.nearest = draw.lens->nearness(draw.lens->near);
  draw.farthest = draw.lens->nearness(draw.lens->far);
  if (draw.primitive == Primitive::kBall) {
    draw.size =
        static_cast<float>(ball_radius(*instance.mesh, *bound.material) * longest_column(Mat3(to_view)));
  }
  const bool has_sides =
      part.part == MeshPart::kFaces || part.part == MeshPart::kEdges || part.part == MeshPart::kOutline;
  // From within solid glass, its far side shows.
  const bool may_hold_eye =
      bound.lobes.solid && !view_.lens.orthographic && box_holds_eye(*instance.mesh, to_view);
  if (has_sides && in_world && purpose != Purpose::kShadow && bound.material->cull != Cull::kNone &&
      !may_hold_eye) {
    draw.culled_sign = (bound.material->cull == Cull::kBack) == (surface.handedness > 0) ? 1 : -1;
  }

  if (part.part == MeshPart::kOutline) outline = outline_of(part, to_view, purpose);
  const PrimitiveList& list = outline ? outline->list : part.lists->list(part.part);
  draw.clusters = &list.clusters();
  surface.draw = &draw;
  surface.primitives = list.primitives().data();
  if (!in_world) return;
  if (surface.shading == Shading::kFlat) surface.face_centres = part.lists->centres(part.part).data();
  if (purpose == Purpose::kPainter) {
    if (has_sides || part.part == MeshPart::kLines)
      draw.painter_centres = (outline ? outline->centres : part.lists->centres(part.part)).data();
  } else if (is_stroke(draw.primitive)) {
    draw.reach = stroke_reach(draw.size);
  }
}

void DrawList::number_primitives() {
  draw_of_block_.clear();
  first_ids_ = {0};
  for (std::uint32_t i = 0; i < draws_.size(); ++i) {
    Draw& draw = draws_[i];
    const std::size_t blocks = draw_of_block_.size() + draw.clusters->triangle_count / kIdBlock + 1;
    if (blocks > std::numeric_limits<std::int32_t>::max() / kIdBlock) {
      throw Error("", "the frame has more than 2 billion faces, lines and points");
    }
    draw.first_id = first_ids_.back();
    first_ids_.push_back(static_cast<std::int32_t>(blocks * kIdBlock));
    draw_of_block_.resize(blocks, i);
  }
}

std::int64_t DrawList::triangle_count() const {
  std::int64_t count = 0;
  for (const Draw& draw : draws_)
    count += draw.primitive == Primitive::kTriangle ? draw.clusters->triangle_count : 0;
  return count;
}

std::vector<std::uint32_t> DrawList::fallbacks() const {
  std::vector<std::uint32_t> objects;
  for (std::size_t i = 0; i < shadings_.size(); ++i) {
    const DrawShading& surface = shadings_[i];
    if (surface.maps_faces && surface.mesh->is_quad && surface.mapping.mapping != Mapping::kScreenToPlane &&
        map_triangle(surface.mapping, draws_[i], view_.picture, 0).fell_back) {
      objects.push_back(parts_[i].instance->object);
    }
  }
  return objects;
}

}  // namespace tessera
