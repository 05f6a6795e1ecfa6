#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "core/model/allowance.hpp"
#include "core/model/text_file.hpp"

namespace tessera::fbx {

/// A number, a text or an array, which stays packed until it is asked for.
struct Value {
  /// A binary file's letter for it, or `kListed` for an array that is written out as text.
  char type = 'D';
  bool is_deflated = false;
  std::uint32_t count = 0;
  /// Ids need all 64 bits.
  std::int64_t whole = 0;
  double number = 0;
  std::string_view bytes{};

  static constexpr char kListed = 'a';
};

struct Record {
  std::string_view name;
  std::vector<Value> values{};
  std::vector<Record> children{};

  /// The first child of that name, or else an empty record.
  const Record& operator[](std::string_view child) const;
  /// Zero or empty past the last.
  const Value& value(std::size_t index = 0) const;
  explicit operator bool() const { return !name.empty(); }
};

/// The records of a binary or ASCII FBX file.
class Tree {
 public:
  Tree(const std::filesystem::path& path, const Bytes& bytes);

  const Record& root() const { return root_; }
  const std::filesystem::path& path() const { return file_.path; }
  bool is_binary() const { return is_binary_; }
  /// Such as 7400.
  std::int64_t version() const { return version_; }

  /// The array that a record holds. Any of them may be infinite or NaN.
  std::vector<double> numbers(const Record& record) const;

  /// `at` points into the file.
  [[noreturn]] void fail(const char* at, const std::string& cause) const;
  [[noreturn]] void fail(const Record& record, const std::string& cause) const {
    fail(record.name.data(), cause);
  }

  Allowance allowance;

 private:
  bool is_binary_;
  TextFile file_;
  std::int64_t version_ = 0;
  Record root_;
};

}  // namespace tessera::fbx
