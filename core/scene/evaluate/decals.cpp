#include "core/scene/evaluate/decals.hpp"

#include <algorithm>

#include "core/math/transform.hpp"
#include "core/mesh/decals.hpp"

namespace tessera {
namespace {

DecalPlace place_at(const TextureFrameTracks& tracks, double frame, std::span<const PlacedMesh> /*meshes*/) {
  return tracks.at(frame);
}

DecalPlace place_at(const CylinderTracks& tracks, double frame, std::span<const PlacedMesh> meshes) {
  Cylinder cylinder{.axis = unit_or_zero(tracks.axis.at(frame)),
                    .yaw = tracks.yaw.at(frame),
                    .angle = tracks.angle.at(frame)};
  Box heights;
  for (const PlacedMesh& placed : meshes) {
    for (const Vertex& vertex : placed.mesh->vertices)
      heights.add(Vec3(glm::dot(
          transform_point(placed.to_object, placed.mesh->origin + Vec3(vertex.position)), cylinder.axis)));
  }
  cylinder.top = value_at(tracks.top, frame, heights.high.x);
  cylinder.bottom = value_at(tracks.bottom, frame, heights.low.x);
  if (cylinder.axis == Vec3(0) || !(cylinder.top > cylinder.bottom)) return TextureFrame{};
  cylinder.centre = tracks.centre ? tracks.centre->at(frame) : centre_of_walls(meshes, cylinder);
  return cylinder;
}

}  // namespace

std::vector<Part> decal_parts_of(const Content& stated, const Content& now, double frame) {
  // Of the object's size. Rays and the depth buffer tell far less apart, and the eye does not see it.
  constexpr double kLift = 1e-4;
  const std::vector<Part>& rest = stated.clip && !stated.parts.empty() ? stated.parts : now.parts;
  std::vector<PlacedMesh> meshes;
  Box bounds;
  for (const Part& part : rest) {
    meshes.push_back({part.mesh.get(), part.to_object});
    bounds.add(transform_box(part.to_object, part.mesh->bounds));
  }
  std::vector<Part> parts;
  double lift = 0;
  for (const Decal& decal : stated.decals) {
    const DecalPlace place =
        std::visit([&](const auto& tracks) { return place_at(tracks, frame, meshes); }, decal.place);
    lift += kLift * glm::length(bounds.size());
    for (std::size_t i = 0; i < rest.size(); ++i) {
      const Part& under = now.parts[i];
      const bool is_alike = under.mesh->triangles.size() == rest[i].mesh->triangles.size();
      Mesh mesh = decal_on(is_alike ? meshes[i] : PlacedMesh{under.mesh.get(), under.to_object}, *under.mesh,
                           place, lift);
      if (!mesh.triangles.empty())
        parts.push_back(
            {std::make_shared<const Mesh>(std::move(mesh)), under.to_object, decal.material, under.label});
    }
  }
  return parts;
}

void warn_of_stray_decals(const SceneData& scene, Warnings& warnings) {
  for (const Content& content : scene.contents) {
    for (const Decal& decal : content.decals) {
      if (!content.animated() &&
          std::ranges::count(content.decal_parts, decal.material, &Part::material) == 0)
        warnings.add(scene.document.sources().place(decal.source->offset).text(),
                     "the decal lands on no face; it is placed in the object's own space, on the faces that "
                     "are turned to it");
    }
  }
}

}  // namespace tessera
