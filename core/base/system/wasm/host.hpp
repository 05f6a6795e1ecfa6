#pragma once

#include <cstdint>
#include <initializer_list>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>

/// Under WebAssembly, the system is an object of JavaScript: a `Host` of js/src/host.ts.
namespace tessera::host {

/// A number, or bytes that the host may read and fill. js/native/library.js knows this layout.
struct Argument {
  template <class Number>
  requires std::is_arithmetic_v<Number> Argument(Number value) : number(static_cast<double>(value)) {}
  Argument(std::string_view text)
      : number(static_cast<double>(text.size())), bytes(text.empty() ? "" : text.data()) {}
  Argument(const char* text) : Argument(std::string_view(text)) {}
  Argument(const std::string& text) : Argument(std::string_view(text)) {}
  template <class Item, std::size_t kCount>
  Argument(std::span<Item, kCount> items)
      : Argument(std::string_view(reinterpret_cast<const char*>(items.data()), items.size_bytes())) {}

  /// Of bytes, how many they are.
  double number;
  const char* bytes = nullptr;
};

/// Calls the host's method on the host's thread, and waits for its answer, which may be a promise. What it
/// throws comes back as a negative `errno`.
std::int64_t call(std::string_view method, std::initializer_list<Argument> arguments = {});

/// For a method that answers with text or bytes. Empty on failure.
std::string ask(std::string_view method, std::initializer_list<Argument> arguments = {});

}  // namespace tessera::host
