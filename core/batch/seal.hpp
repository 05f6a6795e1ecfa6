#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/image/codecs.hpp"
#include "core/scene/scene.hpp"

/// What `--resume` goes by. Each picture carries a seal: one checksum of all that the frame came from, of its
/// passes' files, and of the picture's own bytes. So a seal that checks out shows that the frame is both
/// current and whole, and neither runs nor shards have a manifest to keep in step.
namespace tessera {

/// A seal of another version does not check out, so its frame is rendered again.
inline constexpr std::string_view kSealKeyword = "Tessera seal 1";

/// A CRC-64 of a list of values. It guards against accidents, not against forgery.
class Checksum {
 public:
  Checksum& add(std::string_view bytes);
  std::uint64_t value() const { return value_; }

 private:
  std::uint64_t value_ = 0;
};

/// Sums up the render revision, the options, and the names and contents of a scene's files. Where the scene
/// lies has no effect.
Checksum fingerprint(const std::filesystem::path& scene, std::span<const std::filesystem::path> files,
                     LoadOptions options);

/// Puts the seal where readers of the format pass over it.
void add_seal(std::string& file, ImageFormat format, Checksum origin);

bool has_seal(std::string_view file, ImageFormat format, Checksum origin);

}  // namespace tessera
