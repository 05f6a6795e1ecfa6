#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "core/base/system/file_system.hpp"

namespace tessera {

/// Bytes that stay valid for as long as any copy of this lives.
struct Bytes {
  std::string_view view;
  std::shared_ptr<const void> owner;

  static Bytes of(std::string text) {
    auto held = std::make_shared<const std::string>(std::move(text));
    return {*held, held};
  }
};

/// The whole file. Throws an `Error` if it is unreadable, too large, or a Git LFS pointer.
Bytes read_file(const std::filesystem::path& path);

/// Hands `take` the file in pieces of a fixed size, so that a large one needs little memory.
void read_in_pieces(const std::filesystem::path& path, const std::function<void(std::string_view)>& take);

/// Makes the file appear whole or not at all, with any missing folders. Throws an `Error`.
void write_file(const std::filesystem::path& path, std::string_view content);

/// With its dot, such as ".png".
std::string lower_case_extension(const std::filesystem::path& path);

}  // namespace tessera
