#include "cli/progress.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "cli/messages.hpp"
#include "core/base/descriptor.hpp"

namespace tessera::cli {

Progress::Progress(std::size_t total_frames, bool quiet)
    : total_(total_frames), quiet_(quiet), terminal_(is_terminal(STDERR_FILENO)) {}

Progress::~Progress() {
  if (bar_is_up_) std::ignore = write_all(STDERR_FILENO, line_eraser());
}

void Progress::advance(std::size_t frames, bool drawn) {
  constexpr double kBarSeconds = 0.1;
  constexpr double kLogSeconds = 10;
  done_ += frames;
  const double lap = since_frame_.lap();
  if (drawn) {
    drawn_ += frames;
    seconds_ += lap;
  }
  if (quiet_ || done_ == total_ || since_shown_.seconds() < (terminal_ ? kBarSeconds : kLogSeconds)) return;
  since_shown_.lap();
  if (terminal_) {
    draw_bar();
  } else {
    print_note(figures());
  }
}

std::string Progress::figures() const {
  std::string text = fmt::format("{}/{} frames", done_, total_);
  if (drawn_ == 0) return text;
  const double rate = static_cast<double>(drawn_) / seconds_;
  return fmt::format("{}, {:.1f} frames/s, {} left", text, rate,
                     duration_text(static_cast<double>(total_ - done_) / rate));
}

void Progress::draw_bar() {
  const int columns = terminal_columns();
  // A line that wraps cannot be redrawn.
  std::string line = figures().substr(0, columns - 1);
  if (const int width = std::min(30, columns - static_cast<int>(line.size()) - 4); width > 0) {
    const std::size_t full = width * done_ / total_;
    line = fmt::format("[{}{}] {}", colored(std::string(full, '='), Ink::kGreen, STDERR_FILENO),
                       std::string(width - full, ' '), line);
  }
  bar_is_up_ = write_all(STDERR_FILENO, line_eraser() + line);
}

std::string duration_text(double seconds) {
  if (seconds < 60) return fmt::format("{:.{}f} s", seconds, seconds < 1 ? 2 : 1);
  const std::int64_t whole = std::llround(seconds);
  if (whole < 3600) return fmt::format("{}:{:02}", whole / 60, whole % 60);
  return fmt::format("{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
}

}  // namespace tessera::cli
