#include "core/batch/watch.hpp"

#include <algorithm>
#include <thread>

#include "core/batch/lap_timer.hpp"

namespace tessera {
namespace {

constexpr std::chrono::milliseconds kPollInterval{100};

std::string message_of(const std::exception_ptr& failure) {
  try {
    std::rethrow_exception(failure);
  } catch (const std::exception& error) {
    return error.what();
  }
}

/// A scene that does not load cannot say which files it needs, so the only way to see a mended asset is to
/// try.
bool loads_differently(const Job& job, const LoadOptions& options) {
  try {
    Warnings unheard;
    Scene::load(job.input.path, options, unheard);
    return true;
  } catch (const std::exception& error) {
    return error.what() != message_of(job.failure);
  }
}

/// Gives a program that is still saving the time to finish.
void wait_until_settled(const std::vector<Job>& jobs, const std::atomic<bool>& stop) {
  std::vector<std::filesystem::path> files;
  for (const Job& job : jobs)
    files.insert(files.end(), job.sources.files().begin(), job.sources.files().end());
  for (bool settled = false; !settled && !stop;) {
    const Sources before(files, Sources::Clock::now());
    std::this_thread::sleep_for(kPollInterval);
    settled = !before.changed();
  }
}

}  // namespace

void wait_for_changes(const std::vector<std::filesystem::path>& inputs, const std::vector<Job>& jobs,
                      const LoadOptions& options, const std::atomic<bool>& stop) {
  const auto is_unchanged = [](const Input& input, const Job& job) {
    return input.path == job.input.path && !job.sources.changed();
  };
  const auto is_mended = [&](const Job& job) {
    return job.failed_to_load && loads_differently(job, options);
  };
  LapTimer since_retry;
  double retry_seconds = 0.5;
  while (!stop) {
    std::this_thread::sleep_for(kPollInterval);
    const std::vector<Input> found = expand_inputs(inputs, is_renderable_file);
    if (!std::equal(found.begin(), found.end(), jobs.begin(), jobs.end(), is_unchanged)) break;
    if (since_retry.seconds() < retry_seconds) continue;
    since_retry.lap();
    if (std::any_of(jobs.begin(), jobs.end(), is_mended)) break;
    // Trying takes at most a quarter of the time.
    retry_seconds = std::max(0.5, 3 * since_retry.lap());
  }
  wait_until_settled(jobs, stop);
}

}  // namespace tessera
