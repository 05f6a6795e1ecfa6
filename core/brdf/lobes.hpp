#pragma once

namespace tessera {

/// What a material has beyond glTF's metallic-roughness model. Code branches on these once for many points,
/// so a plain material pays for none.
struct Lobes {
  /// Another index of refraction, or a specular strength or colour.
  bool specular = false;
  bool clearcoat = false;
  bool sheen = false;
  bool iridescence = false;
  bool anisotropy = false;

  bool operator==(const Lobes&) const = default;
};

}  // namespace tessera
