#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/base/buffer.hpp"
#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "core/model/mesh_steps.hpp"
#include "core/model/numbering.hpp"
#include "core/model/readers.hpp"
#include "core/model/words.hpp"
#include "tessera/error.hpp"

// The normals in the file are not read: they are often zero or wrong, and the corners say the same.
namespace tessera {
namespace {

constexpr std::size_t kStlHeaderBytes = 84;
constexpr std::size_t kStlFacetBytes = 50;

/// Makes the mesh of a list of corners, three to a triangle, in which equal corners share a vertex.
template <class CornerAt>
Mesh weld_facets(std::size_t facets, const CornerAt& corner_at) {
  Box box;
  for (std::size_t i = 0; i < 3 * facets; ++i) box.add(corner_at(i));
  Mesh mesh;
  mesh.origin = origin_for(box);
  resize_large(mesh.triangles, facets);
  Numbering<3> numbering(facets / 2);
  for (std::size_t i = 0; i < 3 * facets; ++i) {
    mesh.triangles[i / 3][i % 3] = numbering.number_of(position_key(corner_at(i) - mesh.origin));
  }
  reserve_large(mesh.vertices, numbering.keys().size());
  for (const auto& key : numbering.keys()) {
    mesh.vertices.push_back({std::bit_cast<Float3>(key), Float3{0}, Float2{0}});
  }
  return mesh;
}

std::uint64_t stated_facets(std::string_view bytes) {
  return load_number<std::uint32_t>(&bytes[kStlHeaderBytes - 4]);
}

/// Some programs pad a text file with zeros after its last line.
Bytes without_stl_padding(Bytes bytes) {
  constexpr std::size_t kLastLineBytes = 512;
  const std::string_view text = bytes.view.substr(0, bytes.view.find_last_not_of('\0') + 1);
  const std::string end = lower_case(text.substr(text.size() - std::min(text.size(), kLastLineBytes)));
  if (end.find("endsolid") != std::string::npos) bytes.view = text;
  return bytes;
}

/// Binary files may start with "solid" too, so the size tells first, and then the zeros that no text has.
bool is_binary_stl(const Bytes& bytes) {
  const std::size_t size = bytes.view.size();
  if (size >= kStlHeaderBytes && size == kStlHeaderBytes + kStlFacetBytes * stated_facets(bytes.view))
    return true;
  const Bytes start = as_plain_text(
      {without_stl_padding(bytes).view.substr(0, kStlHeaderBytes + kStlFacetBytes), bytes.owner});
  return start.view.find('\0') != std::string_view::npos;
}

Mesh read_binary_stl(const std::filesystem::path& path, std::string_view bytes) {
  if (bytes.size() < kStlHeaderBytes) throw Error(path.string(), "the file is cut short within its header");
  const std::uint64_t held = (bytes.size() - kStlHeaderBytes) / kStlFacetBytes;
  // A program that writes to a pipe cannot go back to fill in the count.
  const std::uint64_t facets = stated_facets(bytes) == 0 ? held : stated_facets(bytes);
  if (facets > held) {
    throw Error(path.string(),
                fmt::format("the file is cut short: it has {} of its {} triangles", held, facets));
  }
  check_model_count(path, facets, limits::kTriangles, "triangles");
  return weld_facets(facets, [&](std::size_t index) {
    const char* at = &bytes[kStlHeaderBytes + index / 3 * kStlFacetBytes + 12 * (1 + index % 3)];
    const Vec3 corner{load_number<float>(at), load_number<float>(at + 4), load_number<float>(at + 8)};
    if (!(glm::dot(corner, corner) <= kLargestCoordinate * kLargestCoordinate)) {
      throw Error(
          path.string(),
          fmt::format("triangle {} has a coordinate that is NaN, infinite or over 1e37", index / 3 + 1));
    }
    return corner;
  });
}

void expect_stl_word(Words& words, std::string_view keyword) {
  const Words before = words;
  if (!is_keyword(words.word(), keyword)) before.fail_expecting(in_quotes(keyword));
}

void read_text_facet(Words& words, std::vector<Vec3>& corners) {
  if (is_keyword(words.peek_word(), "normal")) {
    for (int i = 0; i < 4 && !is_keyword(words.peek_word(), "outer"); ++i) words.word();
  }
  expect_stl_word(words, "outer");
  expect_stl_word(words, "loop");
  for (int i = 0; i < 3; ++i) {
    expect_stl_word(words, "vertex");
    corners.push_back(Vec3{words.number(), words.number(), words.number()});
  }
  expect_stl_word(words, "endloop");
  expect_stl_word(words, "endfacet");
}

Mesh read_text_stl(const TextFile& file) {
  std::vector<Vec3> corners;
  Words words(file, file.text());
  while (words.more()) {
    expect_stl_word(words, "solid");
    // The name may be any words, and some files have no line breaks at all.
    const auto starts_body = [](Words ahead) {
      const std::string_view word = ahead.word();
      const std::string_view next = ahead.word();
      return word.empty() || is_keyword(word, "endsolid") ||
             (is_keyword(word, "facet") && (is_keyword(next, "normal") || is_keyword(next, "outer")));
    };
    while (!starts_body(words)) words.word();
    while (is_keyword(words.peek_word(), "facet")) {
      words.word();
      read_text_facet(words, corners);
    }
    expect_stl_word(words, "endsolid");
    words.line();
  }
  check_model_count(file.path, corners.size() / 3, limits::kTriangles, "triangles");
  return weld_facets(corners.size() / 3, [&](std::size_t index) { return corners[index]; });
}

}  // namespace

Model read_stl(const std::filesystem::path& path, Assets& assets, const ModelOptions& options) {
  const Bytes bytes = assets.read(path);
  Mesh mesh = is_binary_stl(bytes) ? read_binary_stl(path, bytes.view)
                                   : read_text_stl({path, as_plain_text(without_stl_padding(bytes))});
  finish_mesh(mesh, options.crease);
  Model model;
  model.rest.parts.push_back({.mesh = std::make_shared<const Mesh>(std::move(mesh))});
  return model;
}

}  // namespace tessera
