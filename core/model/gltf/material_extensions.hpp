#pragma once

#include <numbers>
#include <variant>

#include "core/world/material.hpp"

// The extensions that only add properties to the pbr material. A row here is all that one needs to be
// checked, read and counted as supported. Defaults are those of `Material`.
namespace tessera::gltf {

struct ExtensionFactor {
  const char* extension;
  const char* key;
  std::variant<double Material::*, std::optional<double> Material::*, Vec3 Material::*> member;
  /// In the file's units.
  double low = 0;
  double high = 1;
  /// Takes the file's units to the member's.
  double unit = 1;
  bool zero_is_highest = false;
};

struct ExtensionTexture {
  const char* extension;
  const char* key;
  Slot slot;
  /// Of a normal map: what gets its `scale`.
  double Material::*scale = nullptr;
};

inline constexpr const char* kAnisotropy = "KHR_materials_anisotropy";
inline constexpr const char* kClearcoat = "KHR_materials_clearcoat";
inline constexpr const char* kDispersion = "KHR_materials_dispersion";
inline constexpr const char* kIor = "KHR_materials_ior";
inline constexpr const char* kIridescence = "KHR_materials_iridescence";
inline constexpr const char* kSheen = "KHR_materials_sheen";
inline constexpr const char* kSpecular = "KHR_materials_specular";
inline constexpr const char* kTransmission = "KHR_materials_transmission";
inline constexpr const char* kVolume = "KHR_materials_volume";

inline constexpr ExtensionFactor kExtensionFactors[] = {
    {kAnisotropy, "anisotropyStrength", &Material::anisotropy_strength},
    {kAnisotropy, "anisotropyRotation", &Material::anisotropy_rotation, -1e6, 1e6, 180 / std::numbers::pi},
    {kClearcoat, "clearcoatFactor", &Material::clearcoat},
    {kClearcoat, "clearcoatRoughnessFactor", &Material::clearcoat_roughness},
    {kDispersion, "dispersion", &Material::dispersion, 0, 100},
    // An index of 0 stands for an infinite one.
    {kIor, "ior", &Material::ior, 1, 1000, 1, true},
    {kIridescence, "iridescenceFactor", &Material::iridescence},
    {kIridescence, "iridescenceIor", &Material::iridescence_ior, 1, 1000},
    {kIridescence, "iridescenceThicknessMinimum", &Material::iridescence_thickness_minimum, 0, 1e5},
    {kIridescence, "iridescenceThicknessMaximum", &Material::iridescence_thickness_maximum, 0, 1e5},
    {kSheen, "sheenColorFactor", &Material::sheen_color},
    {kSheen, "sheenRoughnessFactor", &Material::sheen_roughness},
    {kSpecular, "specularFactor", &Material::specular_strength},
    // It may exceed 1, to raise the reflectance above what the index gives.
    {kSpecular, "specularColorFactor", &Material::specular_color, 0, 1e6},
    {kTransmission, "transmissionFactor", &Material::transmission},
    {kVolume, "thicknessFactor", &Material::thickness, 0, 1e18},
    {kVolume, "attenuationColor", &Material::attenuation_color},
    // A distance of 0 is not valid, and exporters write it for none.
    {kVolume, "attenuationDistance", &Material::attenuation_distance, 1e-18, 1e18, 1, true},
};

inline constexpr ExtensionTexture kExtensionTextures[] = {
    {kAnisotropy, "anisotropyTexture", Slot::kAnisotropy},
    {kClearcoat, "clearcoatTexture", Slot::kClearcoat},
    {kClearcoat, "clearcoatRoughnessTexture", Slot::kClearcoatRoughness},
    {kClearcoat, "clearcoatNormalTexture", Slot::kClearcoatNormal, &Material::clearcoat_normal_scale},
    {kIridescence, "iridescenceTexture", Slot::kIridescence},
    {kIridescence, "iridescenceThicknessTexture", Slot::kIridescenceThickness},
    {kSheen, "sheenColorTexture", Slot::kSheenColor},
    {kSheen, "sheenRoughnessTexture", Slot::kSheenRoughness},
    {kSpecular, "specularTexture", Slot::kSpecular},
    {kSpecular, "specularColorTexture", Slot::kSpecularColor},
    // The volume's thicknessTexture is left undecoded, since rays measure the real thickness.
    {kTransmission, "transmissionTexture", Slot::kTransmission},
};

}  // namespace tessera::gltf
