#pragma once

#include <atomic>
#include <filesystem>
#include <vector>

#include "core/batch/job.hpp"

namespace tessera {

/// Waits until a file that a job read is saved, one that it looked for appears, a folder gains or loses an
/// input, or `stop` is set. It polls, which works on network drives too, and with editors that save by
/// renaming.
void wait_for_changes(const std::vector<std::filesystem::path>& inputs, const BatchSettings& settings,
                      const std::vector<Job>& jobs, const std::atomic<bool>& stop);

}  // namespace tessera
