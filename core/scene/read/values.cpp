#include "core/scene/read/values.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "core/base/suggest.hpp"
#include "core/base/text.hpp"
#include "core/scene/read/color_names.hpp"
#include "core/scene/read/draws.hpp"

namespace tessera {
namespace {

/// A colour's channels run from 0 to 1, unless its key states a range.
Range channel_range(const Node& node) {
  return node.range().high < kLargestNumber ? node.range() : Range{0, 1};
}

/// The same in linear light.
Range linear_range(const Node& node) {
  const double high = channel_range(node).high;
  return {0, high > 1 ? srgb_to_linear(high) : high};
}

Easing read_ease(const Node& node, Easing fallback, bool is_switch) {
  Easing ease = fallback;
  if (!node.is(JsonKind::kList)) {
    if (const auto chosen = node.chosen()) ease = kEases[chosen->first].value;
  } else if (node.expect_list(4, "[x1, y1, x2, y2]")) {
    ease.kind = Ease::kBezier;
    for (int i = 0; i < 4; ++i)
      ease.handles[i] = node[i].number_in(i % 2 == 0 ? Range{0, 1} : Range{-1000, 1000}).value_or(0);
  }
  if (node && is_switch && ease.kind != Ease::kStep) node.fail(R"(true and false can only "step")");
  return ease;
}

/// Reads the parts of one value into its numbers. `at` is always where a part's numbers start.
class NumberReader {
 public:
  NumberReader(std::span<double> numbers, std::vector<Curve>* curves) : numbers_(numbers), curves_(curves) {}

  /// What one number of a colour means.
  enum class Channel { kNone, kSrgb, kAlpha };

  void read(const Node& node, const Layout& layout, std::size_t at, Channel channel = Channel::kNone) {
    if (node.is(JsonKind::kObject) && curves_ != nullptr && is_draw(node.value())) {
      read_lottery(node, layout, at, channel);
    } else if (node.is(JsonKind::kObject) && curves_ != nullptr) {
      read_keys(node, layout, at, channel);
    } else if (layout.count) {
      read_list(node, layout, at);
    } else if (layout.kind == Layout::kNumber) {
      const std::optional<double> number =
          node.number_in(channel == Channel::kNone ? node.range() : channel_range(node));
      if (number) numbers_[at] = channel == Channel::kSrgb ? srgb_to_linear(*number) : *number;
    } else if (layout.kind == Layout::kSwitch) {
      numbers_[at] = node.flag(true) ? 1 : 0;
    } else if (layout.kind == Layout::kColor) {
      read_color(node, at);
    } else {
      read_vector(node, layout, at);
    }
  }

 private:
  void read_list(const Node& node, Layout layout, std::size_t at) {
    const std::size_t count = *std::exchange(layout.count, std::nullopt);
    if (!node.is(JsonKind::kList) || node.size() != count) {
      return node.fail_expecting(fmt::format("a list of {} {}", count,
                                             layout.kind == Layout::kColor    ? "colours"
                                             : layout.kind == Layout::kNumber ? "numbers"
                                             : layout.width == 4              ? "rows"
                                                                              : "points"));
    }
    for (std::size_t i = 0; i < count; ++i) read(node[i], layout, at + i * layout.width);
  }

  void read_vector(const Node& node, const Layout& layout, std::size_t at) {
    if (layout.kind == Layout::kFactors && !node.is(JsonKind::kList)) {
      std::fill_n(&numbers_[at], layout.width, node.number(numbers_[at]));
    } else if (node.expect_list(
                   layout.width,
                   std::array{"a list of 2 numbers", "a list of 3 numbers", "a list of 4 numbers"}.at(
                       layout.width - 2))) {
      for (std::size_t i = 0; i < layout.width; ++i) read(node[i], {}, at + i);
    }
  }

  void read_color(const Node& node, std::size_t at) {
    if (node.size() == 3 || node.size() == 4) {
      numbers_[at + 3] = 1;
      for (std::size_t i = 0; i < node.size(); ++i)
        read(node[i], {}, at + i, i < 3 ? Channel::kSrgb : Channel::kAlpha);
    } else if (!node.is(JsonKind::kString)) {
      node.fail_expecting(R"(a colour such as "#ff8000" or [1, 0.5, 0])");
    } else if (const std::optional<Vec4> srgb = parse_color(node.text())) {
      Color color = color_from_srgb(*srgb);
      std::copy_n(numbers_of(color).begin(), 4, &numbers_[at]);
    } else {
      node.fail(
          "unknown colour " + in_quotes(node.text()),
          R"(write "#rgb", "#rrggbb", "#rrggbbaa", a CSS name such as "teal" or "transparent", or [r, g, b] from 0 to 1)");
    }
  }

  void read_lottery(const Node& node, const Layout& layout, std::size_t at, Channel channel) {
    using Draw = Curve::Draw;
    const std::size_t faults = node.faults().count();
    const Lottery lottery = read_draw(node).value_or(Lottery());
    if (!lottery.is_choice && layout.kind == Layout::kSwitch) node.fail(R"(true and false take a "choice")");
    const bool is_even = layout.kind == Layout::kFactors && std::ranges::none_of(lottery.items, &Node::size);
    const bool is_color = layout.kind == Layout::kColor || channel == Channel::kSrgb;
    Curve curve{.first = at,
                .width = layout.width * layout.count.value_or(1),
                .draw = lottery.is_choice ? Draw::kChoice
                        : is_even         ? Draw::kOneShare
                        : is_color        ? Draw::kSrgb
                                          : Draw::kEachNumber,
                .chance = lottery.chance};
    const std::span<double> own = numbers_.subspan(at, curve.width);
    for (const Node& item : lottery.items) {
      // One number stands for all of a vector's.
      const bool is_short =
          layout.kind == Layout::kVector && !layout.count && !lottery.is_choice && item.is(JsonKind::kNumber);
      NumberReader(own, nullptr)
          .read(item, is_short ? Layout{Layout::kFactors, layout.width} : layout, 0, channel);
      curve.frames.push_back(static_cast<double>(curve.frames.size()));
      curve.values.insert(curve.values.end(), own.begin(), own.end());
    }
    if (node.faults().count() > faults) return;
    curve.apply(0, numbers_);
    if (lottery.chance.is_per_frame) curves_->push_back(std::move(curve));
  }

  void read_keys(const Node& node, const Layout& layout, std::size_t at, Channel channel) {
    // Keys closer than this would make a spline's slope overflow.
    constexpr double kLeastStep = 1e-6;
    const Fields track(node, sections::kTrack);
    const bool is_switch = layout.kind == Layout::kSwitch;
    Curve curve{.first = at,
                .width = layout.width * layout.count.value_or(1),
                .range = layout.kind == Layout::kColor || channel != Channel::kNone ? linear_range(node)
                                                                                    : node.range()};
    const Easing usual = read_ease(track["ease"], {is_switch ? Ease::kStep : Ease::kLinear}, is_switch);
    const Key* ease_key = &*std::ranges::find(sections::kTrack.keys, "ease", &Key::name);

    const Node keys = track["keys"];
    if (keys && keys.size() == 0) keys.fail_expecting("a list of [frame, value] pairs");
    const std::span<double> own = numbers_.subspan(at, curve.width);
    for (std::size_t i = 0; i < keys.size(); ++i) {
      if (keys[i].size() != 3 && !keys[i].expect_list(2, "[frame, value] or [frame, value, ease]")) continue;
      const std::size_t faults = node.faults().count();
      const double frame = keys[i][0].number(0);
      NumberReader(own, nullptr).read(keys[i][1].as(node), layout, 0, channel);
      if (node.faults().count() > faults) continue;
      if (!curve.frames.empty() && frame < curve.frames.back() + kLeastStep) {
        keys[i][0].fail(fmt::format("frame {} does not come after frame {}", frame, curve.frames.back()),
                        "list the keys by rising frame");
        continue;
      }
      curve.eases.push_back(keys[i].size() == 2
                                ? usual
                                : read_ease({node.faults(), keys[i][2].value(), ease_key}, usual, is_switch));
      curve.frames.push_back(frame);
      curve.values.insert(curve.values.end(), own.begin(), own.end());
    }
    if (!curve.frames.empty()) std::copy_n(curve.values.begin(), own.size(), own.begin());
    if (curve.frames.size() > 1) curves_->push_back(std::move(curve));
  }

  std::span<double> numbers_;
  std::vector<Curve>* curves_;
};

}  // namespace

std::size_t list_length(const Node& node) {
  if (!node.is(JsonKind::kObject)) return node.size();
  for (const char* kind : {"random", "choice"}) {
    if (const JsonValue* items = node.value().find(kind); items != nullptr && !items->items().empty())
      return items->items()[0].items().size();
  }
  const JsonValue* keys = node.value().find("keys");
  if (keys == nullptr || keys->items().empty() || keys->items()[0].items().size() < 2) return 0;
  return keys->items()[0].items()[1].items().size();
}

std::optional<Vec4> parse_color(std::string_view text) {
  if (same_choice(text, "transparent")) return Vec4(0);
  for (const NamedColor& named : css_colors()) {
    if (text.size() == named.name.size() && same_choice(text, named.name))
      return Vec4(named.rgb >> 16, named.rgb >> 8 & 255, named.rgb & 255, 255) / 255.0;
  }
  if (!text.starts_with('#')) return {};
  text.remove_prefix(1);
  if (text.size() != 3 && text.size() != 4 && text.size() != 6 && text.size() != 8) return {};
  const std::size_t digits = text.size() < 6 ? 1 : 2;
  Vec4 color(1);
  for (int channel = 0; !text.empty(); ++channel, text.remove_prefix(digits)) {
    unsigned level = 0;
    if (std::from_chars(text.data(), text.data() + digits, level, 16).ptr != text.data() + digits) return {};
    color[channel] = (digits == 1 ? level * 17 : level) / 255.0;
  }
  return color;
}

void read_numbers(const Node& node, const Layout& layout, std::span<double> numbers,
                  std::vector<Curve>* curves) {
  NumberReader(numbers, curves).read(node, layout, 0);
}

Track<std::vector<double>> read_list_track(const Node& node, Layout layout) {
  if (!node || (!node.is(JsonKind::kObject) && !node.expect(JsonKind::kList, "a list"))) return {};
  if (!layout.count) layout.count = list_length(node);
  return read_track(node, std::vector<double>(*layout.count * layout.width), layout);
}

Color read_fixed_color(const Node& node, Color fallback) {
  if (node) read_numbers(node, kColorLayout, numbers_of(fallback), nullptr);
  return fallback;
}

}  // namespace tessera
