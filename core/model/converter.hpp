#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "core/base/files.hpp"
#include "core/base/system/child.hpp"

namespace tessera {

/// Another program, at work turning a model into a GLB. Its `Error`s name the model.
class Converter {
 public:
  /// `words` have it write to `Child::kSharedFile`. `advice` says how to come by the program.
  Converter(std::filesystem::path model, const std::vector<std::string>& words, const std::string& name,
            const std::string& advice);

  std::optional<std::string> read_line() { return child_->read_line(); }

  /// Waits for the GLB. If there is none, the message ends in `said`.
  Bytes finish(const std::string& said);

 private:
  std::filesystem::path model_;
  std::string name_;
  ScratchFile glb_;
  std::optional<Child> child_;
};

}  // namespace tessera
