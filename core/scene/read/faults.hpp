#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "core/base/warnings.hpp"
#include "core/json/document.hpp"
#include "core/scene/scene_error.hpp"

namespace tessera {

/// Gathers what is wrong with a document, so that one run reports it all.
class Faults {
 public:
  Faults(const JsonDocument& document, Warnings& warnings) : document_(document), warnings_(warnings) {}

  void add(const JsonValue& where, std::string cause, std::string hint = "");
  void add_at_offset(std::uint32_t offset, std::string cause, std::string hint);
  void warn(const JsonValue& where, const std::string& cause);

  std::size_t count() const { return count_; }
  /// Whether further faults are only counted, so that a hint is not worth working out.
  bool full() const { return count_ >= kMostListed; }
  Place place_of(const JsonValue& value) const { return document_.sources().place(value.offset); }

  /// Throws a `SceneError` that lists the faults in the order of the file, if there are any.
  void throw_if_any();

 private:
  static constexpr std::size_t kMostListed = 1000;

  const JsonDocument& document_;
  Warnings& warnings_;
  std::vector<std::pair<std::uint32_t, Fault>> listed_;
  std::size_t count_ = 0;
};

}  // namespace tessera
