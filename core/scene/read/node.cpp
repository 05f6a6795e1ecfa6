#include "core/scene/read/node.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "core/base/numbers.hpp"
#include "core/base/suggest.hpp"
#include "core/base/text.hpp"

namespace tessera {
namespace {

std::string describe_value(const JsonValue& value) {
  switch (value.kind) {
    case JsonKind::kNull:
      return "null";
    case JsonKind::kBoolean:
      return value.number != 0 ? "true" : "false";
    case JsonKind::kNumber:
      return fmt::format("{}", value.number);
    case JsonKind::kString:
      return "the string " + in_quotes(value.text());
    case JsonKind::kList:
      return fmt::format("a list of {}", value.items().size());
    case JsonKind::kObject:
      return value.find("keys") != nullptr     ? "keys"
             : value.find("random") != nullptr ? "a random value"
             : value.find("choice") != nullptr ? "a choice"
                                               : "an object";
  }
  return "";
}

std::string describe_range(const Range& range, double value) {
  if (range.high == kLargestNumber && value > range.high) return fmt::format("the limit is {}", range.high);
  std::string low = fmt::format("it must be {} {}", range.excludes_low ? "above" : "at least", range.low);
  if (range.high == kLargestNumber) return low;
  return fmt::format("{} and {} {}{}", low, range.excludes_high ? "below" : "at most", range.high,
                     range.zero_is_highest ? ", or 0" : "");
}

void fail_repeated(Faults& faults, const JsonValue& name, const JsonValue& first) {
  faults.add(name, fmt::format("the key {} is repeated", in_quotes(name.text())),
             fmt::format("it is first given at {}", faults.place_of(first).text()));
}

/// The keys that the object's `type` takes, or all of them if it has no valid one.
std::vector<std::string_view> keys_open_to(const JsonValue& object, const Section& section) {
  std::string_view type;
  const auto type_key = std::ranges::find(section.keys, std::string_view("type"), &Key::name);
  if (const JsonValue* given = object.find("type"); given != nullptr && type_key != section.keys.end()) {
    for (const std::string_view word : split_words(type_key->choices)) {
      if (same_choice(word, given->text())) type = word;
    }
  }
  std::vector<std::string_view> names;
  for (const Key& key : section.keys) {
    if (type.empty() || applies_to(key, type)) names.push_back(key.name);
  }
  return names;
}

}  // namespace

void Node::fail(std::string cause, std::string hint) const {
  faults_->add(*value_, std::move(cause), std::move(hint));
}

void Node::fail_expecting(std::string_view what) const {
  const std::string_view text = value_->text();
  const bool quoted = parse_number<double>(text) || text == "true" || text == "false";
  fail(fmt::format("expected {}, found {}", what, describe_value(*value_)),
       quoted                            ? "remove the quotes"
       : value_->find("keys") != nullptr ? "this value cannot be animated"
                                         : "");
}

bool Node::expect(JsonKind kind, std::string_view what) const {
  if (value_ != nullptr && !is(kind)) fail_expecting(what);
  return is(kind);
}

bool Node::expect_list(std::size_t size, std::string_view what) const {
  const bool fits = is(JsonKind::kList) && value_->size == size;
  if (value_ != nullptr && !fits) fail_expecting(what);
  return fits;
}

std::optional<double> Node::number_in(const Range& range) const {
  if (!expect(JsonKind::kNumber, "a number")) return {};
  if (range.holds(value_->number)) return value_->number;
  if (range.zero_is_highest && value_->number == 0) return range.high;
  fail(fmt::format("{} is out of range", value_->number), describe_range(range, value_->number));
  return {};
}

int Node::whole(int fallback) const {
  if (!expect(JsonKind::kNumber, "a whole number")) return fallback;
  const double read = number(fallback);
  if (read == std::floor(read) && std::abs(read) <= 2e9) return static_cast<int>(read);
  fail_expecting("a whole number");
  return fallback;
}

bool Node::flag(bool fallback) const {
  return expect(JsonKind::kBoolean, "true or false") ? value_->number != 0 : fallback;
}

std::string_view Node::text() const { return expect(JsonKind::kString, "a string") ? value_->text() : ""; }

std::optional<std::pair<int, std::string_view>> Node::chosen() const {
  if (!expect(JsonKind::kString, "a string")) return {};
  int index = 0;
  for (std::string_view choices = key_->choices; !choices.empty(); ++index) {
    const std::string_view word = take_word(choices);
    if (same_choice(word, value_->text())) return std::pair(index, word);
  }
  fail(fmt::format("unknown {} {}", key_->name, in_quotes(value_->text())),
       suggest(value_->text(), split_words(key_->choices)));
  return {};
}

std::optional<std::size_t> Node::pick(const std::vector<std::string_view>& names,
                                      std::string_view what) const {
  std::optional<std::size_t> index;
  if (is(JsonKind::kString)) {
    const auto found = std::find(names.begin(), names.end(), value_->text());
    index = found != names.end() ? found - names.begin() : parse_number<std::size_t>(value_->text());
  } else if (const int number = expect(JsonKind::kNumber, "a name or an index") ? whole(-1) : -1;
             number >= 0) {
    index = number;
  } else {
    return {};
  }
  if (index && *index < names.size()) return index;
  std::string hint = names.empty() ? fmt::format("it has no {}s", what) : "it has";
  for (std::size_t i = 0; i < std::min<std::size_t>(names.size(), 30); ++i) {
    hint += fmt::format("{} {}{}", i == 0 ? "" : ",", i, names[i].empty() ? "" : " " + in_quotes(names[i]));
  }
  fail(
      fmt::format("the model has no {} {}", what, index ? std::to_string(*index) : in_quotes(value_->text())),
      hint);
  return {};
}

std::vector<std::pair<std::string_view, Node>> Node::entries() const {
  std::vector<std::pair<std::string_view, Node>> list;
  if (!expect(JsonKind::kObject, "an object of names")) return list;
  std::map<std::string_view, const JsonValue*> seen;
  for (std::size_t i = 0; i < value_->size; i += 2) {
    const JsonValue& name = value_->children[i];
    const auto [first, fresh] = seen.emplace(name.text(), &name);
    if (!fresh) fail_repeated(*faults_, name, *first->second);
    list.emplace_back(name.text(), (*this)[i + 1]);
  }
  return list;
}

Fields::Fields(const Node& node, const Section& section) : node_(node) {
  if (!node.expect(JsonKind::kObject, "an object")) return;
  const std::span<const JsonValue> items = node.value().items();
  for (std::size_t i = 0; i < items.size(); i += 2) add(items[i], items[i + 1], section);
  check_against_type(section);
}

void Fields::add(const JsonValue& name, const JsonValue& value, const Section& section) {
  const std::string_view text = name.text();
  const auto key =
      std::find_if(section.keys.begin(), section.keys.end(), [&](const Key& k) { return k.name == text; });
  if (key == section.keys.end()) {
    node_.faults().add(name, "unknown key " + in_quotes(text),
                       node_.faults().full() ? "" : suggest(text, keys_open_to(node_.value(), section)));
  } else if (const Node first = (*this)[text]) {
    fail_repeated(node_.faults(), name, first.value());
  } else {
    fields_.at(count_++) = {&*key, &value};
  }
}

void Fields::check_against_type(const Section& section) {
  std::string_view type;
  if (const auto chosen = (*this)["type"].chosen()) type = chosen->second;
  // A key that is refused is dropped, so that it causes no second fault.
  const auto is_refused = [&](const Field& field) {
    if (field.key->name == "type") return type.empty();
    if (type.empty() || applies_to(*field.key, type)) return false;
    refuse({field.key->name}, fmt::format("to type \"{}\"", type));
    return true;
  };
  for (const Key& key : section.keys) {
    if (key.fallback == kRequired && applies_to(key, type) && !(*this)[key.name]) {
      node_.fail(fmt::format("the key \"{}\" is missing", key.name),
                 key.choices.empty() ? "" : suggest("", split_words(key.choices)));
    }
  }
  count_ = std::remove_if(fields_.begin(), fields_.begin() + count_, is_refused) - fields_.begin();
}

Node Fields::operator[](std::string_view name) const {
  for (const Field& field : all()) {
    if (field.key->name == name) return {node_.faults(), *field.value, field.key};
  }
  return {};
}

void Fields::refuse(std::initializer_list<std::string_view> names, std::string_view when) const {
  for (const std::string_view name : names) {
    if (const Node field = (*this)[name]) {
      // In an object, a key lies just before its value.
      node_.faults().add(*(&field.value() - 1), fmt::format("\"{}\" does not apply {}", name, when),
                         "remove it");
    }
  }
}

}  // namespace tessera
