#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>

namespace tessera {

/// The cores that this process may keep busy, by its CPU affinity, its container's quota and its memory cap.
int usable_cores();

/// The bytes that this process may take, under `ulimit` and its container's limit.
std::int64_t memory_limit();

/// Throws an `Error` at `place` if `what` needs more than that.
void require_memory(std::int64_t bytes, const std::string& place, const std::string& what);

/// Calls `work` in a oneTBB arena of this many threads, even if there are fewer cores. Only a cap on the
/// process's memory or on process ids makes them fewer.
void run_on_threads(int threads, const std::function<void()>& work);

}  // namespace tessera
