#include "core/base/files.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <span>

#include "core/base/buffer.hpp"
#include "core/base/chunks.hpp"
#include "core/base/system/file_system.hpp"
#include "core/base/system/path_text.hpp"
#include "core/base/system/pending_file.hpp"
#include "core/base/text.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

Bytes copy_whole(const OpenFile& file) {
  // Whole huge pages, so that no two threads wait for the same one.
  constexpr std::size_t kShare = 4 << 20;
  const std::size_t size = file.size();
  const auto buffer = std::make_shared<Buffer<char>>(size);
  run_jobs(size / kShare + 1, [&](std::size_t share) {
    const std::size_t offset = share * kShare;
    file.fill({buffer->data() + offset, std::min(kShare, size - offset)}, offset);
  });
  return {{buffer->data(), size}, buffer};
}

}  // namespace

Bytes read_file(const std::filesystem::path& path) {
  Bytes bytes = copy_whole(OpenFile(path));
  if (bytes.view.starts_with("version https://git-lfs.github.com/spec/")) {
    throw Error(path_text(path),
                "this is a Git LFS pointer, not the file itself; fetch it with `git lfs pull`");
  }
  return bytes;
}

void read_in_pieces(const std::filesystem::path& path, const std::function<void(std::string_view)>& take) {
  constexpr std::size_t kPiece = 256 << 10;
  const OpenFile file(path);
  Buffer<char> piece(std::min(kPiece, file.size()));
  for (std::size_t offset = 0; offset < file.size(); offset += kPiece) {
    const std::size_t size = std::min(kPiece, file.size() - offset);
    file.fill({piece.data(), size}, offset);
    take({piece.data(), size});
  }
}

void write_file(const std::filesystem::path& path, std::string_view content) {
  PendingFile file(path);
  file.write(content);
  file.commit();
}

std::string lower_case_extension(const std::filesystem::path& path) {
  return lower_case(path_text(path.extension()));
}

}  // namespace tessera
