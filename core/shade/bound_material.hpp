#pragma once

#include <memory>

#include "core/image/mipmap.hpp"
#include "core/world/material.hpp"

namespace tessera {

/// A texture, ready to be sampled.
struct Sampler {
  std::shared_ptr<const Mipmap> mipmap;
  const Texture* texture = nullptr;
  Filter filter = Filter::kBilinear;

  explicit operator bool() const { return mipmap != nullptr; }
};

/// A material with its textures ready. The material must outlive it.
struct BoundMaterial {
  BoundMaterial() = default;
  explicit BoundMaterial(const Material& from);

  const Material* material = nullptr;
  /// `kOpaque` for a mask that cuts nothing.
  AlphaMode alpha = AlphaMode::kOpaque;
  bool gaps = false;
  Sampler base;
  /// For a mask: the base texture as it looks from afar, cut before it is averaged.
  Sampler cutout;
  Sampler emissive;
  Sampler metallic_roughness;
  Sampler normal;
  Sampler occlusion;
  bool is_textured = false;
  bool uses_second_uvs = false;
};

}  // namespace tessera
