#include "cli/progress.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "cli/messages.hpp"
#include "core/base/system/descriptor.hpp"

namespace tessera::cli {

Progress::Progress(std::size_t total_frames, bool quiet)
    : total_(total_frames), quiet_(quiet), terminal_(is_terminal(kStderr)) {}

Progress::~Progress() {
  if (bar_is_up_) std::ignore = write_all(kStderr, line_eraser());
}

void Progress::advance(std::size_t frames, bool drawn, double in_hand) {
  done_ += frames;
  const double lap = since_frame_.lap();
  if (drawn) {
    drawn_ += frames;
    seconds_ += lap;
  }
  set_in_hand(in_hand);
}

void Progress::set_in_hand(double frames) {
  constexpr double kBarSeconds = 0.1;
  constexpr double kLogSeconds = 10;
  in_hand_ = frames;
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
  const double drawn = static_cast<double>(drawn_) + in_hand_;
  // Sums of shares leave rounding errors, which are no basis for a rate.
  if (drawn < 1e-6) return text;
  const double rate = drawn / (seconds_ + since_frame_.seconds());
  const std::string left = duration_text(static_cast<double>(total_) * (1 - share_done()) / rate);
  // The count of slow frames stands still for long.
  if (rate < 1 || total_ == 1)
    return fmt::format("{}, {}%, {} left", text, static_cast<int>(100 * share_done()), left);
  return fmt::format("{}, {:.1f} frames/s, {} left", text, rate, left);
}

double Progress::share_done() const {
  return std::clamp((static_cast<double>(done_) + in_hand_) / static_cast<double>(total_), 0.0, 1.0);
}

void Progress::draw_bar() {
  const int columns = terminal_columns();
  // A line that wraps cannot be redrawn.
  std::string line = figures().substr(0, columns - 1);
  if (const int width = std::min(30, columns - static_cast<int>(line.size()) - 4); width > 0) {
    const auto full = static_cast<std::size_t>(width * share_done());
    line = fmt::format("[{}{}] {}", colored(std::string(full, '='), Ink::kGreen, kStderr),
                       std::string(width - full, ' '), line);
  }
  bar_is_up_ = write_all(kStderr, line_eraser() + line);
}

std::string duration_text(double seconds) {
  if (seconds < 60) return fmt::format("{:.{}f} s", seconds, seconds < 1 ? 2 : 1);
  const std::int64_t whole = std::llround(seconds);
  if (whole < 3600) return fmt::format("{}:{:02}", whole / 60, whole % 60);
  return fmt::format("{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
}

}  // namespace tessera::cli
