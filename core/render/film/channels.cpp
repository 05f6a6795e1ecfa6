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
};
static_assert(is_in_enum_order(kChannels));

}  // namespace

std::span<const Channel> channels() { return kChannels; }

}  // namespace tessera
