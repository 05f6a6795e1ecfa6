#pragma once

#include <filesystem>
#include <set>
#include <string>
#include <string_view>

#include "core/base/assets.hpp"

namespace tessera {

/// Keeps outputs off the files that inputs name but that nothing reads. It relies on no syntax, so it also
/// serves for a damaged file, and for what a converter drops.
class Mentions {
 public:
  /// With `claims`, they also count as used, so that `--watch` looks at them.
  explicit Mentions(Assets& assets, bool claims = false) : assets_(assets), claims_(claims) {}

  /// The file or the numbered files that `name` means when the file `referrer` says it.
  void add_name(const std::filesystem::path& referrer, const std::string& name);
  /// Whatever looks like a file's name.
  void add_names_in(const std::filesystem::path& referrer, std::string_view bytes);
  /// Looks through the models and material libraries among all these, and those that they name in turn.
  /// Without `claims`, one that has been read is left to its reader.
  void follow_models();

 private:
  void add_file(const std::filesystem::path& file);

  Assets& assets_;
  bool claims_;
  std::set<std::filesystem::path> seen_;
  std::vector<std::filesystem::path> waiting_;
};

}  // namespace tessera
