#include "core/batch/watch.hpp"

#include <algorithm>
#include <set>
#include <thread>

namespace tessera {
namespace {

constexpr std::chrono::milliseconds kPollInterval{100};

/// Gives a program that is still saving the time to finish.
void wait_until_settled(const std::vector<Job>& jobs, const std::atomic<bool>& stop) {
  for (bool settled = false; !settled && !stop;) {
    Sources before;
    for (const Job& job : jobs) {
      for (const std::filesystem::path& file : job.sources->files()) before.add_file(file);
    }
    std::this_thread::sleep_for(kPollInterval);
    settled = !before.changed();
  }
}

}  // namespace

void wait_for_changes(const std::vector<std::filesystem::path>& inputs, const BatchSettings& settings,
                      const std::vector<Job>& jobs, const std::atomic<bool>& stop) {
  const auto is_unchanged = [](const Input& input, const Job& job) {
    return input.path == job.input.path && !job.sources->changed();
  };
  Sources table;
  if (settings.load.each) table.add_file(*settings.load.each);
  std::set<std::filesystem::path> known;
  for (const Job& job : jobs) known.insert(job.input.path);
  const InputFilter filter{.include = settings.filter.include,
                           .exclude = settings.filter.exclude,
                           .is_known_scene = [&](const Input& input) { return known.contains(input.path); }};
  while (!stop) {
    std::this_thread::sleep_for(kPollInterval);
    // The table decides which inputs there are.
    if (settings.load.each
            ? table.changed() ||
                  std::ranges::any_of(jobs, [](const Job& job) { return job.sources->changed(); })
            : !std::ranges::equal(expand_inputs(inputs, filter, settings.load.asset_root), jobs,
                                  is_unchanged))
      break;
  }
  wait_until_settled(jobs, stop);
}

}  // namespace tessera
