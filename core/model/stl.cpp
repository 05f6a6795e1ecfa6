#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/base/buffer.hpp"
#include "core/base/chunks.hpp"
#include "core/base/limits.hpp"
#include "core/base/system/path_text.hpp"
#include "core/base/text.hpp"
#include "core/math/numbering.hpp"
#include "core/mesh/mesh_steps.hpp"
#include "core/model/pictures.hpp"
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
  std::vector<Box> boxes(chunk_count(3 * facets) + 1);
  for_chunks(3 * facets, [&](std::size_t begin, std::size_t end) {
    Box box;
    for (std::size_t i = begin; i < end; ++i) box.add(corner_at(i));
    boxes[begin / kChunkItems] = box;
  });
  for (const Box& box : boxes) boxes.back().add(box);
  Mesh mesh;
  mesh.origin = origin_for(boxes.back());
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

/// The last two bytes of a facet may hold five bits for each channel. Magics has red lowest, clears the top
/// bit on a facet with a colour, and names the others' colour in the header. VisCAM has blue lowest, and sets
/// the bit.
void color_facets(std::string_view bytes, Mesh& mesh) {
  constexpr std::uint32_t kFlag = 0x8000;
  const std::string_view header = bytes.substr(0, kStlHeaderBytes - 4);
  const std::size_t mark = header.find("COLOR=");
  const bool is_magics = mark != std::string_view::npos && mark + 10 <= header.size();
  const auto word_of = [&](std::size_t facet) -> std::uint32_t {
    return load_number<std::uint16_t>(&bytes[kStlHeaderBytes + (facet + 1) * kStlFacetBytes - 2]);
  };
  std::uint32_t in_any = 0;
  std::uint32_t in_all = 0xffff;
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
    in_any |= word_of(i);
    in_all &= word_of(i);
  }
  // Programs that mean no colour fill the bytes with zeros or ones.
  if (!is_magics && ((in_any & kFlag) == 0 || in_any == kFlag || in_all == 0xffff)) return;

  const auto color_of = [&](std::uint32_t word) {
    const bool is_own = in_any != 0 && ((word & kFlag) == 0) == is_magics;
    Float4 color{1};
    for (int c = 0; c < 3; ++c) {
      const std::uint32_t level = word >> 5 * (is_magics ? c : 2 - c) & 31;
      color[c] = static_cast<float>(byte_to_linear(is_own      ? (level * 255 + 15) / 31
                                                   : is_magics ? header[mark + 6 + c]
                                                               : 204));
    }
    return color;
  };
  Numbering<2> numbering(mesh.vertices.size());
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
    for (std::uint32_t& corner : mesh.triangles[i]) corner = numbering.number_of({corner, word_of(i)});
  }
  const std::vector<Vertex> welded = std::exchange(mesh.vertices, {});
  for (const auto [vertex, word] : numbering.keys()) {
    mesh.vertices.push_back(welded[vertex]);
    mesh.colors.push_back(color_of(word));
  }
}

std::uint64_t stated_facets(std::string_view bytes) {
  return load_number<std::uint32_t>(&bytes[kStlHeaderBytes - 4]);
}

/// Some programs pad a text file with zeros after its last line.
Bytes without_stl_padding(Bytes bytes) {
  constexpr std::size_t kLastLineBytes = 512;
  const std::string_view text = bytes.view.substr(0, bytes.view.find_last_not_of('\0') + 1);
  const std::string end = lower_case(text.substr(text.size() - std::min(text.size(), kLastLineBytes)));
  if (end.find("endsolid") != std::string::npos || end.find("end solid") != std::string::npos)
    bytes.view = text;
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
  if (bytes.size() < kStlHeaderBytes) throw Error(path_text(path), "the file is cut short within its header");
  const std::uint64_t held = (bytes.size() - kStlHeaderBytes) / kStlFacetBytes;
  // A program that writes to a pipe cannot go back to fill in the count.
  const std::uint64_t facets = stated_facets(bytes) == 0 ? held : stated_facets(bytes);
  if (facets > held) {
    throw Error(path_text(path),
                fmt::format("the file is cut short: it has {} of its {} triangles", held, facets));
  }
  check_model_count(path, facets, limits::kTriangles, "triangles");
  Mesh mesh = weld_facets(facets, [&](std::size_t index) {
    const char* at = &bytes[kStlHeaderBytes + index / 3 * kStlFacetBytes + 12 * (1 + index % 3)];
    const Vec3 corner{load_number<float>(at), load_number<float>(at + 4), load_number<float>(at + 8)};
    if (!(glm::dot(corner, corner) <= kLargestCoordinate * kLargestCoordinate)) {
      throw Error(
          path_text(path),
          fmt::format("triangle {} has a coordinate that is NaN, infinite or over 1e37", index / 3 + 1));
    }
    return corner;
  });
  color_facets(bytes, mesh);
  return mesh;
}

void expect_stl_word(Words& words, std::string_view keyword) {
  const Words before = words;
  if (!is_keyword(words.word(), keyword)) before.fail_expecting(in_quotes(keyword));
}

/// Takes "endloop" or "end loop", say. A solid's name may follow with no space.
bool take_stl_end(Words& words, std::string_view what) {
  Words ahead = words;
  std::string_view word = ahead.word();
  if (!is_keyword(word.substr(0, 3), "end")) return false;
  word = word.size() == 3 ? ahead.word() : word.substr(3);
  if (!is_keyword(what == "solid" ? word.substr(0, what.size()) : word, what)) return false;
  words = ahead;
  return true;
}

/// Some programs write such a line twice.
void expect_stl_end(Words& words, std::string_view what) {
  if (!take_stl_end(words, what)) words.fail_expecting(fmt::format("\"end{}\"", what));
  do {
    if (what == "solid") words.line();
  } while (take_stl_end(words, what));
}

void read_text_facet(Words& words, std::vector<Vec3>& corners) {
  if (is_keyword(words.peek_word(), "normal")) {
    for (int i = 0; i < 4 && !is_keyword(words.peek_word(), "outer"); ++i) words.word();
  }
  expect_stl_word(words, "outer");
  expect_stl_word(words, "loop");
  while (is_keyword(words.peek_word(), "outer") || is_keyword(words.peek_word(), "loop")) words.word();
  for (int i = 0; i < 3; ++i) {
    expect_stl_word(words, "vertex");
    corners.push_back(Vec3{words.number(), words.number(), words.number()});
  }
  expect_stl_end(words, "loop");
  expect_stl_end(words, "facet");
}

Mesh read_text_stl(const TextFile& file, Model& model) {
  std::vector<std::uint32_t> labels;
  std::vector<Vec3> corners;
  Words words(file, file.text());
  while (words.more()) {
    if (!is_keyword(words.peek_word().substr(0, 5), "solid")) words.fail_expecting("\"solid\"");
    const char* start = words.word().data() + 5;
    // The name may be any words, and some files have no line breaks at all.
    const auto starts_body = [](Words ahead) {
      if (take_stl_end(ahead, "solid")) return true;
      const std::string_view word = ahead.word();
      const std::string_view next = ahead.word();
      return word.empty() ||
             (is_keyword(word, "facet") && (is_keyword(next, "normal") || is_keyword(next, "outer")));
    };
    while (!starts_body(words)) words.word();
    const std::string name = Words(file, Words(file, {start, words.position()}).line()).rest();
    while (is_keyword(words.peek_word(), "facet")) {
      words.word();
      read_text_facet(words, corners);
    }
    expect_stl_end(words, "solid");
    if (corners.size() / 3 > labels.size()) labels.resize(corners.size() / 3, model.add_label({name}));
  }
  check_model_count(file.path, corners.size() / 3, limits::kTriangles, "triangles");
  Mesh mesh = weld_facets(corners.size() / 3, [&](std::size_t index) { return corners[index]; });
  if (model.labels.size() > 1) mesh.labels = std::move(labels);
  return mesh;
}

}  // namespace

Model read_stl(const std::filesystem::path& path, Assets& assets, const ModelOptions& options) {
  const Bytes bytes = assets.read(path);
  Model model;
  Mesh mesh = is_binary_stl(bytes) ? read_binary_stl(path, bytes.view)
                                   : read_text_stl({path, as_plain_text(without_stl_padding(bytes))}, model);
  finish_mesh(mesh, options.crease);
  model.rest.parts.push_back({.mesh = std::make_shared<const Mesh>(std::move(mesh))});
  return model;
}

}  // namespace tessera
