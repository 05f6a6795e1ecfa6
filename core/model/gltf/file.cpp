#include "core/model/gltf/file.hpp"

#include <fmt/core.h>

#include <map>
#include <utility>

#include "core/base/file_names.hpp"
#include "core/base/folders.hpp"
#include "core/base/limits.hpp"
#include "core/base/system/path_text.hpp"
#include "core/base/text.hpp"
#include "core/model/base64.hpp"
#include "core/model/binary.hpp"
#include "core/model/gltf/document.hpp"
#include "core/model/gltf/meshopt.hpp"
#include "core/model/text_file.hpp"
#include "tessera/error.hpp"

namespace tessera::gltf {
namespace {

struct Container {
  Bytes json;
  Bytes binary;
};

Container open_glb(const Bytes& bytes, const File& file) {
  constexpr std::size_t kHeaderBytes = 12;
  constexpr std::size_t kChunkHeaderBytes = 8;
  if (bytes.view.size() < kHeaderBytes) file.fail("the file is cut short within its header");
  const auto version = load_number<std::uint32_t>(&bytes.view[4]);
  const auto length = load_number<std::uint32_t>(&bytes.view[8]);
  if (version != 2) file.fail(fmt::format("this is GLB version {}, and only version 2 is read", version));
  if (length > bytes.view.size()) {
    file.fail(fmt::format("the file is cut short: it has {} of its {} bytes", bytes.view.size(), length));
  }
  Container container;
  for (std::size_t at = kHeaderBytes; at + kChunkHeaderBytes <= length;) {
    const auto size = load_number<std::uint32_t>(&bytes.view[at]);
    const std::string_view type = bytes.view.substr(at + 4, 4);
    at += kChunkHeaderBytes;
    if (size > length - at)
      file.fail(fmt::format("the chunk {} runs past the end of the file", in_quotes(type)));
    const Bytes chunk{bytes.view.substr(at, size), bytes.owner};
    if (type == "JSON" && !container.json.owner) container.json = chunk;
    if (type.starts_with("BIN") && !container.binary.owner) container.binary = chunk;
    at += size;
  }
  if (!container.json.owner) file.fail("the file has no JSON chunk");
  return container;
}

}  // namespace

File::File(std::filesystem::path file_path, const Bytes& bytes, Assets& file_assets)
    : path(std::move(file_path)), assets(file_assets) {
  const Container container =
      bytes.view.starts_with("glTF") ? open_glb(bytes, *this) : Container{as_plain_text(bytes)};
  std::uint64_t stored = bytes.view.size();
  std::map<std::filesystem::path, Bytes> files;
  for (const BufferSource& source : read_document(container.json.view, *this)) {
    std::string name = fmt::format("buffer {}", buffers_.size());
    Bytes content = buffers_.empty() ? container.binary : Bytes{};
    if (is_embedded(source.uri)) {
      content = embedded_bytes(source.uri);
    } else if (!source.uri.empty()) {
      const std::optional<std::filesystem::path> found = assets.find(path, file_name(source.uri));
      if (!found) fail(fmt::format("cannot find the buffer \"{}\"", source.uri));
      Bytes& known = files[real_path(*found)];
      if (!known.owner) stored += (known = assets.read(*found)).view.size();
      content = known;
      name = fmt::format("the buffer \"{}\"", path_text(*found));
    }
    // A buffer with no content is an error only once it is used: optional extensions leave such placeholders.
    if (content.owner && content.view.size() < source.length) {
      fail(fmt::format("{} is cut short: it has {} of its {} bytes", name, content.view.size(),
                       source.length));
    }
    buffers_.push_back(content);
  }
  unpacked_ = std::vector<Lazy<std::string>>(document.bufferViews.size());
  allowance_ = std::make_unique<Allowance>(path, stored);
}

void File::fail(const std::string& cause) const { throw Error(path_text(path), cause); }

void File::warn(const std::string& cause) const { assets.warnings().add(path_text(path), cause); }

void File::fail_index(std::int64_t index, std::size_t count, std::string_view what) const {
  fail(fmt::format("{} index {} is out of range; the file has {}", what, index, count));
}

std::string_view File::view(int index) const {
  const tinygltf::BufferView& range = at(document.bufferViews, index, "buffer view");
  const tinygltf::Value& packed = member(range.extensions, kMeshoptExtension);
  if (!packed.IsObject()) return stretch(index, range.buffer, range.byteOffset, range.byteLength);
  const auto number = [&](std::string_view key) { return std::max(index_in(member(packed, key)), 0); };
  return unpacked_[index].get([&] {
    return unpack_meshopt(*this, index, packed,
                          stretch(index, number("buffer"), number("byteOffset"), number("byteLength")));
  });
}

std::string_view File::stretch(int view, std::int64_t buffer, std::uint64_t offset,
                               std::uint64_t length) const {
  const std::string_view bytes = at(buffers_, buffer, "buffer").view;
  if (offset > bytes.size() || length > bytes.size() - offset)
    fail(fmt::format("buffer view {} runs past the end of buffer {}, which has {} bytes", view, buffer,
                     bytes.size()));
  return bytes.substr(offset, length);
}

bool File::is_embedded(std::string_view uri) { return is_keyword(uri.substr(0, 5), "data:"); }

Bytes File::embedded_bytes(std::string_view uri) const {
  const std::size_t comma = uri.find(',');
  if (comma == std::string_view::npos) fail(fmt::format("the URI {} has no data", in_quotes(uri)));
  std::string_view data = uri.substr(comma + 1);
  if (!uri.substr(0, comma).ends_with(";base64")) return Bytes::of(percent_decoded(data));
  std::optional<std::string> bytes =
      data.find('%') == std::string_view::npos ? decode_base64(data) : decode_base64(percent_decoded(data));
  if (!bytes) fail(fmt::format("the URI {} is not valid base64", in_quotes(uri)));
  return Bytes::of(std::move(*bytes));
}

std::string File::file_name(const std::string& uri) const {
  // Many exporters do not encode names at all, so a "%20" may be just that. `Assets` decodes a "file:" URI
  // itself.
  const std::string decoded = percent_decoded(uri);
  const auto exists = [&](const std::string& name) {
    std::error_code ignored;
    return std::filesystem::exists(path.parent_path() / name, ignored);
  };
  return uri.starts_with("file:") || (decoded != uri && !exists(decoded) && exists(uri)) ? uri : decoded;
}

const tinygltf::Value& member(const tinygltf::Value& object, std::string_view key) {
  static const tinygltf::Value kNull;
  return object.IsObject() ? object.Get(std::string(key)) : kNull;
}

const tinygltf::Value& member(const tinygltf::ExtensionMap& extensions, std::string_view name) {
  static const tinygltf::Value kNull;
  const auto found = extensions.find(std::string(name));
  return found == extensions.end() ? kNull : found->second;
}

}  // namespace tessera::gltf
