#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "core/base/files.hpp"

namespace tessera {

/// Drops a byte-order mark, turns UTF-16 into UTF-8, and turns lone carriage returns into line feeds if those
/// are what ends the lines.
Bytes as_plain_text(Bytes bytes);

/// The text of a model file, which can tell on which line a character is.
struct TextFile {
  std::filesystem::path path;
  Bytes bytes;

  std::string_view text() const { return bytes.view; }
  /// Such as "chair.obj:12". It counts the lines, so it is for messages only.
  std::string place(const char* character) const;
  [[noreturn]] void fail(const char* character, const std::string& cause) const;
};

/// `keyword` must be in lower case.
bool is_keyword(std::string_view word, std::string_view keyword);

}  // namespace tessera
