#pragma once

#include <map>
#include <optional>
#include <string>

#include "core/json/document.hpp"
#include "core/scene/options/flags.hpp"

namespace tessera {

/// A scene's `vars`, with the values that `--var` and the row of `--each` give them.
class Variables {
 public:
  /// `declared` is null if the scene has no `vars`. Throws an `Error`.
  Variables(JsonDocument& document, const JsonValue* declared, const LoadOptions& options);

  bool empty() const { return values_.empty() && !row_; }

  /// What `{name}` stands for, if anything. The value knows the place that it came from.
  std::optional<JsonValue> value_of(std::string_view name);
  /// For where empty text means nothing, as in a colour.
  std::optional<JsonValue> value_or_default(std::string_view name);

  /// Of the variables, and of the columns.
  std::vector<std::string_view> names() const;

 private:
  void set_from_flag(const std::string& setting);
  JsonValue from_cell(std::size_t column, const JsonValue* usual);

  JsonDocument& document_;
  std::shared_ptr<const EachRow> row_;
  std::map<std::string, JsonValue, std::less<>> values_, defaults_;
};

}  // namespace tessera
