#include "core/compare/golden_record.hpp"

#include <fmt/core.h>

#include <sstream>

#include "core/base/file_names.hpp"
#include "core/base/files.hpp"
#include "core/base/system/path_text.hpp"
#include "core/batch/seal.hpp"
#include "core/image/codecs.hpp"
#include "core/image/png.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

/// Its text has a line for the scene, each word of the flags, the bounds, the facts, the mesher and each name
/// of a part, such as "flag --size". A reader passes over lines that it does not know.
constexpr std::string_view kRecordKeyword = "Tessera golden 1";

/// A path or a flag may hold any bytes, and a text chunk only Latin-1.
std::string record_line(std::string_view key, std::string_view value) {
  return fmt::format("{} {}\n", key, percent_encoded(value, R"( !"#$&'()*+,-./:;<=>?@[\]^_`{|}~)"));
}

void read_recorded_line(const std::string& key, const std::string& value,
                        std::optional<RecordedFacts>& recorded) {
  constexpr std::int64_t kMostCopies = 100'000;
  std::istringstream words(value);
  const auto rest = [&] {
    return percent_decoded(value.substr(std::min<std::size_t>(words.tellg(), value.size()))).erase(0, 1);
  };
  if (key == "facts") {
    const std::optional<Facts> facts = read_facts(words);
    if (Vec4 sums(0); facts && words >> sums.x >> sums.y >> sums.z >> sums.w)
      recorded = {.whole = *facts, .shell_places = sums};
  } else if (key == "mesher" && recorded && words >> recorded->tolerance) {
    recorded->meshers = rest();
  } else if (std::int64_t count = 0; key == "part" && recorded && words >> count && count > 0) {
    if (const std::optional<Facts> facts = read_facts(words); facts && count <= kMostCopies)
      recorded->parts[rest()] = {count, *facts};
  }
}

GoldenRecord parse_record(std::string_view text, const std::filesystem::path& folder) {
  GoldenRecord record;
  std::istringstream lines{std::string(text)};
  for (std::string key, value; std::getline(lines, key, ' ') && std::getline(lines, value);) {
    if (key == "scene") record.scene = plain_path(folder / percent_decoded(value));
    if (key == "flag") record.flags.push_back(percent_decoded(value));
    read_recorded_line(key, value, record.facts);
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
  const PngChunks png = read_png_chunks(bytes.view, path_text(file));
  if (const auto text = png.text(kRecordKeyword)) return {parse_record(*text, file.parent_path()), true};
  return {.is_golden = png.render_revision == 1 && !png.text(kSealKeyword)};
} catch (const Error&) {
  return {};
}

void write_golden(const std::filesystem::path& file, const Image& image, const GoldenRecord& record) {
  std::string text =
      record_line("scene", path_text(record.scene.lexically_relative(plain_path(file).parent_path())));
  for (const std::string& word : record.flags) text += record_line("flag", word);
  if (const auto& box = record.bounds) {
    text += fmt::format("bounds {} {} {} {} {} {}\n", box->low.x, box->low.y, box->low.z, box->high.x,
                        box->high.y, box->high.z);
  }
  if (const auto& recorded = record.facts) {
    const Vec4 sums = recorded->shell_places;
    text += record_line("facts", fmt::format("{} {} {} {} {}", facts_as_text(recorded->whole), sums.x, sums.y,
                                             sums.z, sums.w));
    if (!recorded->meshers.empty())
      text += record_line(fmt::format("mesher {}", recorded->tolerance), recorded->meshers);
    for (const auto& [name, part] : recorded->parts)
      text += record_line(fmt::format("part {} {}", part.first, facts_as_text(part.second)), name);
  }
  std::string png;
  encode_image(image, ImageFormat::kPng, png);
  write_file(file, png.insert(png.size() - kPngEndBytes, png_text_chunk(kRecordKeyword, text)));
}

std::filesystem::path plain_path(const std::filesystem::path& path) {
  return (std::filesystem::absolute(path.empty() ? "." : path) / "").lexically_normal().parent_path();
}

}  // namespace tessera
