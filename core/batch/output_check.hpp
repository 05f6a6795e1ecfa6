#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <unordered_map>
#include <unordered_set>

#include "core/base/file_set.hpp"
#include "core/base/sources.hpp"

namespace tessera {

/// Every command puts each file that it is to write through this, before it draws anything.
class OutputCheck {
 public:
  void protect(const std::filesystem::path& input) { inputs_.add(input); }
  /// All that an input names.
  void protect(const Sources& sources);

  /// Throws an `Error` if writing the file would replace one that is protected.
  void refuse_overwrite(const std::filesystem::path& file) const;

  /// Also throws if it cannot be written, or has been admitted before. `writer` is the input that it is for,
  /// and must outlive the check.
  void admit(const std::filesystem::path& file, const std::filesystem::path* writer = nullptr);

  /// The same for a file that is finished, and so may be read-only.
  void admit_finished(const std::filesystem::path& file, const std::filesystem::path* writer);

 private:
  FileSet inputs_;
  FileSet datasets_;
  /// As in `Sources::DatasetFile`.
  std::map<std::filesystem::path, std::filesystem::path> photos_;
  /// A hash stands for the path, so that memory hardly grows with the number of frames.
  std::unordered_map<std::uint64_t, const std::filesystem::path*> writers_;
  /// The folders that they lie in, at any depth.
  std::unordered_set<std::uint64_t> folders_;
};

}  // namespace tessera
