#include "core/base/system/pending_file.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstdio>

#include "core/base/system/file_system.hpp"
#include "core/base/system/path_text.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

constexpr mode_t kNewFileMode = 0666;

#ifdef __EMSCRIPTEN__
constexpr bool kHasLocks = false;
#else
constexpr bool kHasLocks = true;
#endif

bool is_file_at(const Descriptor& file, const std::filesystem::path& path) {
  struct stat opened {};
  struct stat named {};
  return fstat(file.get(), &opened) == 0 && stat(path.c_str(), &named) == 0 && opened.st_ino == named.st_ino;
}

}  // namespace

PendingFile::PendingFile(std::filesystem::path path, [[maybe_unused]] Staging staging)
    : path_(std::move(path)), target_(end_of_links(path_)) {
  if (const std::optional<int> stream = own_descriptor(target_)) {
    // A copy shares the stream's position, so what a log already holds stays.
    file_ = Descriptor(fcntl(*stream, F_DUPFD_CLOEXEC, 0));
    if (!file_) fail();
    return;
  }
  struct stat old {};
  const bool exists = stat(path_.c_str(), &old) == 0;
  if (exists && !S_ISREG(old.st_mode)) {
    file_ = Descriptor(open(path_.c_str(), O_WRONLY | O_CLOEXEC | O_NOCTTY));
    if (!file_) fail();
    return;
  }

  // Renaming asks only the folder for leave, so it would go over a read-only file.
  if (exists && is_read_only(path_)) fail(EACCES);
  [[maybe_unused]] const std::filesystem::path folder = make_folder();

#ifdef __linux__
  // A nameless file can only be given a name by way of /proc.
  if (staging == Staging::kNamelessIfPossible && access("/proc/self/fd", X_OK) == 0) {
    file_ = Descriptor(open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, kNewFileMode));
    state_ = State::kNameless;
  }
#endif
  if (!file_) open_draft();
  if (exists) fchmod(file_.get(), (old.st_mode & (S_IRWXU | S_IRWXG | S_IRWXO)) | S_IWUSR);
}

void PendingFile::open_draft() {
  const std::filesystem::path draft = draft_of(target_);
  const auto open_as = [&](int flags) {
    file_ = Descriptor(open(draft.c_str(), flags | O_CREAT | O_RDWR | O_CLOEXEC | O_NOFOLLOW, kNewFileMode));
    if (!file_) fail();
  };
  // Writers of the same file take turns. One that waited may find that its draft has become the finished
  // file.
  bool is_locked = kHasLocks;
  while (is_locked && !is_file_at(file_, draft)) {
    open_as(0);
    is_locked = flock(file_.get(), LOCK_EX) == 0;
  }
  if (!is_locked) {
    file_.close();
    // Without locks, the latest writer starts a draft of its own, and the earlier one fails.
    unlink(draft.c_str());
    open_as(O_EXCL);
  }
  if (ftruncate(file_.get(), 0) != 0) fail();
  state_ = State::kDraft;
}

void PendingFile::commit() {
  if (state_ == State::kNameless) link_into_place();
  if (state_ == State::kDraft) {
    if (!is_file_at(file_, draft_of(target_))) {
      state_ = State::kInPlace;
      throw Error(path_text(path_), "cannot write the file: another run has taken it over");
    }
    // NFS reports a full disk only on closing. Closing a copy keeps the lock.
    if (close(dup(file_.get())) != 0 || rename(draft_of(target_).c_str(), target_.c_str()) != 0) fail();
  }
  state_ = State::kInPlace;
  file_.close();
}

void PendingFile::link_into_place() {
  const std::string handle = "/proc/self/fd/" + std::to_string(file_.get());
  const auto link_as = [&](const std::filesystem::path& name) {
    if (linkat(AT_FDCWD, handle.c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) == 0) return true;
    if (errno != EEXIST) fail();
    return false;
  };
  if (link_as(target_)) return;

  // Only renaming replaces a file in one step. Another writer of the same file may get to the draft first,
  // and then its content, which is as whole as this, stands.
  const std::filesystem::path draft = draft_of(target_);
  while (!link_as(draft)) {
    if (unlink(draft.c_str()) != 0 && errno != ENOENT) fail();
  }
  if (rename(draft.c_str(), target_.c_str()) != 0 && errno != ENOENT) {
    state_ = State::kDraft;
    fail();
  }
}

}  // namespace tessera
