#include "core/base/system/scratch_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <random>

#include "core/base/system/file_system.hpp"
#include "core/base/system/process.hpp"
#include "tessera/error.hpp"

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace tessera {

ScratchFile::ScratchFile() {
#ifdef __linux__
  file_ = Descriptor(memfd_create("tessera", MFD_CLOEXEC));
  path_ = fmt::format("/proc/self/fd/{}", file_.get());
#else
  std::random_device random;
  path_ = temporary_folder() / fmt::format("tessera-{:08x}{:08x}", random(), random());
  file_ = create_private_file(path_);
#endif
  if (!file_) throw Error("", "cannot make a temporary file: " + system_message());
}

ScratchFile::~ScratchFile() {
  file_.close();
#ifndef __linux__
  std::error_code ignored;
  std::filesystem::remove(path_, ignored);
#endif
}

std::string ScratchFile::ending() const {
  constexpr std::size_t kMostBytes = 2000;
  const OpenFile file(path_);
  std::string said(std::min(kMostBytes, file.size()), '\0');
  file.fill(said, file.size() - said.size());
  std::erase(said, '\r');
  return said.erase(said.find_last_not_of('\n') + 1);
}

}  // namespace tessera
