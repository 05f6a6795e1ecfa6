#pragma once

#include <sys/types.h>

#include <filesystem>
#include <map>
#include <utility>

namespace tessera {

/// Inputs and assets, which no output may replace. It knows them under any name and through any link.
class ProtectedFiles {
 public:
  /// A missing file needs no protection.
  void add(const std::filesystem::path& file);

  bool contains(const std::filesystem::path& file) const;

  /// Throws an `Error` if `output` is one of the files.
  void refuse_as_output(const std::filesystem::path& output) const;

 private:
  std::map<std::pair<dev_t, ino_t>, std::filesystem::path> files_;
};

}  // namespace tessera
