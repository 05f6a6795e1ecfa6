#include "core/base/system/file_system.hpp"

#include <algorithm>

#include "core/base/system/path_text.hpp"
#include "core/base/system/windows/handles.hpp"
#include "core/base/text.hpp"

namespace tessera {

OpenFile::OpenFile(const std::filesystem::path& path)
    : path_(path), file_(open_shared(path, GENERIC_READ, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS)) {
  if (!file_) fail(system_message());
  const HANDLE handle = handle_of(file_.get());
  if (GetFileType(handle) != FILE_TYPE_DISK) fail("it is a pipe or a device, not a regular file");
  BY_HANDLE_FILE_INFORMATION facts{};
  if (GetFileInformationByHandle(handle, &facts) == 0) fail(system_message(errno_of_last_error()));
  if ((facts.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY) != 0) fail("it is a folder");
  set_size(std::int64_t{facts.nFileSizeHigh} << 32 | facts.nFileSizeLow);
}

void OpenFile::fill(std::span<char> bytes, std::size_t offset) const {
  for (DWORD got = 0; !bytes.empty(); bytes = bytes.subspan(got), offset += got) {
    OVERLAPPED place{};
    place.Offset = static_cast<DWORD>(offset);
    place.OffsetHigh = static_cast<DWORD>(offset >> 32);
    const auto wanted = static_cast<DWORD>(std::min<std::size_t>(bytes.size(), 1 << 30));
    if (ReadFile(handle_of(file_.get()), bytes.data(), wanted, &got, &place) == 0 &&
        GetLastError() != ERROR_HANDLE_EOF)
      fail(system_message(errno_of_last_error()));
    if (got == 0) fail("it was cut short while it was being read");
  }
}

std::optional<FileStatus> status_of(const std::filesystem::path& path) {
  const Descriptor file = open_shared(path, FILE_READ_ATTRIBUTES, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS);
  BY_HANDLE_FILE_INFORMATION facts{};
  FILE_BASIC_INFO times{};
  if (!file || GetFileInformationByHandle(handle_of(file.get()), &facts) == 0 ||
      GetFileInformationByHandleEx(handle_of(file.get()), FileBasicInfo, &times, sizeof times) == 0)
    return {};
  // Windows counts tenths of microseconds from 1601.
  constexpr std::int64_t kTicks = 10'000'000, kSecondsTo1970 = 11'644'473'600;
  const std::int64_t changed = std::max(times.ChangeTime.QuadPart, times.LastWriteTime.QuadPart);
  return FileStatus{
      {facts.dwVolumeSerialNumber, std::uint64_t{facts.nFileIndexHigh} << 32 | facts.nFileIndexLow},
      std::int64_t{facts.nFileSizeHigh} << 32 | facts.nFileSizeLow,
      {changed / kTicks - kSecondsTo1970, changed % kTicks * 100}};
}

// mingw's std::filesystem knows neither links nor junctions.
std::filesystem::path resolved_path(const std::filesystem::path& path) {
  std::error_code failure;
  std::filesystem::path whole = std::filesystem::absolute(path, failure);
  if (const Descriptor file =
          open_shared(whole, FILE_READ_ATTRIBUTES, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS)) {
    const std::wstring name = final_name_of(file.get());
    return name.empty() ? whole : std::filesystem::path(name);
  }
  if (failure || !whole.has_relative_path()) return whole;
  return resolved_path(whole.parent_path()) / whole.filename();
}

bool is_dangling_link(const std::filesystem::path& path) {
  const DWORD attributes = GetFileAttributesW(path.c_str());
  return attributes != INVALID_FILE_ATTRIBUTES && (attributes & FILE_ATTRIBUTE_REPARSE_POINT) != 0 &&
         !status_of(path);
}

bool is_read_only(const std::filesystem::path& path) {
  const DWORD attributes = GetFileAttributesW(path.c_str());
  return attributes != INVALID_FILE_ATTRIBUTES &&
         (attributes & (FILE_ATTRIBUTE_READONLY | FILE_ATTRIBUTE_DIRECTORY)) == FILE_ATTRIBUTE_READONLY;
}

bool names_a_stream(const std::filesystem::path& path) {
  const std::string name = lower_case(path_text(path));
  return name == "nul" || name == "con" || own_descriptor(path);
}

Descriptor create_private_file(const std::filesystem::path& path) {
  return open_shared(path, GENERIC_READ | GENERIC_WRITE, CREATE_NEW, FILE_ATTRIBUTE_TEMPORARY);
}

bool may_write_in(const std::filesystem::path& folder) {
  return static_cast<bool>(open_shared(folder, FILE_ADD_FILE, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS));
}

// These names are no files here, but scripts that run on several systems use them.
std::optional<int> own_descriptor(const std::filesystem::path& path) {
  if (path == "/dev/stdout") return kStdout;
  if (path == "/dev/stderr") return kStderr;
  return {};
}

}  // namespace tessera
