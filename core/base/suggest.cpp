#include "core/base/suggest.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdint>
#include <optional>

#include "core/base/text.hpp"

namespace tessera {
namespace {

char folded(char c) { return c == '_' ? '-' : c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }

/// The fewest insertions, deletions, changes and swaps of neighbours that turn one word into the other.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  constexpr std::size_t kLongest = 40;
  a = a.substr(0, kLongest);
  b = b.substr(0, kLongest);
  std::size_t cost[kLongest + 1][kLongest + 1];
  const auto same = [&](std::size_t i, std::size_t j) { return folded(a[i - 1]) == folded(b[j - 1]); };
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      std::size_t& here = cost[i][j] = i + j;
      if (i == 0 || j == 0) continue;
      here = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1, cost[i - 1][j - 1] + (same(i, j) ? 0 : 1)});
      if (i > 1 && j > 1 && same(i, j - 1) && same(i - 1, j)) here = std::min(here, cost[i - 2][j - 2] + 1);
    }
  }
  return cost[a.size()][b.size()];
}

/// A flag's dashes are no likeness.
std::string_view without_dashes(std::string_view word) {
  return word.substr(std::min(word.find_first_not_of('-'), word.size()));
}

/// The slips between two words, if they are few enough for one to be a mistyping of the other.
std::optional<std::size_t> slips_between(std::string_view a, std::string_view b) {
  const std::size_t distance = edit_distance(a, b);
  // Another ending on the same stem, as in "pos", "textures" or "rotation", counts as two slips.
  const std::size_t shared = std::ranges::mismatch(a, b).in1 - a.begin();
  if (shared > 2 && shared + 1 >= std::min(a.size(), b.size())) return std::min<std::size_t>(distance, 2);
  if (distance <= std::min<std::size_t>(std::max(a.size(), b.size()) / 3, 3)) return distance;
  return {};
}

}  // namespace

bool same_choice(std::string_view a, std::string_view b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                    [](char x, char y) { return folded(x) == folded(y); });
}

std::string_view nearest_word(std::string_view word, std::span<const std::string_view> known) {
  std::string_view nearest;
  std::size_t least = SIZE_MAX;
  for (const std::string_view candidate : known) {
    const std::size_t distance =
        slips_between(without_dashes(word), without_dashes(candidate)).value_or(least);
    if (distance < least) {
      least = distance;
      nearest = candidate;
    }
  }
  return nearest;
}

std::string suggest(std::string_view word, std::span<const std::string_view> known) {
  constexpr std::size_t kMostNamed = 30;
  if (known.empty()) return "there are none";
  if (const std::string_view nearest = nearest_word(word, known); !nearest.empty())
    return fmt::format("did you mean {}?", in_quotes(nearest));
  std::string list = "choose from";
  for (std::size_t i = 0; i < std::min(known.size(), kMostNamed); ++i) {
    list += (i == 0 ? " " : ", ") + in_quotes(known[i]);
  }
  return known.size() > kMostNamed ? list + ", ..." : list;
}

}  // namespace tessera
