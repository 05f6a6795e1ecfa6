#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <vector>

#include "core/base/assets.hpp"
#include "core/json/table.hpp"
#include "core/scene/expand/variables.hpp"

namespace tessera {

/// Replaces variables, `$ref`s and tables of keys by what they stand for, before the scene is read. Each
/// value keeps the place where it was written. All of it throws an `Error`.
class Expander {
 public:
  Expander(JsonDocument& document, std::filesystem::path scene_file, Assets& assets)
      : document_(document), scene_file_(std::move(scene_file)), assets_(assets) {}

  /// The scene as its file has it. `vars` is then gone from it.
  void expand_file(const LoadOptions& options);

  /// What flags have added since. Variables are not looked for there.
  void expand_flags();

 private:
  struct File {
    std::filesystem::path path;
    JsonValue root;
  };
  /// Where a value stands.
  struct Site {
    const File* file;
    /// The key that it is the value of, or that a choice around it is.
    std::string_view key{};
    /// Whether the value may stand elsewhere too, so that it has to be copied.
    bool is_shared = false;
    int depth = 0;
  };

  JsonValue expand(const JsonValue& value, Site site);
  JsonValue expand_children(const JsonValue& value, Site site);
  void warn_if_mistyped(const JsonValue& text, std::string_view name);
  JsonValue expand_text(const JsonValue& value, Site site);
  JsonValue expand_reference(const JsonValue& value, Site site);
  JsonValue expand_table(const JsonValue& track, Site site);
  JsonValue target_of(const JsonValue& reference, Site site);
  JsonValue merged(const JsonValue& under, const JsonValue& over);
  JsonValue copy_of(const JsonValue& value);
  std::filesystem::path find(const JsonValue& name, const File& from, std::string_view written);
  void spend(std::size_t work, const JsonValue& where);
  [[noreturn]] void fail(const JsonValue& where, const std::string& cause) const;

  JsonDocument& document_;
  std::filesystem::path scene_file_;
  Assets& assets_;
  std::optional<Variables> variables_;
  std::size_t comparisons_ = 0;
  /// Values before this offset have been expanded.
  std::uint32_t first_new_ = 0;
  /// By real path, and by the folder and name that led there.
  std::map<std::filesystem::path, File> files_;
  std::map<std::pair<const File*, std::string>, const File*> named_;
  std::map<std::filesystem::path, Table> tables_;
  /// The offsets of the references that are being followed.
  std::vector<std::uint32_t> following_;
  /// In values. It grows with each file that is read, so that only multiplying uses it up.
  std::int64_t allowance_ = 4'000'000;
};

}  // namespace tessera
