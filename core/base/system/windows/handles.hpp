#pragma once

#define WIN32_LEAN_AND_MEAN
#ifndef NOMINMAX
#define NOMINMAX
#endif
#include <fcntl.h>
#include <io.h>
#include <windows.h>

#include <filesystem>

#include "core/base/system/descriptor.hpp"

namespace tessera {

/// Sets `errno` to the cause of the latest failure of a Windows call, and returns it.
int errno_of_last_error();

inline HANDLE handle_of(int descriptor) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr): the C runtime keeps a handle as a number.
  return reinterpret_cast<HANDLE>(_get_osfhandle(descriptor));
}

inline Descriptor descriptor_of(HANDLE handle) {
  return Descriptor(_open_osfhandle(reinterpret_cast<std::intptr_t>(handle), _O_NOINHERIT));
}

/// As under POSIX, others may read, write, rename and remove the file meanwhile. Failure sets `errno`.
Descriptor open_shared(const std::filesystem::path& path, DWORD access, DWORD disposition, DWORD flags = 0);

/// The open file's path, with links resolved. Empty if it has none.
std::wstring final_name_of(int descriptor);

/// From and to UTF-8.
std::wstring widened(std::string_view text);
std::string narrowed(std::wstring_view text);

}  // namespace tessera
