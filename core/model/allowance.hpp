#pragma once

#include <fmt/core.h>

#include <atomic>
#include <cstdint>
#include <filesystem>

#include "core/base/limits.hpp"
#include "core/base/system/path_text.hpp"
#include "tessera/error.hpp"

namespace tessera {

/// The memory that a model may unpack to. Its data can be compressed, shared or absent, so a small file could
/// otherwise ask for any amount.
class Allowance {
 public:
  Allowance(const std::filesystem::path& model, std::uint64_t stored_bytes,
            std::uint64_t free_bytes = limits::kModelFreeBytes,
            std::uint64_t expansion = limits::kModelExpansion)
      : model_(path_text(model)), bytes_(free_bytes + expansion * stored_bytes) {}

  /// To be called before allocating. Any thread may call it.
  void spend(std::uint64_t items, std::uint64_t bytes_each) const {
    if (bytes_each == 0 || (items <= bytes_ / bytes_each && (spent_ += items * bytes_each) <= bytes_)) return;
    throw Error(model_, fmt::format("it would unpack to more than {} MiB, the limit for files of this size",
                                    bytes_ >> 20));
  }

 private:
  std::string model_;
  std::uint64_t bytes_;
  mutable std::atomic<std::uint64_t> spent_ = 0;
};

}  // namespace tessera
