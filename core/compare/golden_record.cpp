#include "core/compare/golden_record.hpp"

#include <fmt/core.h>

#include <sstream>

#include "core/base/file_names.hpp"
#include "core/base/files.hpp"
#include "core/batch/seal.hpp"
#include "core/image/codecs.hpp"
#include "core/image/png.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

/// Its text has a line for the scene, for each word of the flags, and for the bounds: "flag --size".
constexpr std::string_view kRecordKeyword = "Tessera golden 1";

/// A path or a flag may hold any bytes, and a text chunk only Latin-1.
std::string record_line(std::string_view key, std::string_view value) {
  std::string line = std::string(key) + ' ';
  for (const unsigned char byte : value) {
    const bool is_plain = byte >= ' ' && byte < 0x7f && byte != '%';
    line += is_plain ? std::string(1, static_cast<char>(byte)) : fmt::format("%{:02X}", byte);
  }
  return line + '\n';
}

GoldenRecord parse_record(std::string_view text, const std::filesystem::path& folder) {
  GoldenRecord record;
  std::istringstream lines{std::string(text)};
  for (std::string key, value; std::getline(lines, key, ' ') && std::getline(lines, value);) {
    if (key == "scene") record.scene = plain_path(folder / percent_decoded(value));
    if (key == "flag") record.flags.push_back(percent_decoded(value));
    if (Box box; key == "bounds" && std::istringstream(value) >> box.low.x >> box.low.y >> box.low.z >>
                                        box.high.x >> box.high.y >> box.high.z)
      record.bounds = box;
  }
  return record;
}

}  // namespace

Provenance provenance_of(const std::filesystem::path& file) try {
  const Bytes bytes = read_file(file);
  if (!bytes.view.starts_with(kPngSignature)) return {};
  const PngChunks png = read_png_chunks(bytes.view, file.string());
  if (const auto text = png.text(kRecordKeyword)) return {parse_record(*text, file.parent_path()), true};
  return {.is_golden = png.render_revision == 1 && !png.text(kSealKeyword)};
} catch (const Error&) {
  return {};
}

void write_golden(const std::filesystem::path& file, const Image& image, const GoldenRecord& record) {
  std::string text =
      record_line("scene", record.scene.lexically_relative(plain_path(file).parent_path()).native());
  for (const std::string& word : record.flags) text += record_line("flag", word);
  if (const auto& box = record.bounds) {
    text += fmt::format("bounds {} {} {} {} {} {}\n", box->low.x, box->low.y, box->low.z, box->high.x,
                        box->high.y, box->high.z);
  }
  std::string png;
  encode_image(image, ImageFormat::kPng, png);
  write_file(file, png.insert(png.size() - kPngEndBytes, png_text_chunk(kRecordKeyword, text)));
}

std::filesystem::path plain_path(const std::filesystem::path& path) {
  return (std::filesystem::absolute(path.empty() ? "." : path) / "").lexically_normal().parent_path();
}

}  // namespace tessera
