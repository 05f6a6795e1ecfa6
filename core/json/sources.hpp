#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <vector>

namespace tessera {

/// Where something was written: at a line of a file, or in a flag.
struct Place {
  std::string source;
  /// Both count from 1. They are 0 in a flag.
  int line = 0;
  int column = 0;

  /// "file:line:column", or the flag.
  std::string text() const;
};

/// The texts that a document is made of, laid end to end so that one offset names a place in any of them.
class SourceTexts {
 public:
  struct Text {
    std::string_view content;
    std::uint32_t offset;
  };

  /// `content` is UTF-8. The views that these return last as long as this object.
  Text add_file(std::string name, std::string content);
  Text add_flag(std::string name, std::string content);

  Place place(std::uint32_t offset) const;

  /// The numbered line, shortened if it is long, above a caret and `hint`. For a flag, only the hint.
  std::string excerpt(std::uint32_t offset, std::string_view hint) const;

 private:
  struct Source {
    std::string name;
    std::string content;
    std::uint32_t offset;
    /// Empty for a flag.
    std::vector<std::uint32_t> line_starts;
  };

  const Source& source_at(std::uint32_t offset) const;

  std::deque<Source> sources_;
};

}  // namespace tessera
