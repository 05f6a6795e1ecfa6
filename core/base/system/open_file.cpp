#include <fmt/core.h>

#include "core/base/limits.hpp"
#include "core/base/system/file_system.hpp"
#include "core/base/system/path_text.hpp"
#include "tessera/error.hpp"

namespace tessera {

void OpenFile::set_size(std::int64_t bytes) {
  if (bytes > limits::kFileBytes)
    fail(fmt::format("it is larger than the limit of {} GiB", limits::kFileBytes >> 30));
  size_ = static_cast<std::size_t>(bytes);
}

void OpenFile::fail(const std::string& cause) const {
  throw Error(path_text(path_), "cannot read the file: " + cause);
}

}  // namespace tessera
