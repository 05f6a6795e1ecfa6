#pragma once

#include <type_traits>
#include <variant>

#include "core/scene/read/values.hpp"
#include "core/scene/scene_data.hpp"

namespace tessera {

/// Sets a member from a track: once, or at every frame if it is animated.
template <class Owner, class Member, class Value>
void set_member(Track<Value> track, Member Owner::*member, Changing<Owner>& target) {
  target.fixed.*member = Member(track.rest);
  // An override has to undo the changes that came before it.
  if (!track.animated() && target.changes.empty()) return;
  target.changes.emplace_back([member, track = std::move(track)](Owner& now, double frame) {
    now.*member = Member(track.at(frame));
  });
}

template <class Owner, class Member>
void read_member(const Node& node, const Key& key, Member Owner::*member, Changing<Owner>& target) {
  if constexpr (std::is_same_v<Member, bool> || std::is_same_v<Member, std::optional<bool>>) {
    target.fixed.*member = node.flag(false);
  } else if constexpr (std::is_same_v<Member, Vec3>) {
    // Light has no alpha, so "transparent" is black to it.
    key.form == "color" ? set_member(read_track(node, Color(0)), member, target)
                        : set_member(read_track(node, target.fixed.*member), member, target);
  } else if constexpr (std::is_assignable_v<Member&, double>) {
    set_member(read_track(node, 0.0), member, target);
  } else {
    set_member(weighed_by_alpha(read_track(node, Color(0))), member, target);
  }
}

/// Reads every key that is there and that names a member of `Owner`.
template <class Owner>
void read_members(const Fields& fields, Changing<Owner>& target) {
  for (const Fields::Field& field : fields.all()) {
    const auto read = [&](auto member) {
      if constexpr (requires { target.fixed.*member; })
        read_member(fields[field.key->name], *field.key, member, target);
      if constexpr (std::is_same_v<decltype(member), SetChoice<Owner>>) {
        if (const auto chosen = fields[field.key->name].chosen()) member(target.fixed, chosen->first);
      }
    };
    std::visit(read, field.key->member);
  }
}

}  // namespace tessera
