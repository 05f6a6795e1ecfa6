#include "core/batch/memory_budget.hpp"

#include <tbb/task_arena.h>

#include <algorithm>

#include "core/base/threads.hpp"
#include "core/render/frame_memory.hpp"
#include "tessera/error.hpp"

namespace tessera {

std::size_t frames_in_flight(const Scene& scene, std::span<const int> frames, const FrameRequest& request,
                             int own_bytes_per_pixel) try {
  // Each holds files open.
  constexpr int kMostFrames = 64;
  // With their clusters and trees, and their mipmaps.
  constexpr std::int64_t kBytesPerPrimitive = 200, kBytesPerTexel = 16;
  const std::int64_t most =
      std::min<std::int64_t>({tbb::this_task_arena::max_concurrency(), kMostFrames, std::ssize(frames)});
  if (most <= 1) return 1;
  Warnings ignored;
  Snapshot snapshot = scene.snapshot(frames.front(), ignored);
  for (std::size_t i = 0; !scene.has_one_size() && i < frames.size(); ++i) {
    snapshot.image.width = std::max(snapshot.image.width, scene.size_at(frames[i]).x);
    snapshot.image.height = std::max(snapshot.image.height, scene.size_at(frames[i]).y);
  }
  const Scene::Turnover turnover = scene.turnover();
  const std::int64_t bytes =
      frame_bytes(snapshot, request) + shadow_bytes(snapshot) +
      std::int64_t{own_bytes_per_pixel} * snapshot.image.width * snapshot.image.height +
      turnover.primitives * kBytesPerPrimitive + turnover.texels * kBytesPerTexel;
  const std::int64_t room = std::min(kSharedFrameBytes, memory_limit() / 4) -
                            tbb::this_task_arena::max_concurrency() * thread_bytes(snapshot);
  return std::clamp<std::int64_t>(room / bytes, 1, most);
} catch (const Error&) {
  return 1;  // The frame itself reports it.
}

}  // namespace tessera
