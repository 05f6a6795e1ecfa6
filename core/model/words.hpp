#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>

#include "core/model/binary.hpp"
#include "core/model/text_file.hpp"

namespace tessera {

/// Takes words and numbers from a stretch of a text file. Any control character is a blank, and so is a
/// backslash at the end of a line. Most of the time that a large OBJ takes is spent here, so the common cases
/// are inline.
class Words {
 public:
  Words(const TextFile& file, std::string_view stretch)
      : file_(&file),
        at_(stretch.data()),
        end_(stretch.data() + stretch.size()),
        file_end_(file.text().data() + file.text().size()) {}

  const char* position() const { return at_; }
  [[noreturn]] void fail(const std::string& cause) const { file_->fail(at_, cause); }
  /// Says that the next word, or the end, is not what was `wanted`.
  [[noreturn]] void fail_expecting(std::string_view wanted) const;

  /// Skips blanks, and tells whether a word follows.
  bool more() {
    while (at_ != end_ && at_word_end()) ++at_;
    return at_ != end_;
  }

  /// Like `more`, but a comment is no word.
  bool more_before_comment() { return more() && *at_ != '#'; }

  bool at_word_end() const { return at_ == end_ || is_blank(*at_) || (*at_ == '\\' && continues_line()); }

  /// Takes the next character if it is `wanted`.
  bool skip(char wanted) {
    if (at_ == end_ || *at_ != wanted) return false;
    ++at_;
    return true;
  }

  /// Takes the next number if it is short and repeats `earlier`, which is part of the same file.
  bool skip_repeat(std::string_view earlier) {
    if (earlier.size() > 7 || file_end_ - at_ < 8 || end_ - at_ <= std::ssize(earlier)) return false;
    const std::uint64_t differences =
        load_number<std::uint64_t>(at_) ^ load_number<std::uint64_t>(earlier.data());
    const char after = at_[earlier.size()];
    if (differences << 8 << (56 - 8 * earlier.size()) != 0 || (after >= '0' && after <= '9')) return false;
    at_ += earlier.size();
    return true;
  }

  /// Empty at the end.
  std::string_view word() {
    more();
    const char* start = at_;
    while (!at_word_end()) ++at_;
    return {start, at_};
  }

  std::string_view peek_word() const { return Words(*this).word(); }

  /// All that is left, without outer blanks, and with continued lines joined.
  std::string rest();

  /// Takes the rest of the line with its line feed. If `continued`, a backslash joins lines that are no
  /// comment.
  std::string_view line(bool continued = false) {
    const char* start = at_;
    do {
      const void* feed = at_ == end_ ? nullptr : std::memchr(at_, '\n', end_ - at_);
      at_ = feed == nullptr ? end_ : static_cast<const char*>(feed) + 1;
    } while (continued && at_ != end_ && is_continued({start, at_}) &&
             Words(*file_, {start, at_}).more_before_comment());
    return {start, at_};
  }

  /// Whether the line, which ends with its line feed, has a backslash before that.
  static bool is_continued(std::string_view line) {
    std::size_t size = line.size() - 1;
    while (size > 0 && (line[size - 1] == '\r' || line[size - 1] == ' ' || line[size - 1] == '\t')) --size;
    return size > 0 && line[size - 1] == '\\';
  }

  /// The next word as a number, which may be infinite or NaN.
  double any_number() {
    more();
    const char* const start = at_;
    const bool negative = skip('-');
    std::uint64_t value = 0;
    const int whole = take_digits(value);
    const int fraction = skip('.') ? take_digits(value) : 0;
    if (whole + fraction == 0 || whole + fraction > 15 || !at_word_end()) {
      Words again = from(start);
      const double unusual = again.unusual_number();
      at_ = again.at_;
      return unusual;
    }
    // Both sides of the division are exact, so it rounds as the library would.
    const double size = static_cast<double>(static_cast<std::int64_t>(value)) / kPowersOfTen[fraction];
    return negative ? -size : size;
  }

  /// The next word as a number that a mesh can hold.
  double number() {
    const char* start = at_;
    const double value = any_number();
    if (!(value >= -kLargestNumber && value <= kLargestNumber))
      from(start).fail_expecting("a finite number within ±1e37");
    return value;
  }

  /// Appends the digits that come next to `value`, which wraps past 19 of them. Returns how many there were.
  int take_digits(std::uint64_t& value) {
    // A loop would guess the length wrongly all the time, so up to seven digits are found and summed as one
    // word. No stretch ends inside a number, so it is safe to look past its end.
    if (file_end_ - at_ >= 8 && at_ != end_) {
      std::uint64_t digits = load_number<std::uint64_t>(at_) ^ 0x3030'3030'3030'3030;
      const std::uint64_t others = ((digits + 0x7676'7676'7676'7676) | digits) & 0x8080'8080'8080'8080;
      if (others != 0) {
        const int count = std::countr_zero(others) / 8;
        digits = digits << 8 << (56 - 8 * count);
        digits = (digits * 10 + (digits >> 8)) & 0x00ff'00ff'00ff'00ff;
        digits = (digits * 100 + (digits >> 16)) & 0x0000'ffff'0000'ffff;
        value = value * kPowersOfTen[count] + ((digits * 10000 + (digits >> 32)) & 0xffff'ffff);
        at_ += count;
        return count;
      }
    }
    int count = 0;
    for (; at_ != end_ && *at_ >= '0' && *at_ <= '9'; ++at_, count += count < 100 ? 1 : 0) {
      value = value * 10 + (*at_ - '0');
    }
    return count;
  }

 private:
  static constexpr double kLargestNumber = 1e37;
  static constexpr std::array<std::int64_t, 16> kPowersOfTen = [] {
    std::array<std::int64_t, 16> powers{1};
    for (std::size_t i = 1; i < powers.size(); ++i) powers[i] = 10 * powers[i - 1];
    return powers;
  }();

  static bool is_blank(char letter) { return static_cast<unsigned char>(letter) <= ' '; }
  bool continues_line() const { return at_ + 1 == end_ || is_blank(at_[1]); }
  double unusual_number();

  /// Slow paths work on a copy, so that the compiler can keep this object in registers.
  Words from(const char* start) const { return {*file_, {start, end_}}; }

  const TextFile* file_;
  const char* at_;
  const char* end_;
  const char* file_end_;
};

}  // namespace tessera
