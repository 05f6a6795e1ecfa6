#include "core/compare/png_stream.hpp"

#include <tbb/parallel_invoke.h>

#include <algorithm>

#include "core/base/files.hpp"
#include "core/base/limits.hpp"
#include "core/base/system/path_text.hpp"
#include "core/image/png.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

/// A band of this many pixels stays in the second-level cache.
constexpr int kBandPixels = 1 << 17;

struct PngFile {
  std::string name;
  Bytes bytes;
  std::optional<PngChunks> chunks;

  void open(const std::filesystem::path& path) {
    name = path_text(path);
    if (lower_case_extension(path) != ".png") return;
    bytes = read_file(path);
    if (bytes.view.starts_with(kPngSignature)) chunks = read_png_chunks(bytes.view, name);
  }

  bool can_stream() const {
    return chunks && is_plain_png(*chunks) && chunks->exif.empty() && !chunks->is_animated &&
           std::min(chunks->width, chunks->height) > 0 &&
           std::max(chunks->width, chunks->height) <= limits::kComparedSide &&
           std::int64_t{chunks->width} * chunks->height <= limits::kImagePixels;
  }
};

}  // namespace

std::optional<Difference> compare_png_streams(const std::array<std::filesystem::path, 2>& paths,
                                              const Leeway& leeway) try {
  if (leeway.ignore_antialiasing) return {};
  PngFile a;
  PngFile b;
  tbb::parallel_invoke([&] { a.open(paths[0]); }, [&] { b.open(paths[1]); });
  if (!a.can_stream() || !b.can_stream() || a.chunks->width != b.chunks->width ||
      a.chunks->height != b.chunks->height)
    return {};

  PlainPngReader expected(*a.chunks, a.name);
  PlainPngReader actual(*b.chunks, b.name);
  const auto next_bands = [&](int rows_left, std::array<Image, 2>& bands) {
    const int rows = std::clamp(kBandPixels / static_cast<int>(a.chunks->width), 1, rows_left);
    tbb::parallel_invoke([&] { expected.read(rows, bands[0]); }, [&] { actual.read(rows, bands[1]); });
  };
  return compare_in_bands(static_cast<int>(a.chunks->height), next_bands, leeway);
} catch (const Error&) {
  // Which thread fails first is chance. Reading the files whole names the same fault every time.
  return {};
}

}  // namespace tessera
