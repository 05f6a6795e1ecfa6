#pragma once

#include <cstddef>
#include <string>

#include "core/base/lap_timer.hpp"

namespace tessera::cli {

/// Shows how far a run has come: as a bar on a terminal, and as an occasional plain line in a log.
class Progress {
 public:
  Progress(std::size_t total_frames, bool quiet);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  /// Frames that were not drawn do not count towards the rate.
  void advance(std::size_t frames, bool drawn, double in_hand = 0);

  /// `frames` is the sum of the shares that are done of the unfinished frames.
  void set_in_hand(double frames);

 private:
  std::string figures() const;
  double share_done() const;
  void draw_bar();

  std::size_t total_;
  bool quiet_;
  bool terminal_;
  std::size_t done_ = 0;
  std::size_t drawn_ = 0;
  double in_hand_ = 0;
  /// Spent on the frames that were drawn.
  double seconds_ = 0;
  bool bar_is_up_ = false;
  LapTimer since_frame_;
  LapTimer since_shown_;
};

/// "0.42 s", "3:07" or "1:02:03".
std::string duration_text(double seconds);

}  // namespace tessera::cli
