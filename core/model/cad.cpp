#include <fmt/format.h>

#include <optional>
#include <string>
#include <vector>

#include "core/base/file_names.hpp"
#include "core/base/numbers.hpp"
#include "core/base/system/child.hpp"
#include "core/base/system/path_text.hpp"
#include "core/base/system/process.hpp"
#include "core/base/text.hpp"
#include "core/model/converter.hpp"
#include "core/model/readers.hpp"

namespace tessera {
namespace {

/// Beside this program, or else wherever PATH leads.
std::string cad_program() {
  constexpr const char* kName = "tessera-cad";
  std::error_code missing;
  const std::filesystem::path beside = program_file().parent_path() / kName;
  return std::filesystem::exists(beside, missing) ? path_text(beside) : kName;
}

std::vector<std::string> cad_command(const std::filesystem::path& path, const Assets& assets,
                                     const ModelOptions& options) {
  // An absolute path cannot be taken for a flag.
  std::vector<std::string> words{cad_program(), path_text(std::filesystem::absolute(path)),
                                 Child::kSharedFile};
  if (options.tolerance) words.insert(words.end(), {"--tolerance-mm", fmt::format("{}", *options.tolerance)});
  if (assets.root()) words.insert(words.end(), {"--asset-root", path_text(*assets.root())});
  return words;
}

}  // namespace

Model read_cad(const std::filesystem::path& path, Assets& assets, const ModelOptions& options) {
  // This names any trouble with the file itself.
  assets.read(path);
  Converter converter(path, cad_command(path, assets, options), "tessera-cad",
                      "it comes with Tessera's Debian package, and `./dev build cad` builds it");
  std::string version, failure;
  double tolerance = 0;
  // cad/main.cpp lists what it says.
  while (const std::optional<std::string> line = converter.read_line()) {
    const std::string key = line->substr(0, line->find(' '));
    const std::string text =
        percent_decoded(std::string_view(*line).substr(std::min(key.size() + 1, line->size())));
    if (key == "version") version = text;
    if (key == "tolerance") tolerance = parse_number<double>(text).value_or(0);
    if (key == "warning") assets.warnings().add(path_text(path), printable_text(text));
    if (key == "error") failure = printable_text(text);
    if (key != "file") continue;
    std::error_code missing;
    std::filesystem::is_regular_file(text, missing) ? assets.claim(text) : assets.sources()->add_file(text);
  }
  if (!failure.empty()) throw Error(path_text(path), failure);
  Model model = read_converted_gltf(path, converter.finish(""), assets, options);
  model.mesher = "Open CASCADE " + printable_text(version);
  model.tolerance = tolerance;
  return model;
}

}  // namespace tessera
