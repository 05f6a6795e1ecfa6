#include "core/model/mentions.hpp"

#include <algorithm>
#include <climits>
#include <memory_resource>

#include "core/base/folders.hpp"
#include "core/base/numbered_files.hpp"
#include "core/base/text.hpp"
#include "core/json/parser.hpp"
#include "core/model/model.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

/// Whether the text is printable and ends like "wood.png".
bool looks_like_file_name(std::string_view text) {
  const std::size_t dot = text.find_last_not_of("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ");
  return dot != std::string_view::npos && text[dot] == '.' && dot + 3 < text.size() &&
         text.size() < PATH_MAX &&
         std::ranges::none_of(text, [](unsigned char letter) { return letter < ' ' && letter != '\t'; });
}

std::string without_json_escapes(std::string_view text) {
  const std::string literal = '"' + std::string(text) + '"';
  std::pmr::monotonic_buffer_resource arena;
  try {
    return std::string(parse_json({literal, 0}, arena).text());
  } catch (const JsonSyntaxError&) {
    return std::string(text);
  }
}

/// A name may hold spaces, so it may start at any word.
void add_endings(std::string_view piece, std::set<std::string>& names) {
  while (looks_like_file_name(piece)) {
    names.insert({std::string(piece), without_json_escapes(piece)});
    piece.remove_prefix(std::min(piece.find_first_of(" \t'="), piece.size() - 1) + 1);
  }
}

/// JSON has names between quotes, XML between tags, and OBJ, MTL and PLY at the end of a line. In a binary
/// file they follow a zero, and anything may follow them.
std::set<std::string> file_names_in(std::string_view bytes) {
  constexpr std::string_view kPictures[] = {".png", ".jpg",  ".jpeg", ".tga", ".bmp",
                                            ".tif", ".tiff", ".webp", ".exr", ".gif"};
  const auto ends_piece = [](unsigned char letter) {
    return letter == '"' || letter == '<' || letter == '>' || (letter < ' ' && letter != '\t');
  };
  std::set<std::string> names;
  while (!bytes.empty()) {
    const std::string_view piece(bytes.begin(), std::ranges::find_if(bytes, ends_piece));
    bytes.remove_prefix(std::min(piece.size() + 1, bytes.size()));
    if (piece.size() >= PATH_MAX || piece.find('.') == std::string_view::npos) continue;
    add_endings(piece.substr(0, piece.find_last_not_of(" \t,'}]") + 1), names);
    const std::string lower = lower_case(piece);
    for (const std::string_view extension : kPictures) {
      if (const std::size_t at = lower.rfind(extension); at != std::string::npos)
        add_endings(piece.substr(0, at + extension.size()), names);
    }
  }
  return names;
}

}  // namespace

void Mentions::add_name(const std::filesystem::path& referrer, const std::string& name) {
  const std::string pattern = replace_all(replace_all(name, "\\", "/"), "{index}", "%d");
  for (const auto& [number, file] : find_numbered_files(referrer.parent_path() / pattern, assets_.folders()))
    add_file(file);
  if (const auto file = assets_.locate(referrer, name)) add_file(*file);
}

void Mentions::add_names_in(const std::filesystem::path& referrer, std::string_view bytes) {
  for (const std::string& name : file_names_in(bytes)) add_name(referrer, name);
}

void Mentions::add_file(const std::filesystem::path& file) {
  if (!assets_.allows(file) || !seen_.insert(file.lexically_normal()).second) return;
  claims_ ? assets_.sources()->add_file(file) : assets_.sources()->add_mention(file);
  if (is_model_file(file) || lower_case_extension(file) == ".mtl") waiting_.push_back(file);
}

void Mentions::follow_models() {
  if (waiting_.empty()) return;
  std::set<std::filesystem::path> searched;
  if (!claims_) std::ranges::copy(assets_.used(), std::inserter(searched, searched.end()));
  while (!waiting_.empty()) {
    const std::filesystem::path file = std::move(waiting_.back());
    waiting_.pop_back();
    // These formats name no file.
    const std::string extension = lower_case_extension(file);
    if (extension == ".stl" || extension == ".3mf" || !searched.insert(real_path(file)).second) continue;
    try {
      add_names_in(file, read_file(file).view);
    } catch (const Error&) {
      continue;  // What cannot be read names nothing.
    }
  }
}

}  // namespace tessera
