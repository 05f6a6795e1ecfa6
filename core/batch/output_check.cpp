#include "core/batch/output_check.hpp"

#include <fmt/core.h>

#include "core/base/folders.hpp"
#include "core/base/system/path_text.hpp"
#include "core/base/system/pending_file.hpp"
#include "core/batch/seal.hpp"
#include "core/image/png.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

bool is_own_picture(const std::filesystem::path& file) try {
  const Bytes bytes = read_file(file);
  return bytes.view.starts_with(kPngSignature) ? read_png_chunks(bytes.view, "").render_revision != 0
                                               : bytes.view.find(kSealKeyword) != std::string_view::npos;
} catch (const Error&) {
  return false;
}

}  // namespace

void OutputCheck::protect(const Sources& sources) {
  for (const std::filesystem::path& file : sources.named_files()) inputs_.add(file);
  for (const auto& [file, photo] : sources.dataset_files()) {
    datasets_.add(file);
    photos_.emplace(file, photo);
  }
}

void OutputCheck::refuse_overwrite(const std::filesystem::path& file) const {
  if (const auto input = inputs_.find(file))
    throw Error(path_text(file),
                "the output would overwrite the input or asset " + path_text(input->lexically_normal()));
  if (const auto named = datasets_.find(file); named && !is_own_picture(photos_.at(*named)))
    throw Error(path_text(file),
                "the output would overwrite a file that --cameras names, and that Tessera did not make; "
                "write to another folder");
}

void OutputCheck::admit(const std::filesystem::path& file, const std::filesystem::path* writer) {
  admit_finished(file, writer);
  PendingFile::check_writable(file);
}

void OutputCheck::admit_finished(const std::filesystem::path& file, const std::filesystem::path* writer) {
  refuse_overwrite(file);
  const std::filesystem::path real = real_path(file);
  const auto hash = [](const std::filesystem::path& path) { return Checksum().add(path_text(path)).value(); };
  bool is_in_the_way = folders_.contains(hash(real));
  for (auto folder = real.parent_path(); folders_.insert(hash(folder)).second; folder = folder.parent_path())
    is_in_the_way |= writers_.contains(hash(folder));
  if (is_in_the_way) throw Error(path_text(file), "one output would be a folder of another");
  const auto [earlier, is_new] = writers_.emplace(hash(real), writer);
  if (std::error_code missing; is_new || std::filesystem::is_character_file(real, missing)) return;
  if (earlier->second == writer || earlier->second == nullptr || writer == nullptr ||
      *earlier->second == *writer)
    throw Error(path_text(file), "two outputs would be written to this one file");
  throw Error(path_text(file),
              fmt::format("both {} and {} would write this file; give them different names, and put "
                          "{{name}} in the output",
                          path_text(*earlier->second), path_text(*writer)));
}

}  // namespace tessera
