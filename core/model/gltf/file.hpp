#pragma once

#include <tiny_gltf.h>

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "core/base/assets.hpp"
#include "core/base/lazy.hpp"
#include "core/model/allowance.hpp"

namespace tessera::gltf {

inline constexpr const char* kDracoExtension = "KHR_draco_mesh_compression";
inline constexpr const char* kInstancingExtension = "EXT_mesh_gpu_instancing";
inline constexpr const char* kMeshoptExtension = "EXT_meshopt_compression";
inline constexpr const char* kVisibilityExtension = "KHR_node_visibility";
inline constexpr const char* kWebpExtension = "EXT_texture_webp";
inline constexpr const char* kLightsExtension = "KHR_lights_punctual";
inline constexpr const char* kVariantsExtension = "KHR_materials_variants";

/// Where an image's bytes are: in a buffer view, or else at a URI.
struct ImageSource {
  int view = -1;
  std::string uri;
};

/// A glTF or GLB file with its buffers. Nothing in `document` is trusted: it is reached through `at` and
/// `view`.
class File {
 public:
  File(std::filesystem::path file_path, const Bytes& bytes, Assets& file_assets);

  const std::filesystem::path path;
  Assets& assets;
  /// Without its buffers and images, which are read here so that all files pass through `Assets`.
  tinygltf::Model document;
  std::vector<ImageSource> images;

  [[noreturn]] void fail(const std::string& cause) const;
  void warn(const std::string& cause) const;

  /// `what` names the kind of item, for the error if there is no such one.
  template <class Item>
  const Item& at(const std::vector<Item>& items, std::int64_t index, std::string_view what) const {
    if (index < 0 || index >= std::ssize(items)) fail_index(index, items.size(), what);
    return items[index];
  }

  /// The bytes of a buffer view.
  std::string_view view(int index) const;

  /// Whether it is a `data:` URI.
  static bool is_embedded(std::string_view uri);
  Bytes embedded_bytes(std::string_view uri) const;

  /// The name that a URI has on disk.
  std::string file_name(const std::string& uri) const;

  /// To be called before allocating geometry.
  void spend(std::uint64_t items, std::uint64_t bytes_each) const { allowance_->spend(items, bytes_each); }

 private:
  [[noreturn]] void fail_index(std::int64_t index, std::size_t count, std::string_view what) const;

  std::string_view stretch(int view, std::int64_t buffer, std::uint64_t offset, std::uint64_t length) const;

  std::vector<Bytes> buffers_;
  /// By buffer view: the content of one that is compressed, made on first use.
  std::vector<Lazy<std::string>> unpacked_;
  std::unique_ptr<Allowance> allowance_;
};

/// The member of an extension's object, or a null value.
const tinygltf::Value& member(const tinygltf::Value& object, std::string_view key);
const tinygltf::Value& member(const tinygltf::ExtensionMap& extensions, std::string_view name);

/// -1 if the value is no whole number.
inline int index_in(const tinygltf::Value& value) { return value.IsInt() ? value.GetNumberAsInt() : -1; }

}  // namespace tessera::gltf
