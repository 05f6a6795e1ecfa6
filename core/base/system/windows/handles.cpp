#include "core/base/system/windows/handles.hpp"

#include <cwchar>
#include <locale>

#include "core/base/utf8.hpp"

namespace tessera {

int errno_of_last_error() {
  switch (const DWORD code = GetLastError()) {
    case ERROR_FILE_NOT_FOUND:
    case ERROR_PATH_NOT_FOUND:
    case ERROR_INVALID_DRIVE:
    case ERROR_BAD_NETPATH:
      return errno = ENOENT;
    case ERROR_BROKEN_PIPE:
    case ERROR_NO_DATA:
    case ERROR_PIPE_NOT_CONNECTED:
      return errno = EPIPE;
    case ERROR_DISK_FULL:
    case ERROR_HANDLE_DISK_FULL:
      return errno = ENOSPC;
    case ERROR_ACCESS_DENIED:
    case ERROR_SHARING_VIOLATION:
    case ERROR_LOCK_VIOLATION:
      return errno = EACCES;
    case ERROR_FILENAME_EXCED_RANGE:
      return errno = ENAMETOOLONG;
    default:
      const std::error_condition like =
          std::system_category().default_error_condition(static_cast<int>(code));
      return errno = like.category() == std::generic_category() ? like.value() : EIO;
  }
}

Descriptor open_shared(const std::filesystem::path& path, DWORD access, DWORD disposition, DWORD flags) {
  const HANDLE handle =
      CreateFileW(path.c_str(), access, FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE, nullptr,
                  disposition, flags, nullptr);
  if (handle != INVALID_HANDLE_VALUE) return descriptor_of(handle);
  errno_of_last_error();
  return Descriptor();
}

std::wstring final_name_of(int descriptor) {
  std::wstring name(GetFinalPathNameByHandleW(handle_of(descriptor), nullptr, 0, 0), L'\0');
  name.resize(GetFinalPathNameByHandleW(handle_of(descriptor), name.data(), name.size(), 0));
  // Not every program knows the prefix of long paths.
  if (name.starts_with(LR"(\\?\UNC\)")) return L'\\' + name.substr(7);
  return name.starts_with(LR"(\\?\)") ? name.substr(4) : name;
}

std::wstring widened(std::string_view text) {
  std::wstring wide;
  while (!text.empty()) {
    const char32_t code = take_name_character(text);
    if (code > 0xffff) wide += static_cast<wchar_t>(0xd7c0 + (code >> 10));
    wide += static_cast<wchar_t>(code > 0xffff ? 0xdc00 | (code & 0x3ff) : code);
  }
  return wide;
}

std::string narrowed(std::wstring_view text) {
  std::string narrow(3 * text.size(), '\0');
  narrow.resize(WideCharToMultiByte(CP_UTF8, 0, text.data(), static_cast<int>(text.size()), narrow.data(),
                                    static_cast<int>(narrow.size()), nullptr, nullptr));
  return narrow;
}

/// The libstdc++ of gcc 12.2 makes a path of narrow text byte by byte, though it gives it back as UTF-8 (its
/// bug 95048). The linker puts this in place of that `codecvt<wchar_t, char>::do_in`, which is given room
/// enough.
extern "C" std::codecvt_base::result __wrap__ZNKSt7codecvtIwciE5do_inERiPKcS3_RS3_PwS5_RS5_(
    const void* /*facet*/, std::mbstate_t& /*state*/, const char* from, const char* from_end,
    const char*& from_next, wchar_t* to, wchar_t* to_end, wchar_t*& to_next) {
  const std::wstring wide = widened({from, from_end});
  const bool fits = std::ssize(wide) <= to_end - to;
  from_next = fits ? from_end : from;
  to_next = to + (fits ? wide.copy(to, wide.size()) : 0);
  return fits ? std::codecvt_base::ok : std::codecvt_base::partial;
}

}  // namespace tessera
