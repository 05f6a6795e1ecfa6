#pragma once

#include <cerrno>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>

namespace tessera {

inline constexpr int kStdout = 1;
inline constexpr int kStderr = 2;

/// Owns a file descriptor. A negative one stands for none.
class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor() { close(); }

  int get() const { return number_; }
  explicit operator bool() const { return number_ >= 0; }

  void close();

 private:
  int number_;
};

/// False on failure, with the cause in `errno`.
[[nodiscard]] bool write_all(int descriptor, std::string_view bytes);

/// Waits for some bytes, and returns how many came. 0 at the end, or on failure.
std::size_t read_some(int descriptor, std::span<char> bytes);

/// Such as "No space left on device".
inline std::string system_message(int code = errno) { return std::generic_category().message(code); }

/// Whether it is a regular file with nothing in it, or cannot be examined.
bool is_empty_file(int descriptor);

/// Its width in characters, or 0 if that is unknown. Nothing if it is no terminal.
std::optional<int> terminal_width(int descriptor);

}  // namespace tessera
