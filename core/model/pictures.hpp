#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "core/base/assets.hpp"
#include "core/image/color.hpp"
#include "core/world/texture.hpp"

namespace tessera {

/// Like `Assets::find`, but warns if there is no such file.
std::optional<std::filesystem::path> find_picture(Assets& assets, const std::filesystem::path& referrer,
                                                  std::string_view name);

/// By the file's header alone. Zero if it is one that `decode_picture` will refuse for its kind or size.
std::uint64_t claimed_texels(std::string_view bytes);

/// Throws an `Error` if a model's textures have more texels in all than the limit.
void check_model_texels(const std::filesystem::path& model, std::uint64_t texels);

/// Uvs address the pixels as they are stored, so EXIF does not turn it. glTF also forbids colour profiles.
std::shared_ptr<const Picture> decode_picture(std::string_view bytes, const std::string& name,
                                              SimdLevel level, bool heeds_profile = true);

/// Red, green, blue and alpha, as stored.
using TexelBytes = std::array<std::uint8_t, 4>;

/// White if there is no texture.
TexelBytes nearest_texel(const Texture& texture, Vec2 uv);

/// Makes a texture that is laid out as `main` is, from the texels that it and `other` show at the same place.
/// If `other` is null it counts as white.
Texture merge_textures(const Texture& main, const Texture& other,
                       const std::function<TexelBytes(TexelBytes, TexelBytes)>& merge);

/// The mask's alpha if it has one, or else its brightness, becomes the colours' alpha.
Texture with_mask(const Texture& colors, const Texture& mask);

/// How many texels `merge_textures` would make.
std::uint64_t merged_texels(const Texture& main, const Texture& other);

}  // namespace tessera
