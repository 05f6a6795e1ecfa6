#pragma once

#include <array>
#include <cstddef>
#include <string_view>
#include <type_traits>

namespace tessera {

/// An enumerator, and what users write for it.
template <class Enum>
struct Word {
  Enum value;
  std::string_view word;
};

template <const auto& kTable>
constexpr auto join_words() {
  constexpr std::size_t kLength = [] {
    std::size_t length = 0;
    for (const auto& row : kTable) length += row.word.size() + 1;
    return length;
  }();
  std::array<char, kLength> letters{};
  std::size_t at = 0;
  for (const auto& row : kTable) {
    for (const char letter : row.word) letters[at++] = letter;
    letters[at++] = ' ';
  }
  return letters;
}

/// Whether row i has the enumerator i, so that either finds the other.
template <class Row, std::size_t kCount>
constexpr bool is_in_enum_order(const Row (&table)[kCount]) {
  if constexpr (std::is_enum_v<decltype(Row::value)>) {
    for (std::size_t i = 0; i < kCount; ++i) {
      if (static_cast<std::size_t>(table[i].value) != i) return false;
    }
  }
  return true;
}

template <const auto& kTable>
inline constexpr auto kJoinedWords = join_words<kTable>();

/// The words of a table whose rows have a `value` and a `word`, with spaces between.
template <const auto& kTable>
constexpr std::string_view words_in() {
  static_assert(is_in_enum_order(kTable), "the table must list every enumerator, in order");
  return {kJoinedWords<kTable>.data(), kJoinedWords<kTable>.size() - 1};
}

template <class Enum, std::size_t kCount>
constexpr std::string_view word_for(Enum value, const Word<Enum> (&table)[kCount]) {
  return table[static_cast<std::size_t>(value)].word;
}

}  // namespace tessera
