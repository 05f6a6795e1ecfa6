#pragma once

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "core/image/codecs.hpp"

namespace tessera {

template <class Number>
std::string bytes_of(const std::vector<Number>& numbers, std::endian order = std::endian::little) {
  std::string bytes;
  for (const Number& number : numbers) {
    bytes.append(reinterpret_cast<const char*>(&number), sizeof(Number));
    if (order != std::endian::native) std::reverse(bytes.end() - sizeof(Number), bytes.end());
  }
  return bytes;
}

/// One row of pixels.
inline std::string picture_file(const std::vector<std::uint8_t>& rgba,
                                ImageFormat format = ImageFormat::kPng) {
  std::string file;
  encode_image({.width = static_cast<int>(rgba.size() / 4), .height = 1, .rgba = rgba}, format, file);
  return file;
}

inline std::string data_uri(std::string_view bytes) {
  constexpr std::string_view kDigits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string uri = "data:application/octet-stream;base64,";
  for (std::size_t bit = 0; bit < 8 * bytes.size(); bit += 6) {
    const auto byte = [&](std::size_t i) {
      return i < bytes.size() ? static_cast<std::uint8_t>(bytes[i]) : 0;
    };
    uri += kDigits[(byte(bit / 8) << 8 | byte(bit / 8 + 1)) >> (10 - bit % 8) & 63];
  }
  return uri.append((3 - bytes.size() % 3) % 3, '=');
}

/// Writes glTF files from pieces of JSON, in which ' stands for ".
class GltfMaker {
 public:
  std::string buffer;
  /// The members of the file's own `extensions`.
  std::string extensions;

  /// Appends to a list at the top of the file, and returns the item's index.
  int add(const std::string& list, const std::string& item) {
    lists_[list].push_back(item);
    return static_cast<int>(lists_[list].size() - 1);
  }

  int add_view(const std::string& bytes, const std::string& more = "") {
    const std::size_t offset = buffer.size();
    buffer.append(bytes).append(-bytes.size() % 4, '\0');
    return add("bufferViews",
               fmt::format("{{'buffer':0,'byteOffset':{},'byteLength':{}{}}}", offset, bytes.size(), more));
  }

  /// `width` numbers make an element.
  template <class Number = float>
  int add_accessor(int width, const std::vector<Number>& numbers, const std::string& more = "") {
    const int type = sizeof(Number) == 4 ? 5126 : 5118 + 2 * sizeof(Number) + std::is_unsigned_v<Number>;
    const std::string shape = width == 1 ? "SCALAR" : width == 16 ? "MAT4" : fmt::format("VEC{}", width);
    return add("accessors",
               fmt::format("{{'bufferView':{},'componentType':{},'count':{},'type':'{}'{}}}",
                           add_view(bytes_of(numbers)), type, numbers.size() / width, shape, more));
  }

  /// A right triangle in the plane z = 0, facing +Z.
  int add_triangle() { return add_accessor(3, {0, 0, 0, 1, 0, 0, 0, 1, 0}); }

  int add_mesh(const std::string& primitive, const std::string& more = "") {
    return add("meshes", fmt::format("{{'primitives':[{{{}}}]{}}}", primitive, more));
  }

  std::string gltf() const { return gltf(data_uri(buffer)); }

  std::string gltf(const std::string& buffer_uri) const {
    std::string text = fmt::format("{{'asset':{{'version':'2.0'}},\n'buffers':[{{'byteLength':{}{}}}]",
                                   buffer.size(), buffer_uri.empty() ? "" : ",'uri':'" + buffer_uri + "'");
    for (const auto& [list, items] : lists_) {
      text += ",\n'" + list + "':";
      for (const std::string& item : items) text += (&item == items.data() ? "[" : ",") + item;
      text += "]";
    }
    if (!extensions.empty()) text += ",\n'extensions':{" + extensions + "}";
    std::replace(text.begin(), text.end(), '\'', '"');
    return text + "}";
  }

  std::string glb() const {
    const auto size_word = [](std::size_t size) {
      return bytes_of<std::uint32_t>({static_cast<std::uint32_t>(size)});
    };
    std::string json = gltf("");
    json.append(-json.size() % 4, ' ');
    const std::string chunks =
        size_word(json.size()) + "JSON" + json + size_word(buffer.size()) + "BIN" + '\0' + buffer;
    return "glTF" + size_word(2) + size_word(12 + chunks.size()) + chunks;
  }

 private:
  std::map<std::string, std::vector<std::string>> lists_;
};

}  // namespace tessera
