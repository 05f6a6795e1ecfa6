#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "core/brdf/lobes.hpp"
#include "core/image/mipmap.hpp"
#include "core/world/material.hpp"

namespace tessera {

/// A texture, ready to be sampled.
struct Sampler {
  std::shared_ptr<const Mipmap> mipmap;
  const Texture* texture = nullptr;
  Filter filter = Filter::kBilinear;
  /// Its mipmap's place in the material's `group`, if it is there.
  std::optional<std::size_t> group_index{};
  /// Of a 16-bit texture in a deep picture: what `mipmap` rounds off.
  std::shared_ptr<const Mipmap> residue{};

  explicit operator bool() const { return mipmap != nullptr; }
};

/// A material with its textures ready. The material must outlive it.
struct BoundMaterial {
  BoundMaterial() = default;
  /// In a deep picture, 16-bit colours keep all their bits.
  BoundMaterial(const Material& from, bool is_deep);

  const Material* material = nullptr;
  /// `kOpaque` for a mask that cuts nothing.
  AlphaMode alpha = AlphaMode::kOpaque;
  bool gaps = false;
  Lobes lobes;
  /// Of an open sheet of glass with a `thickness`: that thickness in the world. It is then not `solid`.
  float slab = 0;
  /// Whether it is solid glass between parallel faces, which light leaves the way that it came.
  bool is_pane = false;
  /// By slot, or empty if there is no texture.
  std::vector<Sampler> samplers;
  /// For a mask: the colour's texture as it looks from afar, cut before it is averaged.
  Sampler cutout;
  /// The mipmaps of two or more maps that have one size and one way of sampling, and so are filtered
  /// together. A picture that packs several maps is here once.
  std::vector<const Mipmap*> group;
  /// The first of those maps.
  Slot group_leader = Slot::kColor;
  bool is_textured = false;
  bool uses_second_uvs = false;

  const Sampler& operator[](Slot slot) const {
    static const Sampler none;
    return samplers.empty() ? none : samplers[static_cast<std::size_t>(slot)];
  }
};

}  // namespace tessera
