#pragma once

#include <span>
#include <vector>

#include "core/mesh/corner_list.hpp"

namespace tessera {

struct FaceShapes {
  /// Zero for a face with no area.
  std::vector<Float3> normals;
  std::vector<double> areas;
};

/// Tells the flat faces of a machined part from the facets of its curves, which the angle between them
/// cannot. It finds none in a scan or a sculpture.
///
/// Faces in one plane are joined into a *patch*. The facets of a curve are patches that lie side by side in a
/// row of three or more, are of about one size, and are narrow beside the whole part. Other patches are flat.
class FlatFaces {
 public:
  FlatFaces() = default;
  /// `places` is from `places_of`.
  FlatFaces(const CornerList& corners, const FaceShapes& shapes, std::span<const std::uint32_t> places);

  bool is_flat(std::uint32_t face) const { return !patch_of_.empty() && patch(face).is_flat; }
  Float3 normal_of(std::uint32_t face) const { return patch(face).normal; }
  /// Whether the edge between two faces is sharp although it bends by less than the crease.
  bool are_parted(std::uint32_t face, std::uint32_t other) const;

 private:
  struct Patch {
    /// That of its largest face.
    Float3 normal;
    double area = 0;
    int corners = 0;
    bool is_flat = false;

    /// Unlike a single triangle, it is no accident that its corners lie in a plane.
    bool is_made() const { return corners > 3; }
  };

  const Patch& patch(std::uint32_t face) const { return patches_[patch_of_[face]]; }
  void grow_patches(const CornerList& corners, const FaceShapes& shapes,
                    std::span<const std::uint32_t> links);
  /// `total` is the area of the whole mesh.
  void find_flat_patches(const CornerList& corners, std::span<const std::uint32_t> links, double total);
  void find_corners(std::span<const Segment> pairs, double total);

  std::vector<std::uint32_t> patch_of_;
  std::vector<Patch> patches_;
};

}  // namespace tessera
