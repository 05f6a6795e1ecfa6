// Stands in for ffmpeg.exe. Its output file gets its command line's words, a line each, and then its stdin.

#include <fcntl.h>
#include <io.h>

#include <filesystem>
#include <fstream>
#include <iostream>

extern "C" int wmain(int count, wchar_t** words) {
  if (_wgetenv(L"FAKE_FAILURE") != nullptr) {
    std::cerr << "no such encoder\n";
    return 7;
  }
  _setmode(0, _O_BINARY);
  std::ofstream file(std::filesystem::path(words[count - 1]), std::ios::binary);
  for (int i = 1; i < count; ++i) file << std::filesystem::path(words[i]).string() << '\n';
  file << std::cin.rdbuf();
  return 0;
}
