#pragma once

#include <filesystem>

#include "core/base/system/descriptor.hpp"

namespace tessera {

/// An empty file for another program to write, which lasts as long as this object. Linux keeps it in memory.
class ScratchFile {
 public:
  /// Throws an `Error`.
  ScratchFile();
  ScratchFile(const ScratchFile&) = delete;
  ScratchFile& operator=(const ScratchFile&) = delete;
  ~ScratchFile();

  int descriptor() const { return file_.get(); }
  /// A name under which this process can open it.
  const std::filesystem::path& path() const { return path_; }
  /// Its last lines, for a message.
  std::string ending() const;

 private:
  std::filesystem::path path_;
  Descriptor file_;
};

}  // namespace tessera
