#pragma once

#include <fmt/core.h>

#include <cmath>
#include <string>
#include <type_traits>

#include "core/scene/read/keys.hpp"

// What the tables of keys are written with.
namespace tessera {

inline constexpr Range kAny{};
inline constexpr Range kUnit{0, 1};
inline constexpr Range kNotNegative{.low = 0};
inline constexpr Range kPositive{.low = 0, .excludes_low = true};

/// The key, for some values of `type` alone.
constexpr Key only(std::string_view types, Key key) {
  key.types = types;
  return key;
}

constexpr Key all_but(std::string_view types, Key key) {
  key.excepted_types = types;
  return key;
}

constexpr Key choice_key(std::string_view name, std::string_view fallback, std::string_view choices,
                         std::string_view about) {
  return {name, "choice", fallback, about, kAny, choices};
}

template <class Value>
std::string value_text(const Key& key, const Value& value) {
  if constexpr (std::is_enum_v<Value>) {
    return fmt::format("\"{}\"", split_words(key.choices).at(static_cast<std::size_t>(value)));
  } else if constexpr (std::is_arithmetic_v<Value>) {
    return std::isfinite(static_cast<double>(value)) ? fmt::format("{}", value) : "";
  } else if constexpr (requires { value.r; }) {
    const auto level = [&](int c) { return std::lround(255 * linear_to_srgb(value[c])); };
    return fmt::format("\"#{:02x}{:02x}{:02x}\"", level(0), level(1), level(2));
  } else {
    return "";
  }
}

template <class Owner, class Value>
std::string default_text(const Key& key, Value Owner::*member) {
  return value_text(key, Owner().*member);
}

/// Materials and lights are read by their members alone, so a type that `KeyMember` lacks does not compile.
template <auto kMember, class Owner, class Value>
constexpr KeyMember key_member(Value Owner::* /*member*/) {
  if constexpr (!std::is_same_v<Owner, Material> && !std::is_same_v<Owner, Light>) {
    return {};
  } else if constexpr (std::is_enum_v<Value>) {
    return SetChoice<Owner>([](Owner& owner, int index) { owner.*kMember = static_cast<Value>(index); });
  } else {
    return kMember;
  }
}

/// The key for a member, whose initial value is its default.
template <auto kMember>
constexpr Key for_member(Key key, Shading needs = Shading::kUnlit) {
  if (key.fallback.empty()) key.stated_default = [](const Key& self) { return default_text(self, kMember); };
  key.member = key_member<kMember>(kMember);
  key.needs = needs;
  return key;
}

constexpr Key along_with(std::string_view companion, Key key) {
  key.companion = companion;
  return key;
}

constexpr Key without_default(Key key) {
  key.stated_default = nullptr;
  return key;
}

template <const auto& kValue>
constexpr Key with_default(Key key) {
  key.stated_default = [](const Key& self) { return value_text(self, kValue); };
  return key;
}

}  // namespace tessera
