#include <zlib.h>

#include <cstdlib>
#include <string>
#include <vector>

#include "core/image/codecs.hpp"
#include "core/image/panorama.hpp"
#include "core/image/png.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

/// Larger pictures take the same paths, only more slowly.
constexpr int kLargestFuzzedSide = 512;

/// Otherwise nearly every change to a PNG would stop at its chunk's checksum.
void mend_png_checksums(std::vector<char>& file) {
  auto* bytes = reinterpret_cast<std::uint8_t*>(file.data());
  for (std::size_t at = kPngSignature.size(); at + 12 <= file.size();) {
    std::size_t length = 0;
    for (int i = 0; i < 4; ++i) length = length << 8 | bytes[at + i];
    if (at + 12 + length > file.size()) return;
    const uLong checksum = crc32(0, &bytes[at + 4], length + 4);
    for (int i = 0; i < 4; ++i) bytes[at + 8 + length + i] = checksum >> (24 - 8 * i);
    at += 12 + length;
  }
}

/// Whatever the file holds, the light must be clean.
void fuzz_panorama(std::string_view bytes) {
  FloatImage panorama;
  try {
    panorama = decode_panorama(bytes, "input");
  } catch (const Error&) {
    return;
  }
  if (panorama.values.size() != std::size_t{4} * panorama.width * panorama.height) std::abort();
  for (const float value : panorama.values) {
    if (!(value >= 0 && value <= kMostRadiance)) std::abort();
  }
}

/// What is read must come back unchanged from the project's own PNG writer.
void fuzz_picture(std::vector<char> file) {
  const std::string_view bytes(file.data(), file.size());
  if (bytes.starts_with(kPngSignature)) mend_png_checksums(file);
  if (bytes.starts_with("#?") || bytes.starts_with("v/1\x01")) return fuzz_panorama(bytes);
  Image image;
  try {
    image = decode_image(bytes, "input", kLargestFuzzedSide);
  } catch (const Error&) {
    return;
  }
  // This also applies any colour profile.
  fuzz_panorama(bytes);
  std::string written;
  encode_image(image, ImageFormat::kPng, written);
  const Image again = decode_image(written, "copy", kLargestFuzzedSide);
  if (again.width != image.width || again.rgba != image.rgba || again.opaque != image.opaque) std::abort();
}

}  // namespace
}  // namespace tessera

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  tessera::fuzz_picture({data, data + size});
  return 0;
}
