#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace tessera {

/// A path in which `####` or `%04d` stands for the frame number and `{name}` for the input's name.
///
/// Real paths hold `#` and `%` too, so only the last placeholder counts, and a lone `#` or `%d` counts only
/// in the file's own name and where no letter or digit follows. The input's name is always plain text.
class FilePattern {
 public:
  FilePattern() = default;
  /// If there are `views`, frame i has view i, or all have the only one, and `{view}` is its name.
  FilePattern(std::string_view text, std::string_view input_name, std::vector<std::string> views = {});

  bool is_numbered() const { return digits_ > 0 || views_.size() > 1; }
  std::filesystem::path at(int frame) const;

  /// For messages, with `#` for each digit.
  std::string text() const { return filled(before_ + std::string(digits_, '#') + after_); }

  /// The deepest folder that holds the files of all frames.
  std::filesystem::path folder() const;

 private:
  /// With all that is the same at every frame.
  std::string filled(std::string_view text) const;

  std::string input_name_;
  std::string before_;
  std::size_t digits_ = 0;
  std::string after_;
  /// Empty unless the path has `{view}`.
  std::vector<std::string> views_;
};

}  // namespace tessera
