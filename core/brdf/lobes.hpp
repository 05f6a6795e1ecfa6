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
  bool transmission = false;
  /// Glass with an inside.
  bool solid = false;

  /// Whether something takes the place of Schlick's term: a thin film, or Fresnel's own equations.
  bool own_fresnel() const { return iridescence || solid; }

  bool operator==(const Lobes&) const = default;
};

}  // namespace tessera
