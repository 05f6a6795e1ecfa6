#pragma once

#include <optional>
#include <vector>

#include "core/image/color.hpp"
#include "core/scene/evaluate/track.hpp"
#include "core/scene/read/node.hpp"

namespace tessera {

/// How the numbers of a value are written.
struct Layout {
  enum Kind {
    kNumber,
    kSwitch,   ///< true or false, read as 1 or 0.
    kVector,   ///< A list of `width` numbers.
    kFactors,  ///< As a vector, or one number for them all.
    kColor,    ///< Read as four numbers in linear light.
  };
  Kind kind = kNumber;
  std::size_t width = 1;
  /// If set, the value is a list of so many of the above.
  std::optional<std::size_t> count;
};

inline constexpr Layout kColorLayout{Layout::kColor, 4};

/// Fills `numbers`, and adds to `curves` wherever the value or a part of it is given as keys. Without
/// `curves`, keys are a fault.
void read_numbers(const Node& node, const Layout& layout, std::span<double> numbers,
                  std::vector<Curve>* curves);

template <class T>
Track<T> read_track(const Node& node, T fallback, const Layout& layout) {
  Track<T> track{std::move(fallback)};
  if (node) read_numbers(node, layout, numbers_of(track.rest), &track.curves);
  return track;
}

inline Track<double> read_track(const Node& node, double fallback) { return read_track(node, fallback, {}); }

template <int N>
Track<glm::vec<N, double>> read_track(const Node& node, glm::vec<N, double> fallback) {
  return read_track(node, fallback, N == 4 ? kColorLayout : Layout{Layout::kVector, N});
}

/// For a key whose default is no fixed value.
template <class T>
std::optional<Track<T>> read_optional_track(const Node& node, T stand_in) {
  if (!node) return {};
  return read_track(node, stand_in);
}

/// A list of vectors or colours as one run of numbers. Without a `layout.count`, any length will do.
Track<std::vector<double>> read_list_track(const Node& node, Layout layout);

/// Reads "#rgb", "#rrggbb", "#rrggbbaa" or a CSS name. The result is in sRGB.
std::optional<Vec4> parse_color(std::string_view text);

Color read_fixed_color(const Node& node, Color fallback);

/// The length of a list, or of the first key's if it is given as keys.
std::size_t list_length(const Node& node);

}  // namespace tessera
