#pragma once

#include <array>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/scene/read/faults.hpp"
#include "core/scene/read/keys.hpp"

namespace tessera {

/// A typed cursor on a value that may be absent. Reading an absent value gives the fallback. Reading a faulty
/// one does too, and notes the fault, so that a reader runs on to find the next.
class Node {
 public:
  Node() = default;
  Node(Faults& faults, const JsonValue& value, const Key* key = nullptr)
      : faults_(&faults), value_(&value), key_(key) {}

  explicit operator bool() const { return value_ != nullptr; }
  bool is(JsonKind kind) const { return value_ != nullptr && value_->kind == kind; }
  const JsonValue& value() const { return *value_; }
  Faults& faults() const { return *faults_; }
  const Range& range() const { return key_->range; }

  /// Of a list; otherwise 0. Items are held to the range of their list's key.
  std::size_t size() const { return is(JsonKind::kList) ? value_->size : 0; }
  Node operator[](std::size_t index) const { return {*faults_, value_->children[index], key_}; }
  /// The same value, held to another node's key.
  Node as(const Node& other) const { return {*faults_, *value_, other.key_}; }

  double number(double fallback) const {
    return value_ != nullptr ? number_in(range()).value_or(fallback) : fallback;
  }
  std::optional<double> number_in(const Range& range) const;
  int whole(int fallback) const;
  bool flag(bool fallback) const;
  std::string_view text() const;

  /// The index and the proper spelling of the key's choice that the value names.
  std::optional<std::pair<int, std::string_view>> chosen() const;
  template <class Enum>
  Enum choice(Enum fallback) const {
    const auto found = chosen();
    return found ? static_cast<Enum>(found->first) : fallback;
  }

  /// Which of `names` the value means, as a name or an index. `what` they are goes into the fault.
  std::optional<std::size_t> pick(const std::vector<std::string_view>& names, std::string_view what) const;

  /// The entries of an object whose keys are the user's own names.
  std::vector<std::pair<std::string_view, Node>> entries() const;

  /// Whether the value is there and of that kind. `what` describes it, should it be of another.
  bool expect(JsonKind kind, std::string_view what) const;
  bool expect_list(std::size_t size, std::string_view what) const;
  void fail_expecting(std::string_view what) const;
  void fail(std::string cause, std::string hint = "") const;
  void warn(const std::string& cause) const { faults_->warn(*value_, cause); }

 private:
  Faults* faults_ = nullptr;
  const JsonValue* value_ = nullptr;
  const Key* key_ = nullptr;
};

/// The keys of an object that may be absent. Making it notes each key that is unknown, repeated, missing, or
/// not for the object's `type`.
class Fields {
 public:
  Fields(const Node& node, const Section& section);

  const Node& node() const { return node_; }
  Node operator[](std::string_view name) const;

  /// Notes a fault for each of `names` that is there. `when` ends "... does not apply".
  void refuse(std::initializer_list<std::string_view> names, std::string_view when) const;

  struct Field {
    const Key* key;
    const JsonValue* value;
  };
  std::span<const Field> all() const { return {fields_.data(), count_}; }

 private:
  static constexpr std::size_t kMostKeys = 64;

  void add(const JsonValue& name, const JsonValue& value, const Section& section);
  void check_against_type(const Section& section);

  Node node_;
  std::array<Field, kMostKeys> fields_;
  std::size_t count_ = 0;
};

}  // namespace tessera
