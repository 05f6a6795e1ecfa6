#include "core/model/gltf/json_size.hpp"

#include "core/base/buffer.hpp"
#include "core/base/limits.hpp"
#include "core/model/readers.hpp"

namespace tessera::gltf {
namespace {

// Upper bounds in bytes, with room for lists that double as they grow.
constexpr std::uint64_t kBytesPerJsonValue = 160;
constexpr std::uint64_t kBytesPerJsonObject = 1536;
constexpr std::uint64_t kBytesPerGltfMaterial = 4 * sizeof(tinygltf::Material);

/// The pages are never touched, so this costs next to nothing.
void make_sure_of_memory(std::uint64_t bytes) { const Buffer<char> room(bytes); }

JsonSize measure_json(std::string_view text) {
  JsonSize size;
  bool in_string = false;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char letter = text[i];
    if (letter == '"') in_string = !in_string;
    if (in_string) {
      if (letter == '\\') ++i;
      continue;
    }
    if (letter == '{') ++size.objects;
    if (letter == '{' || letter == '[' || letter == ',') ++size.values;
  }
  return size;
}

}  // namespace

JsonSize check_before_parsing(std::string_view text, const File& file) {
  const JsonSize size = measure_json(text);
  check_model_count(file.path, size.objects, limits::kGltfJsonObjects, "objects in its JSON");
  check_model_count(file.path, size.values, limits::kGltfJsonValues, "values in its JSON");
  make_sure_of_memory(size.values * kBytesPerJsonValue + text.size());
  return size;
}

void check_before_loading(JsonSize size, std::uint64_t materials, const File& file) {
  check_model_count(file.path, materials, limits::kGltfMaterials, "materials");
  make_sure_of_memory(size.values * kBytesPerJsonValue + size.objects * kBytesPerJsonObject +
                      materials * kBytesPerGltfMaterial);
}

}  // namespace tessera::gltf
