#include "core/batch/seal.hpp"

#include <fmt/core.h>
#include <fmt/format.h>
#include <isa-l/crc.h>
#include <isa-l/crc64.h>
#include <tbb/parallel_for.h>

#include <algorithm>

#include "core/base/files.hpp"
#include "core/base/numbers.hpp"
#include "core/base/system/path_text.hpp"
#include "core/image/png.hpp"
#include "core/render/renderer.hpp"
#include "core/scene/read/file_cache.hpp"

namespace tessera {
namespace {

/// The start marker and the JFIF segment.
constexpr std::size_t kJpegStartBytes = 20;

const unsigned char* unsigned_bytes(std::string_view bytes) {
  return reinterpret_cast<const unsigned char*>(bytes.data());
}

std::string riff_number(std::size_t value) {
  std::string bytes = big_endian(value, 4);
  std::ranges::reverse(bytes);
  return bytes;
}

/// A text chunk in a PNG, a comment in a JPEG, a chunk in a WebP, and plain text after the pixels of a BMP,
/// TGA or EXR.
std::string seal_bytes(ImageFormat format, Checksum sum) {
  const std::string digits = fmt::format("{:016x}", sum.value());
  if (format == ImageFormat::kPng) return png_text_chunk(kSealKeyword, digits);
  const std::string text = fmt::format("{} {}", kSealKeyword, digits);
  if (format == ImageFormat::kWebp) {
    const std::string even = text + std::string(text.size() % 2, ' ');
    return "SEAL" + riff_number(even.size()) + even;
  }
  return format == ImageFormat::kJpeg ? "\xff\xfe" + big_endian(text.size() + 2, 2) + text : text;
}

std::size_t seal_offset(ImageFormat format, std::size_t unsealed_bytes) {
  if (format == ImageFormat::kJpeg) return kJpegStartBytes;
  return unsealed_bytes - (format == ImageFormat::kPng ? kPngEndBytes : 0);
}

}  // namespace

Checksum& Checksum::add(std::string_view bytes) {
  const std::string length = big_endian(bytes.size(), 8);
  for (const std::string_view part : {std::string_view(length), bytes}) {
    value_ = crc64_ecma_refl(value_, unsigned_bytes(part), part.size());
  }
  return *this;
}

Checksum fingerprint(const std::filesystem::path& scene, std::span<const std::filesystem::path> files,
                     LoadOptions options) {
  const std::filesystem::path own = std::filesystem::absolute(scene).lexically_normal();
  std::vector<std::uint64_t> sums(files.size());
  tbb::parallel_for(std::size_t{0}, files.size(), [&](std::size_t i) {
    // Links stay unresolved: what counts is the content that the scene gets for each name.
    const std::filesystem::path file = std::filesystem::absolute(files[i]).lexically_normal();
    Checksum sum;
    sum.add(file == own ? "" : path_text(file.lexically_relative(own.parent_path())));
    const auto with_content = [&](Assets& assets) {
      assets.sources()->add_file(files[i]);
      read_in_pieces(files[i], [&](std::string_view piece) { sum.add(piece); });
      return std::make_shared<const Checksum>(sum);
    };
    Warnings ignored;
    Assets assets(ignored);
    sums[i] =
        (options.cache ? options.cache->get<Checksum>(fmt::format("sum {} {}", sum.value(), path_text(file)),
                                                      assets, with_content)
                       : with_content(assets))
            ->value();
  });
  std::sort(sums.begin(), sums.end());

  Checksum total;
  total.add(std::to_string(kRenderRevision));
  options.asset_root.reset();
  for (const std::string& word : words_of(options)) total.add(word);
  if (options.has_text_for(scene)) total.add(*options.text);
  // As text, since a CRC of raw CRCs lets some changes cancel.
  for (const std::uint64_t sum : sums) total.add(std::to_string(sum));
  return total;
}

void add_seal(std::string& file, ImageFormat format, Checksum origin) {
  // The file's length, after its first eight bytes.
  if (format == ImageFormat::kWebp)
    file.replace(4, 4, riff_number(file.size() + seal_bytes(format, {}).size() - 8));
  const std::string_view bytes = file;
  const std::size_t offset = seal_offset(format, bytes.size());
  file.insert(offset, seal_bytes(format, origin.add(bytes.substr(0, offset)).add(bytes.substr(offset))));
}

bool has_seal(std::string_view file, ImageFormat format, Checksum origin) {
  const std::size_t length = seal_bytes(format, {}).size();
  if (file.size() < length + std::max(kPngEndBytes, kJpegStartBytes)) return false;
  const std::size_t offset = seal_offset(format, file.size() - length);
  origin.add(file.substr(0, offset)).add(file.substr(offset + length));
  return file.substr(offset, length) == seal_bytes(format, origin);
}

}  // namespace tessera
