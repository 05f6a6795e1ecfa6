#include "cad/report.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>

namespace tessera::cad {

// The copy gets a high number, so that an OUTPUT of /dev/fd/3 never names it.
Report::Report() : descriptor_(fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 32)) {
  const int nowhere = open("/dev/null", O_WRONLY);
  dup2(nowhere, STDOUT_FILENO);
  if (nowhere != STDOUT_FILENO) close(nowhere);
}

void Report::line(std::string_view key, std::string_view text) {
  std::string whole = std::string(key) + ' ';
  for (const unsigned char c : text) {
    if (c < ' ' || c == '%' || c == 0x7f) {
      whole += fmt::format("%{:02X}", c);
    } else {
      whole += static_cast<char>(c);
    }
  }
  whole += '\n';
  if (!written_.insert(whole).second) return;
  for (std::string_view rest = whole; !rest.empty();) {
    const ssize_t count = write(descriptor_, rest.data(), rest.size());
    if (count < 0 && errno != EINTR) return;
    if (count > 0) rest.remove_prefix(count);
  }
}

void Tally::add(const std::string& place) { places_.insert(place); }

void Tally::warn(Report& report, std::string_view what) const {
  if (places_.empty()) return;
  constexpr std::size_t kListed = 5;
  std::string text(what);
  std::size_t count = 0;
  for (auto place = places_.begin(); place != places_.end() && count < kListed; ++place)
    text += (count++ == 0 ? ": " : ", ") + *place;
  if (count < places_.size()) text += fmt::format(" and {} more", places_.size() - count);
  report.warn(text);
}

}  // namespace tessera::cad
