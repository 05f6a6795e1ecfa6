#include "core/base/system/pending_file.hpp"

#include "core/base/system/file_system.hpp"
#include "core/base/system/path_text.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

constexpr std::size_t kLongestName = 255;

}  // namespace

std::filesystem::path PendingFile::draft_of(const std::filesystem::path& path) {
  constexpr std::string_view kSuffix = ".tessera-draft";
  std::size_t cut = 0;
  const std::string name = path.filename().string();
  // A name that leaves no room for the suffix keeps its end, where the frame number is, in whole characters.
  while (name.size() - cut > kLongestName - kSuffix.size() - 1 || (cut > 0 && (name[cut] & 0xc0) == 0x80))
    ++cut;
  return path.parent_path() / ("." + name.substr(cut).append(kSuffix));
}

std::filesystem::path PendingFile::end_of_links(std::filesystem::path path) {
  constexpr int kMostLinks = 40;
  std::error_code not_a_link;
  // One of the process's descriptors only looks like a link.
  for (int hop = 0; hop < kMostLinks && !own_descriptor(path); ++hop) {
    const std::filesystem::path next = std::filesystem::read_symlink(path, not_a_link);
    if (not_a_link) break;
    path = path.parent_path() / next;
  }
  return path;
}

PendingFile::~PendingFile() {
  if (state_ == State::kDraft) remove_draft(target_);
}

std::filesystem::path PendingFile::make_folder() const {
  std::filesystem::path folder = target_.has_parent_path() ? target_.parent_path() : ".";
  std::error_code trouble;
  std::filesystem::create_directories(folder, trouble);
  // Another thread may have made it meanwhile.
  if (std::error_code missing; trouble && !std::filesystem::is_directory(folder, missing))
    throw Error(path_text(path_), "cannot make the folder " + path_text(folder) + ": " + trouble.message());
  return folder;
}

void PendingFile::write(std::string_view bytes) {
  if (!write_all(file_.get(), bytes)) fail();
}

bool PendingFile::names_hidden_stream([[maybe_unused]] const std::filesystem::path& path) {
#ifdef _WIN32
  return !names_a_stream(path) && path.relative_path().native().find(L':') != std::wstring::npos;
#else
  return false;
#endif
}

void PendingFile::check_writable(const std::filesystem::path& path) {
  namespace fs = std::filesystem;
  const auto refuse = [&](int code) {
    throw Error(path_text(path), "cannot write the file: " + system_message(code));
  };
  const fs::path target = end_of_links(path);
  if (own_descriptor(target)) return;
  if (names_hidden_stream(path)) refuse(EINVAL);
  std::error_code trouble;
  if (const fs::file_status status = fs::status(target, trouble); fs::exists(status)) {
    if (fs::is_directory(status)) refuse(EISDIR);
    if (!fs::is_regular_file(status)) return;
    if (is_read_only(target)) refuse(EACCES);
  } else if (status.type() != fs::file_type::not_found) {
    refuse(trouble.value());
  }
  // The missing folders are made in the nearest one that exists.
  fs::path folder = target;
  do {
    if (folder.filename().native().size() > kLongestName) refuse(ENAMETOOLONG);
    folder = folder.has_parent_path() ? folder.parent_path() : ".";
  } while (!fs::exists(folder, trouble) && folder != "." && folder.has_relative_path());
  if (fs::exists(folder, trouble) && !fs::is_directory(folder, trouble))
    throw Error(path_text(path), "cannot make the folder " + path_text(target.parent_path()) + ": " +
                                     path_text(folder) + " is a file");
  if (!may_write_in(folder)) refuse(errno);
}

void PendingFile::remove_draft(const std::filesystem::path& path) {
  std::error_code missing;
  std::filesystem::remove(draft_of(end_of_links(path)), missing);
}

void PendingFile::fail(int code) const {
  throw Error(path_text(path_), "cannot write the file: " + system_message(code));
}

}  // namespace tessera
