#include "core/tools/raw_forward.hpp"

#include <algorithm>
#include <map>

#include "core/mapping/forward_bilinear.hpp"
#include "core/mesh/mesh_steps.hpp"
#include "core/render/view.hpp"
#include "core/tools/corners.hpp"
#include "core/tools/texture_view.hpp"

namespace tessera {
namespace {

/// An instance, and one of its mesh's polygons.
using FaceName = std::pair<std::uint32_t, std::uint32_t>;

/// A face's number is split in two digits of this base, each small enough to survive interpolation.
constexpr std::uint32_t kFaceBase = 8192;

/// The same triangles, each with its face's number in place of its uvs. The `uv` pass then tells faces apart.
std::shared_ptr<const Mesh> with_numbered_faces(const Mesh& mesh) {
  Mesh numbered{.origin = mesh.origin};
  for (std::uint32_t i = 0; i < mesh.triangles.size(); ++i) {
    const std::uint32_t face = mesh.polygons.face_of_triangle[i];
    for (const std::uint32_t corner : mesh.triangles[i]) {
      numbered.vertices.push_back(mesh.vertices[corner]);
      numbered.vertices.back().uv = glm::uvec2(face % kFaceBase, face / kFaceBase);
    }
    numbered.triangles.push_back({3 * i, 3 * i + 1, 3 * i + 2});
  }
  measure_mesh(numbered);
  return std::make_shared<const Mesh>(std::move(numbered));
}

/// For each pixel, the textured polygon that it shows.
std::vector<std::optional<FaceName>> visible_faces(Snapshot snapshot, Renderer& renderer) {
  for (Material& material : snapshot.materials) {
    material.mapping = Mapping::kScreenToPlane;
    material.alpha = AlphaMode::kOpaque;
  }
  std::map<std::shared_ptr<const Mesh>, std::shared_ptr<const Mesh>> numbered;
  std::vector<bool> is_numbered;
  for (Instance& instance : snapshot.instances) {
    const Material& material = snapshot.materials[instance.material];
    is_numbered.push_back(material.textures[Slot::kColor] && !instance.mesh->polygons.starts.empty() &&
                          (material.draw == DrawStyle::kSolid || has_lines_over_faces(material.draw)));
    if (!is_numbered.back()) continue;
    std::shared_ptr<const Mesh>& twin = numbered[instance.mesh];
    if (!twin) twin = with_numbered_faces(*instance.mesh);
    instance.mesh = twin;
  }
  // Lines would be drawn round the triangles now, and hide pixels that the faces' own edges leave in view.
  for (Material& material : snapshot.materials) {
    if (has_lines_over_faces(material.draw)) material.draw = DrawStyle::kSolid;
  }

  const TextureView view(std::move(snapshot), renderer);
  std::vector<std::optional<FaceName>> faces(view.pixel_count());
  for (std::size_t pixel = 0; pixel < faces.size(); ++pixel) {
    const std::optional<std::size_t> instance = view.instance_at(pixel);
    if (!instance || !is_numbered[*instance]) continue;
    const glm::uvec2 digits = glm::clamp(glm::round(view.uv_at(pixel)), 0.0, 2.0 * kFaceBase);
    faces[pixel] = FaceName(*instance, digits.x + digits.y * kFaceBase);
  }
  return faces;
}

/// None if the point is nearer than the near plane.
std::optional<Vec2> to_pixel(Vec3 world, const View& view) {
  const Vec3 placed = view.place(world);
  if (-placed.z < view.lens.near) return std::nullopt;
  const Vec4 clip = view.lens.to_clip() * Vec4(placed, 1);
  return Vec2(clip) / clip.w;
}

/// The grid of one point per texel. None if forward mapping does not apply to the face.
std::optional<std::vector<GridPatch>> texel_grid(const Snapshot& snapshot, const View& view, FaceName face) {
  const Instance& instance = snapshot.instances[face.first];
  const Mesh& mesh = *instance.mesh;
  const std::vector<std::uint32_t>& starts = mesh.polygons.starts;
  if (face.second + 1 >= starts.size() || starts[face.second + 1] - starts[face.second] != 4)
    return std::nullopt;

  Quad2 pixels;
  Quad2 uvs;
  for (std::uint32_t k = 0; k < 4; ++k) {
    const Vertex& vertex = mesh.vertices[mesh.polygons.corners[starts[face.second] + k]];
    const Vec3 world = transform_point(instance.to_world, mesh.origin + Vec3(vertex.position));
    const std::optional<Vec2> pixel = instance.layer == Layer::kWorld ? to_pixel(world, view) : Vec2(world);
    constexpr double kFarthestPixel = 1e8;
    if (!pixel || !(glm::length(*pixel) < kFarthestPixel)) return std::nullopt;
    pixels[k] = *pixel;
    uvs[k] = vertex.uv;
  }
  const auto [least, most] =
      std::minmax({turn_at(pixels, 0), turn_at(pixels, 1), turn_at(pixels, 2), turn_at(pixels, 3)});
  if ((least < 0 && most > 0) || !suits_a_grid(pixels)) return std::nullopt;

  for (Vec2& corner : uvs)
    corner *= snapshot.materials[instance.material].textures[Slot::kColor].picture->cells();
  std::vector<GridPatch> patches;
  find_patches(pixels, texel_centres(uvs), view.picture, patches);
  return patches;
}

/// Calls `land` with the number of the pixel that each of the patch's points falls in.
template <class Land>
void walk_patch(const GridPatch& patch, const ImageSettings& image, const Land& land) {
  for (int row = 0; row < patch.cells.y; ++row) {
    for (int column = 0; column < patch.cells.x; ++column) {
      const Float2 place = (Float2(column, row) + 0.5F) / Float2(patch.cells);
      const Vec2 pixel = Vec2(patch.pixel_origin) + Vec2(glm::floor(patch.pixels.at(place)));
      if (pixel.x < 0 || pixel.y < 0 || pixel.x >= image.width || pixel.y >= image.height) continue;
      land(static_cast<std::size_t>(pixel.y * image.width + pixel.x));
    }
  }
}

}  // namespace

RawForward count_raw_forward(const Snapshot& snapshot, Renderer& renderer) {
  const std::vector<std::optional<FaceName>> faces = visible_faces(snapshot, renderer);
  std::map<FaceName, std::int64_t> pixels_of;
  for (const std::optional<FaceName>& face : faces) {
    if (face) ++pixels_of[*face];
  }

  const View view = camera_view(snapshot);
  RawForward counts;
  std::vector<std::uint8_t> landings(faces.size());
  for (const auto& shown : pixels_of) {
    const std::optional<std::vector<GridPatch>> patches = texel_grid(snapshot, view, shown.first);
    if (!patches) continue;
    counts.pixels += shown.second;
    const Texture& texture =
        snapshot.materials[snapshot.instances[shown.first.first].material].textures[Slot::kColor];
    (texture.picture->cell_side() > 1 ? counts.sent_cells : counts.sent_texels) = true;
    for (const GridPatch& patch : *patches) {
      walk_patch(patch, snapshot.image, [&](std::size_t pixel) {
        if (faces[pixel] == shown.first && landings[pixel] < 2) ++landings[pixel];
      });
    }
  }
  counts.overdrawn = std::ranges::count(landings, 2);
  counts.holes = counts.pixels - counts.overdrawn - std::ranges::count(landings, 1);
  return counts;
}

}  // namespace tessera
