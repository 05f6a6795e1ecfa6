#include "core/render/style.hpp"

#include <cmath>

namespace tessera {
namespace {

void choose_color(MeshPart part, const Draw& draw, DrawShading& surface) {
  const BoundMaterial& bound = *surface.bound;
  const Material& material = *bound.material;
  const bool over_faces =
      (part == MeshPart::kEdges || part == MeshPart::kOutline) && has_lines_over_faces(material.draw);
  const bool is_line = draw.primitive == Primitive::kLine;
  surface.color = is_line ? material.line_color.value_or(over_faces ? Color(0, 0, 0, 1) : material.color)
                          : material.color;
  surface.uses_textures =
      bound.is_textured && (!is_line || (material.colors_lines && !material.line_color && !over_faces));
  surface.uses_vertex_colors =
      !surface.mesh->colors.empty() && !(is_line && (material.line_color || over_faces));
  if (bound.alpha == AlphaMode::kOpaque && !(is_line && material.line_color && material.is_from_model))
    surface.color.a = 1;
}

bool has_alpha(const DrawShading& surface) {
  const BoundMaterial& bound = *surface.bound;
  if (surface.color.a < 1 || surface.has_matte) return true;
  return bound.alpha != AlphaMode::kOpaque &&
         ((surface.uses_vertex_colors && surface.mesh->has_translucent_colors) ||
          (surface.uses_textures && bound[Slot::kColor] &&
           !bound[Slot::kColor].texture->picture->image().opaque));
}

Shading shading_for(const Instance& instance, Primitive primitive, Shading asked) {
  if (instance.layer != Layer::kWorld || is_stroke(primitive) || asked == Shading::kUnlit)
    return Shading::kUnlit;
  // A ball has neither faces nor vertices to be lit at.
  return primitive == Primitive::kBall ? std::max(asked, Shading::kPhong) : asked;
}

}  // namespace

bool is_drawn(const Mesh& mesh, MeshPart part, DrawStyle style) {
  if (style == DrawStyle::kPoints || style == DrawStyle::kBalls)
    return part == MeshPart::kVertices && !mesh.vertices.empty();
  switch (part) {
    case MeshPart::kFaces:
      return !mesh.triangles.empty() && style != DrawStyle::kWireframe;
    case MeshPart::kEdges:
      return !mesh.triangles.empty() && style != DrawStyle::kSolid && !draws_outlines(style);
    case MeshPart::kOutline:
      return !mesh.triangles.empty() && draws_outlines(style);
    case MeshPart::kLines:
      return !mesh.lines.empty();
    case MeshPart::kPoints:
      return !mesh.points.empty();
    case MeshPart::kVertices:
      break;
  }
  return false;
}

Primitive primitive_for(MeshPart part, DrawStyle style) {
  if (part == MeshPart::kFaces) return Primitive::kTriangle;
  if (part == MeshPart::kEdges || part == MeshPart::kLines || part == MeshPart::kOutline)
    return Primitive::kLine;
  return style == DrawStyle::kBalls ? Primitive::kBall : Primitive::kPoint;
}

void apply_style(const Instance& instance, MeshPart part, const BoundMaterial& bound, Draw& draw,
                 DrawShading& surface) {
  const Material& material = *bound.material;
  const bool is_face = part == MeshPart::kFaces;
  draw.primitive = primitive_for(part, material.draw);
  if (draw.primitive == Primitive::kLine) draw.size = static_cast<float>(material.line_width);
  if (draw.primitive == Primitive::kPoint) draw.size = static_cast<float>(material.point_size);

  surface.mesh = instance.mesh.get();
  surface.bound = &bound;
  surface.id = instance.id;
  surface.part = instance.part;
  surface.material_index = instance.material;
  surface.shading = shading_for(instance, draw.primitive, material.shading);
  surface.is_blank = is_face && has_blank_faces(material.draw);
  surface.is_backdrop = instance.layer == Layer::kBehind;
  surface.hidden_from = instance.hidden_from;
  surface.has_back_color = is_face && material.back_color && instance.layer == Layer::kWorld;
  choose_color(part, draw, surface);
  surface.has_matte = surface.uses_textures && bound[Slot::kMatte] && bound.alpha != AlphaMode::kOpaque;
  surface.is_masked = bound.alpha == AlphaMode::kMask && (has_alpha(surface) || material.cutoff > 1);
  draw.translucent =
      !surface.is_blank && (has_alpha(surface) || surface.is_masked || (is_face && bound.gaps));
  surface.opacity = instance.opacity;
  surface.fade_group = instance.fade_group;
  surface.hides_its_group = instance.fade_group != 0 && !draw.translucent && !material.is_glass();
  draw.translucent |= instance.opacity < 1 && !surface.is_blank;

  surface.maps_faces = is_face && (instance.mesh->is_quad || material.mapping != Mapping::kScreenToPlane);
  surface.mapping = {surface.mesh, material.mapping, instance.layer != Layer::kWorld};
  if (bound.gaps) surface.mapping.texels = Float2(material.textures[Slot::kColor].picture->cells());
}

}  // namespace tessera
