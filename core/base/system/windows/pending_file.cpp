#include "core/base/system/pending_file.hpp"

#include <chrono>
#include <thread>

#include "core/base/system/file_system.hpp"
#include "core/base/system/windows/handles.hpp"

namespace tessera {
namespace {

bool is_file_at(const Descriptor& file, const std::filesystem::path& path) {
  BY_HANDLE_FILE_INFORMATION opened{};
  const std::optional<FileStatus> named = status_of(path);
  return named && GetFileInformationByHandle(handle_of(file.get()), &opened) != 0 &&
         named->identity[1] == (std::uint64_t{opened.nFileIndexHigh} << 32 | opened.nFileIndexLow);
}

/// Locks a byte beyond any content, since Windows keeps other programs from what is locked.
bool wait_for_turn(const Descriptor& file) {
  OVERLAPPED place{};
  place.OffsetHigh = MAXLONG;
  return LockFileEx(handle_of(file.get()), LOCKFILE_EXCLUSIVE_LOCK, 0, 1, 0, &place) != 0;
}

}  // namespace

PendingFile::PendingFile(std::filesystem::path path, Staging /*staging*/)
    : path_(std::move(path)), target_(path_) {
  if (names_a_stream(path_)) {
    const std::optional<int> stream = own_descriptor(path_);
    file_ = stream ? Descriptor(_dup(*stream)) : open_shared(path_, GENERIC_WRITE, OPEN_EXISTING);
    if (!file_) fail();
    return;
  }
  if (names_hidden_stream(path_)) fail(EINVAL);
  if (std::error_code missing; std::filesystem::is_directory(path_, missing)) fail(EISDIR);
  if (is_read_only(path_)) fail(EACCES);
  make_folder();
  open_draft();
}

void PendingFile::open_draft() {
  const std::filesystem::path draft = draft_of(target_);
  // Writers of the same file take turns. One that waited may find that its draft has become the finished
  // file.
  do {
    file_ = open_shared(draft, GENERIC_READ | GENERIC_WRITE, OPEN_ALWAYS);
    if (!file_) fail();
  } while (wait_for_turn(file_) && !is_file_at(file_, draft));
  state_ = State::kDraft;
  if (SetEndOfFile(handle_of(file_.get())) == 0) fail(errno_of_last_error());
}

void PendingFile::commit() {
  // A file cannot be replaced while it is open, as it is for a moment in a virus scanner or a viewer.
  constexpr int kAttempts = 40;
  for (int attempt = 1; state_ == State::kDraft && MoveFileExW(draft_of(target_).c_str(), target_.c_str(),
                                                               MOVEFILE_REPLACE_EXISTING) == 0;
       ++attempt) {
    if (errno_of_last_error() != EACCES || attempt == kAttempts) fail();
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
  }
  state_ = State::kInPlace;
  file_.close();
}

}  // namespace tessera
