#include "core/batch/mentioned_files.hpp"

#include <algorithm>
#include <climits>
#include <set>

#include "core/base/assets.hpp"
#include "core/base/folders.hpp"
#include "core/json/parser.hpp"
#include "core/model/model.hpp"
#include "core/scene/pictures.hpp"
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

/// JSON has names between quotes, and OBJ, MTL and PLY at the end of a line. No syntax is relied on.
std::set<std::string> file_names_in(std::string_view text) {
  std::set<std::string> names;
  while (!text.empty()) {
    const auto end = std::ranges::find_if(text, [](char letter) { return letter == '"' || letter == '\n'; });
    std::string_view piece(text.begin(), end);
    text.remove_prefix(std::min(piece.size() + 1, text.size()));
    piece = piece.substr(0, piece.find_last_not_of(" \t\r,'}]") + 1);
    // A name may hold spaces, so it may start at any word.
    while (looks_like_file_name(piece)) {
      names.insert({std::string(piece), without_json_escapes(piece)});
      piece.remove_prefix(std::min(piece.find_first_of(" \t'="), piece.size() - 1) + 1);
    }
  }
  return names;
}

class MentionSearch {
 public:
  explicit MentionSearch(Assets& assets) : assets_(assets) {}

  void search_file(const std::filesystem::path& file) {
    if (!searched_.insert(real_path(file)).second) return;
    try {
      search_text(file, assets_.read(file).view);
    } catch (const Error&) {
      return;  // What cannot be read mentions nothing.
    }
  }

  void search_text(const std::filesystem::path& referrer, std::string_view text) {
    for (const std::string& name : file_names_in(text)) {
      try {
        claim(referrer, name);
      } catch (const Error&) {
        continue;  // No scene could use it, as with a network address.
      }
    }
  }

 private:
  void claim(const std::filesystem::path& referrer, const std::string& name) {
    for (const auto& [number, picture] :
         find_numbered_files(referrer.parent_path() / name, assets_.folders()))
      assets_.claim(picture);
    const std::optional<std::filesystem::path> file = assets_.find(referrer, name);
    if (!file) return;
    assets_.claim(*file);
    if (is_model_file(*file) || lower_case_extension(*file) == ".mtl") search_file(*file);
  }

  Assets& assets_;
  std::set<std::filesystem::path> searched_;
};

}  // namespace

Scene load_noting_sources(const std::filesystem::path& input, const LoadOptions& options, Warnings& warnings,
                          const std::shared_ptr<Sources>& sources) {
  if (!options.has_text_for(input)) sources->add_file(input);
  try {
    return Scene::load(input, options, warnings, sources);
  } catch (const Error&) {
    Warnings unheard;
    Assets assets(unheard, options.asset_root, sources);
    MentionSearch search(assets);
    options.has_text_for(input) ? search.search_text(input, *options.text) : search.search_file(input);
    for (const std::string& change : options.set) search.search_text(input, change);
    throw;
  }
}

}  // namespace tessera
