#include "core/render/film/channels.hpp"

#include "core/base/word_table.hpp"
#include "core/render/film/seen_point.hpp"

namespace tessera {
namespace {

Vec3 depth_of(const SeenPoint& at) { return at.in_world(Vec3(-at.of(at.batch.position).z / at.view.unit)); }

Vec3 distance_of(const SeenPoint& at) {
  return at.in_world(Vec3(glm::length(at.of(at.batch.position)) / at.view.unit));
}

Vec3 uv_of(const SeenPoint& at) { return {at.batch.uvs.at[0][at.index], at.batch.uvs.at[1][at.index], 1}; }

/// A line has no side of its own, so it faces the camera.
Vec3 normal_of(const SeenPoint& at) {
  return at.in_world(at.surface.draw->primitive == Primitive::kLine ? at.view.axes[2]
                                                                    : at.view.axes * at.of(at.batch.normal));
}

Vec3 albedo_of(const SeenPoint& at) {
  return at.of(at.batch.color) / std::max<double>(at.batch.alpha[at.index], 1e-6);
}

Vec3 mask_of(const SeenPoint& at) {
  return Vec3(at.selection.holds(at.part, at.surface.material_index) ? 1 : 0);
}

Vec3 flow_of(const SeenPoint& at) {
  if (at.successors == nullptr) return Vec3(0);
  const Successors::Of& of = at.successors->instances[at.surface.instance_index];
  const bool is_face = at.surface.draw->primitive == Primitive::kTriangle;
  if (!of.next_mesh || (!is_face && of.next_mesh->vertices.size() != of.mesh->vertices.size()))
    return Vec3(0);
  const std::size_t primitive = at.batch.primitive[at.index];
  const Vec2 weights(at.batch.barycentric[0][at.index], at.batch.barycentric[1][at.index]);
  const auto pixel_of = [&](const Mesh& mesh, const Mat4& to_world,
                            const Projector& projector) -> std::optional<Vec2> {
    const Triangle& corners = is_face ? mesh.triangles[primitive] : at.surface.primitives[primitive];
    const Vec3 a = mesh.vertices[corners[0]].position, b = mesh.vertices[corners[1]].position,
               c = mesh.vertices[corners[2]].position;
    const Vec3 point = transform_point(to_world, mesh.origin + a + weights.x * (b - a) + weights.y * (c - a));
    return of.is_on_screen ? Vec2(point) : projector.pixel_of(point);
  };
  const std::optional<Vec2> now = pixel_of(*of.mesh, of.to_world, at.successors->now),
                            next = pixel_of(*of.next_mesh, of.next_to_world, at.successors->next);
  return now && next ? Vec3(*next - *now, 0) : Vec3(0);
}

constexpr Channel kChannels[] = {
    {Pass::kDepth, "depth", 1, Channel::kAtCentre, Channel::kLength, depth_of},
    {Pass::kDistance, "distance", 1, Channel::kAtCentre, Channel::kLength, distance_of},
    {Pass::kUv, "uv", 3, Channel::kAtCentre, Channel::kTexturePoint, uv_of},
    {Pass::kNormal, "normal", 3, Channel::kAtCentre, Channel::kDirection, normal_of},
    {Pass::kId, "id", 1, Channel::kAtCentre, Channel::kNumber,
     [](const SeenPoint& at) { return Vec3(at.surface.id); }},
    {Pass::kPart, "part", 1, Channel::kAtCentre, Channel::kNumber,
     [](const SeenPoint& at) { return Vec3(at.part); }},
    {Pass::kAlbedo, "albedo", 3, Channel::kAtCentre, Channel::kColor, albedo_of},
    {Pass::kMask, "mask", 1, Channel::kCovered, Channel::kShare, mask_of, true},
    {Pass::kFlow, "flow", 2, Channel::kAtCentre, Channel::kMotion, flow_of},
    // The ground adds itself.
    {Pass::kShadow, "shadow", 1, Channel::kCovered, Channel::kShare,
     [](const SeenPoint& /*at*/) { return Vec3(0); }},
};
static_assert(is_in_enum_order(kChannels));

}  // namespace

std::span<const Channel> channels() { return kChannels; }

}  // namespace tessera
