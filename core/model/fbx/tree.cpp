#include "core/model/fbx/tree.hpp"

#include <fmt/core.h>
#include <zlib.h>

#include <algorithm>
#include <limits>

#include "core/base/limits.hpp"
#include "core/base/numbers.hpp"
#include "core/base/system/path_text.hpp"
#include "core/base/text.hpp"
#include "core/model/binary.hpp"
#include "tessera/error.hpp"

namespace tessera::fbx {
namespace {

constexpr std::string_view kMagic{"Kaydara FBX Binary  \0", 21};

/// Of a binary file's letter for a number or an array of them. Zero for any other letter.
std::size_t bytes_of_type(char type) {
  const std::size_t found = std::string_view("CBcbYIFifLDld").find(type);
  return found == std::string_view::npos ? 0 : found < 4 ? 1 : found < 5 ? 2 : found < 9 ? 4 : 8;
}

double number_of_type(char type, const char* bytes) {
  if (type == 'F' || type == 'f') return load_number<float>(bytes);
  if (type == 'D' || type == 'd') return load_number<double>(bytes);
  const std::size_t size = bytes_of_type(type);
  if (size == 8) return static_cast<double>(load_number<std::int64_t>(bytes));
  return load_scalar(size == 4 ? Scalar::kInt32 : size == 2 ? Scalar::kInt16 : Scalar::kUint8, bytes);
}

Value value_of(double number) {
  return {.whole = std::abs(number) < 9e18 ? static_cast<std::int64_t>(number) : 0, .number = number};
}

/// What is left of a file, and the ways to take from it.
class Parser {
 public:
  Parser(const Tree& tree, std::string_view file) : tree_(tree), file_(file), rest_(file) {}

  /// Returns the version.
  std::int64_t read_binary(Record& root) {
    take(kMagic.size() + 2);
    const std::int64_t version = take_number<std::uint32_t>();
    is_wide_ = version >= 7500;
    while (add_binary_record(root, 0)) continue;
    return version;
  }

  void read_ascii(Record& parent, int depth) {
    while (skip_blanks() && rest_[0] != '}') {
      const std::string_view name = take_word();
      if (name.empty() || !skip(':'))
        fail(depth == 0 && parent.children.empty() ? "this is not an FBX file"
                                                   : "expected a name and a colon");
      Record& record = add_record(parent, name, depth);
      read_ascii_values(record);
      if (!skip('{')) continue;
      read_ascii(record, depth + 1);
      if (!skip('}')) fail("the file is cut short");
    }
    if (depth == 0 && !rest_.empty()) fail("this brace closes nothing");
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const { tree_.fail(rest_.data(), cause); }

  std::string_view take(std::uint64_t size) {
    if (size > rest_.size()) fail("the file is cut short");
    const std::string_view taken = rest_.substr(0, size);
    rest_.remove_prefix(size);
    return taken;
  }

  template <class Number>
  Number take_number() {
    return load_number<Number>(take(sizeof(Number)).data());
  }

  std::uint64_t take_size() { return is_wide_ ? take_number<std::uint64_t>() : take_number<std::uint32_t>(); }

  Record& add_record(Record& parent, std::string_view name, int depth) const {
    if (depth >= limits::kNesting)
      fail(fmt::format("records are nested more than {} deep", limits::kNesting));
    tree_.allowance.spend(1, sizeof(Record));
    return parent.children.emplace_back(Record{name});
  }

  /// Returns false at the empty record that ends a list.
  bool add_binary_record(Record& parent, int depth) {
    const std::uint64_t end = take_size(), values = take_size();
    take_size();
    const std::string_view name = take(take_number<std::uint8_t>());
    if (end == 0) return false;
    if (end > file_.size()) fail("the file is cut short");
    Record& record = add_record(parent, name, depth);
    for (std::uint64_t i = 0; i < values; ++i) record.values.push_back(take_binary_value());
    const auto position = [&] { return file_.size() - rest_.size(); };
    while (position() < end && add_binary_record(record, depth + 1)) continue;
    if (position() > end) fail(fmt::format("the record {} runs past its end", in_quotes(name)));
    take(end - position());
    return true;
  }

  Value take_binary_value() {
    tree_.allowance.spend(1, sizeof(Value));
    const char type = take(1)[0];
    if (type == 'S' || type == 'R') return {.type = type, .bytes = take(take_number<std::uint32_t>())};
    if (bytes_of_type(type) == 0) fail("a value is of no known type");
    if (type < 'a') {
      const char* bytes = take(bytes_of_type(type)).data();
      Value value = value_of(number_of_type(type, bytes));
      if (type == 'L') value.whole = load_number<std::int64_t>(bytes);
      return value;
    }
    const auto count = take_number<std::uint32_t>(), encoding = take_number<std::uint32_t>();
    return {.type = type,
            .is_deflated = encoding != 0,
            .count = count,
            .bytes = take(take_number<std::uint32_t>())};
  }

  std::string_view take_until(std::string_view ends) {
    return take(std::min(rest_.find_first_of(ends), rest_.size()));
  }

  std::string_view take_word() { return take_until(" \t\r\n,:;{}\""); }

  /// Comments too. Tells whether anything follows.
  bool skip_blanks() {
    while (!rest_.empty() && (rest_[0] == ';' || static_cast<unsigned char>(rest_[0]) <= ' ')) {
      if (take(1) == ";") take_until("\n");
    }
    return !rest_.empty();
  }

  bool skip(char wanted) { return skip_blanks() && rest_[0] == wanted && !take(1).empty(); }

  void read_ascii_values(Record& record) {
    if (skip('*')) {
      take_word();
      if (!skip('{')) fail("expected a brace after the length of an array");
      if (skip('a') && !skip(':')) fail("expected a colon");
      record.values.push_back({.type = Value::kListed, .bytes = take_until("}")});
      take(1);
      return;
    }
    // An embedded file has a comma before its text.
    skip(',');
    do {
      tree_.allowance.spend(1, sizeof(Value));
      if (skip('"')) {
        record.values.push_back({.type = 'S', .bytes = take_until("\"")});
        take(1);
        continue;
      }
      const std::string_view before = rest_, word = take_word();
      if (word.empty() || rest_.starts_with(':')) {
        rest_ = before;
        return;
      }
      Value& value = record.values.emplace_back(value_of(parse_number<double>(word).value_or(0)));
      value.whole = parse_number<std::int64_t>(word).value_or(value.whole);
    } while (skip(','));
  }

  const Tree& tree_;
  std::string_view file_, rest_;
  /// Whether sizes have 64 bits.
  bool is_wide_ = false;
};

std::vector<double> listed_numbers(std::string_view list) {
  std::vector<double> numbers;
  constexpr std::string_view kBetween = " \t\r\n,";
  for (std::size_t at = list.find_first_not_of(kBetween); at < list.size();) {
    const std::size_t end = std::min(list.find_first_of(kBetween, at), list.size());
    numbers.push_back(
        parse_number<double>(list.substr(at, end - at)).value_or(std::numeric_limits<double>::quiet_NaN()));
    at = list.find_first_not_of(kBetween, end);
  }
  return numbers;
}

}  // namespace

const Record& Record::operator[](std::string_view child) const {
  static const Record none;
  const auto found = std::ranges::find(children, child, &Record::name);
  return found == children.end() ? none : *found;
}

const Value& Record::value(std::size_t index) const {
  static constexpr Value kNone;
  return index < values.size() ? values[index] : kNone;
}

Tree::Tree(const std::filesystem::path& path, const Bytes& bytes)
    : allowance(path, bytes.view.size()),
      is_binary_(bytes.view.starts_with(kMagic)),
      file_{path, is_binary_ ? bytes : as_plain_text(bytes)} {
  Parser parser(*this, file_.text());
  if (is_binary_) {
    version_ = parser.read_binary(root_);
  } else {
    parser.read_ascii(root_, 0);
    version_ = root_["FBXHeaderExtension"]["FBXVersion"].value().whole;
  }
}

std::vector<double> Tree::numbers(const Record& record) const {
  const Value& array = record.value();
  if (array.type == Value::kListed) {
    allowance.spend(array.bytes.size(), 1);
    return listed_numbers(array.bytes);
  }
  if (array.count == 0) return {};
  allowance.spend(array.count, sizeof(double));
  const std::size_t each = bytes_of_type(array.type);
  std::string_view bytes = array.bytes;
  std::string inflated(array.is_deflated ? array.count * each : 0, '\0');
  if (array.is_deflated) {
    auto size = static_cast<uLongf>(inflated.size());
    const int status = uncompress(reinterpret_cast<Bytef*>(inflated.data()), &size,
                                  reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
    bytes = std::string_view(inflated).substr(0, status == Z_OK ? size : 0);
  }
  if (bytes.size() != array.count * each)
    fail(record, fmt::format("the array {} is damaged", in_quotes(record.name)));
  std::vector<double> numbers(array.count);
  for (std::size_t i = 0; i < numbers.size(); ++i) numbers[i] = number_of_type(array.type, &bytes[i * each]);
  return numbers;
}

void Tree::fail(const char* at, const std::string& cause) const {
  if (at == nullptr) throw Error(path_text(path()), cause);
  if (!is_binary_) file_.fail(at, cause);
  throw Error(path_text(path()), fmt::format("at byte {}, {}", at - file_.text().data(), cause));
}

}  // namespace tessera::fbx
