#include "core/scene/evaluate/color_map.hpp"

#include <algorithm>
#include <cmath>

#include "core/image/color.hpp"
#include "core/mesh/mesh_steps.hpp"

namespace tessera {
namespace {

constexpr int kRampTexels = 1025;

Vec4 blended_stops(const std::vector<Vec4>& stops, double share) {
  const double place = std::clamp(share, 0.0, 1.0) * static_cast<double>(stops.size() - 1);
  const std::size_t first = std::min(static_cast<std::size_t>(place), stops.size() - 2);
  return glm::mix(stops[first], stops[first + 1], place - static_cast<double>(first));
}

}  // namespace

Color ColorMap::color_at(double share) const { return color_from_srgb(blended_stops(stops, share)); }

void ColorMap::paint_ramp() {
  Image image{.width = kRampTexels, .height = 1, .opaque = std::ranges::all_of(stops, [](Vec4 stop) {
                                                   return stop.a == 1;
                                                 })};
  for (int i = 0; i < 4 * kRampTexels; ++i) {
    const int texel = i / 4;
    image.rgba.push_back(static_cast<std::uint8_t>(
        std::lround(255 * blended_stops(stops, texel / (kRampTexels - 1.0))[i % 4])));
  }
  ramp = std::make_shared<const Picture>(std::move(image));
}

Mesh ColorMap::applied_to(const Mesh& mesh, const Mat4& to_object) const {
  Mesh mapped = mesh;
  mapped.colors = {};
  mapped.second_uvs = {};
  for (Vertex& vertex : mapped.vertices)
    vertex.uv = to_floats(
        Vec2((axis ? transform_point(to_object, mesh.origin + Vec3(vertex.position))[*axis] : vertex.uv.x) -
                 origin,
             0));
  mapped.has_translucent_colors = mapped.uvs_in_unit_square = false;
  return mapped;
}

void ColorMap::apply_to(Material& material, double frame) const {
  const Vec2 ends = range.at(frame) - origin;
  // The ends of the range fall on the centres of the first and the last texel.
  const double scale =
      std::abs(ends.y - ends.x) > 1e-30 ? (kRampTexels - 1.0) / kRampTexels / (ends.y - ends.x) : 0;
  Texture texture{
      .picture = ramp, .filter = Filter::kBilinear, .wrap_u = Wrap::kClamp, .wrap_v = Wrap::kClamp};
  texture.uv_transform = {Vec3(scale, 0, 0), Vec3(0), Vec3(0.5 - scale * (ends.x + ends.y) / 2, 0.5, 1)};
  if (std::as_const(material.textures)[Slot::kEmissive]) material.emissive = Vec3(0);
  material.textures = {Slot::kColor, texture};
  material.color = Color(1, 1, 1, material.color.a);
  material.mapping = Mapping::kScreenToPlane;
  material.colors_lines = true;
}

}  // namespace tessera
