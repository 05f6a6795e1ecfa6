#include "core/base/system/pending_file.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <climits>
#include <cstdio>

#include "core/base/files.hpp"
#include "core/base/numbers.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

constexpr mode_t kNewFileMode = 0666;

std::filesystem::path draft_of(const std::filesystem::path& path) {
  constexpr std::string_view kSuffix = ".tessera-draft";
  const std::string name = path.filename().string();
  // A name that leaves no room for the suffix keeps its end, where the frame number is.
  const std::size_t room = NAME_MAX - kSuffix.size() - 1;
  return path.parent_path() /
         ("." + name.substr(name.size() > room ? name.size() - room : 0).append(kSuffix));
}

/// The 1 of /proc/self/fd/1 or /dev/fd/1.
std::optional<int> own_descriptor(const std::filesystem::path& path) {
  const std::optional<int> number = parse_number<int>(path.filename().native());
  std::error_code missing;
  return number && std::filesystem::equivalent(path.parent_path(), "/proc/self/fd", missing) ? number
                                                                                             : std::nullopt;
}

/// Stops at one of the process's descriptors, which only looks like a link.
std::filesystem::path end_of_links(std::filesystem::path path) {
  constexpr int kMostLinks = 40;
  std::error_code not_a_link;
  for (int hop = 0; hop < kMostLinks && !own_descriptor(path); ++hop) {
    const std::filesystem::path next = std::filesystem::read_symlink(path, not_a_link);
    if (not_a_link) break;
    path = path.parent_path() / next;
  }
  return path;
}

bool is_file_at(const Descriptor& file, const std::filesystem::path& path) {
  struct stat opened {};
  struct stat named {};
  return fstat(file.get(), &opened) == 0 && stat(path.c_str(), &named) == 0 && opened.st_ino == named.st_ino;
}

}  // namespace

PendingFile::PendingFile(std::filesystem::path path, Staging staging)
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
  const std::filesystem::path folder = target_.has_parent_path() ? target_.parent_path() : ".";
  std::error_code trouble;
  std::filesystem::create_directories(folder, trouble);
  if (trouble)
    throw Error(path_.string(), "cannot make the folder " + folder.string() + ": " + trouble.message());

  // A nameless file can only be given a name by way of /proc.
  if (staging == Staging::kNamelessIfPossible && access("/proc/self/fd", X_OK) == 0) {
    file_ = Descriptor(open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, kNewFileMode));
    state_ = State::kNameless;
  }
  if (!file_) open_draft();
  if (exists) fchmod(file_.get(), (old.st_mode & ACCESSPERMS) | S_IWUSR);
}

PendingFile::~PendingFile() {
  if (state_ == State::kDraft) unlink(draft_of(target_).c_str());
}

void PendingFile::open_draft() {
  const std::filesystem::path draft = draft_of(target_);
  // Writers of the same file take turns. One that waited may find that its draft has become the finished
  // file.
  do {
    file_ = Descriptor(open(draft.c_str(), O_CREAT | O_RDWR | O_CLOEXEC | O_NOFOLLOW, kNewFileMode));
    if (!file_) fail();
  } while (flock(file_.get(), LOCK_EX) == 0 && !is_file_at(file_, draft));
  if (ftruncate(file_.get(), 0) != 0) fail();
  state_ = State::kDraft;
}

void PendingFile::write(std::string_view bytes) {
  if (!write_all(file_.get(), bytes)) fail();
}

void PendingFile::commit() {
  if (state_ == State::kNameless) link_into_place();
  if (state_ == State::kDraft) {
    // NFS reports a full disk only on closing. Closing a copy keeps the lock.
    if (close(dup(file_.get())) != 0 || rename(draft_of(target_).c_str(), target_.c_str()) != 0) fail();
  }
  state_ = State::kInPlace;
  file_.close();
}

void PendingFile::link_into_place() {
  const std::string handle = path_of(file_);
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

void PendingFile::check_writable(const std::filesystem::path& path) {
  const auto refuse = [&](int code) {
    throw Error(path.string(), "cannot write the file: " + system_message(code));
  };
  const std::filesystem::path target = end_of_links(path);
  if (own_descriptor(target)) return;
  struct stat status {};
  if (stat(target.c_str(), &status) == 0) {
    if (S_ISDIR(status.st_mode)) refuse(EISDIR);
    if (!S_ISREG(status.st_mode)) return;
    if (is_read_only(target)) refuse(EACCES);
  } else if (errno != ENOENT && errno != ENOTDIR) {
    refuse(errno);
  }
  // The missing folders are made in the nearest one that exists.
  std::filesystem::path folder = target;
  do {
    if (folder.filename().native().size() > NAME_MAX) refuse(ENAMETOOLONG);
    folder = folder.has_parent_path() ? folder.parent_path() : ".";
  } while (stat(folder.c_str(), &status) != 0 && folder != "." && folder.has_relative_path());
  if (!S_ISDIR(status.st_mode))
    throw Error(path.string(), "cannot make the folder " + target.parent_path().string() + ": " +
                                   folder.string() + " is a file");
  if (access(folder.c_str(), W_OK | X_OK) != 0) refuse(errno);
}

void PendingFile::remove_draft(const std::filesystem::path& path) {
  unlink(draft_of(end_of_links(path)).c_str());
}

void PendingFile::fail(int code) const {
  throw Error(path_.string(), "cannot write the file: " + system_message(code));
}

}  // namespace tessera
