#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace tessera {

struct EachRow;

/// What the placeholders of an output stand for.
struct FileNaming {
  /// `{name}`.
  std::string input;
  /// Frame i has the i-th, or all have the only one. Its name is `{view}`, or under `--cameras` `{camera}`.
  std::vector<std::string> views{};
  std::string_view view_word = "view";
  /// `{row}` and `{COLUMN}`.
  std::shared_ptr<const EachRow> row{};
  /// `{variant}`, and whether the input has several.
  std::string variant = "default";
  bool has_variants = false;
};

/// A path in which `####` or `%04d` stands for the frame number and `{name}` for the input's name.
///
/// Real paths hold `#` and `%` too, so only the last placeholder counts, and a lone `#` or `%d` counts only
/// in the file's own name and where no letter or digit follows. The input's name is always plain text.
class FilePattern {
 public:
  FilePattern() = default;
  FilePattern(std::string_view typed, FileNaming naming);

  bool is_numbered() const { return digits_ > 0 || naming_.views.size() > 1; }

  /// Whether it names a column or the row.
  bool differs_by_row() const { return differs_by_row_; }
  std::filesystem::path at(int frame) const;

  /// For messages, with `#` for each digit.
  std::string text() const { return filled(before_ + std::string(digits_, '#') + after_); }

  /// The deepest folder that holds the files of all frames.
  std::filesystem::path folder() const;

 private:
  /// With all that is the same at every frame.
  std::string filled(std::string_view text) const;
  std::string with_names(std::string_view text, std::string_view view) const;

  /// Its views are empty unless the path has their placeholder.
  FileNaming naming_;
  std::string before_;
  std::size_t digits_ = 0;
  std::string after_;
  bool differs_by_row_ = false;
};

/// A value is a part of one name, and never a way to another folder.
std::string as_name_part(std::string text);

}  // namespace tessera
