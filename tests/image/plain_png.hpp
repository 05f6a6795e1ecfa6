#pragma once

#include <zlib.h>

#include <array>
#include <cstdint>
#include <cstdlib>
#include <string>
#include <vector>

/// A PNG writer that follows the specification line by line, for the reader to be held against.
namespace tessera::plain_png {

inline std::string big_endian(std::uint32_t value, int bytes = 4) {
  std::string out;
  while (bytes-- > 0) out += static_cast<char>(value >> 8 * bytes);
  return out;
}

inline std::string chunk(const std::string& type, const std::string& body) {
  const std::string summed = type + body;
  return big_endian(body.size()) + summed +
         big_endian(crc32(0, reinterpret_cast<const Bytef*>(summed.data()), summed.size()));
}

struct Spec {
  int width = 1;
  int height = 1;
  int color_type = 2;
  int depth = 8;
  bool interlaced = false;
  /// Whole chunks that go before the data.
  std::string chunks;
  /// The channels of each pixel in turn.
  std::vector<int> samples;
  /// The first row's. The next filter takes over after every `filter_rows` rows.
  int filter = 0;
  int filter_rows = 1;

  int channels() const { return std::array{1, 0, 3, 1, 2, 0, 4}.at(color_type); }
};

inline int predict(int filter, int a, int b, int c) {
  const int p = a + b - c;
  const int pa = std::abs(p - a);
  const int pb = std::abs(p - b);
  const int pc = std::abs(p - c);
  return std::array{0, a, b, (a + b) / 2, pa <= pb && pa <= pc ? a : pb <= pc ? b : c}.at(filter);
}

inline std::vector<std::uint8_t> packed_row(const Spec& spec, int y, int first_x, int step) {
  std::vector<std::uint8_t> row;
  int bits = 0;
  for (int x = first_x; x < spec.width; x += step) {
    for (int c = 0; c < spec.channels(); ++c) {
      const int sample = spec.samples.at((y * spec.width + x) * spec.channels() + c);
      for (int bit = spec.depth - 1; bit >= 0; --bit, ++bits) {
        if (bits % 8 == 0) row.push_back(0);
        row.back() |= (sample >> bit & 1) << (7 - bits % 8);
      }
    }
  }
  return row;
}

inline std::string filtered_rows(const Spec& spec) {
  using Pass = std::array<int, 4>;  // The first x and y, and the steps.
  const std::vector<Pass> adam7{{0, 0, 8, 8}, {4, 0, 8, 8}, {0, 4, 4, 8}, {2, 0, 4, 4},
                                {0, 2, 2, 4}, {1, 0, 2, 2}, {0, 1, 1, 2}};
  const std::size_t back = (spec.channels() * spec.depth + 7) / 8;
  std::string out;
  for (const Pass& pass : spec.interlaced ? adam7 : std::vector<Pass>{{0, 0, 1, 1}}) {
    std::vector<std::uint8_t> above;
    for (int y = pass[1]; y < spec.height && pass[0] < spec.width; y += pass[3]) {
      const std::vector<std::uint8_t> row = packed_row(spec, y, pass[0], pass[2]);
      above.resize(row.size());
      const int filter = (spec.filter + y / spec.filter_rows) % 5;
      out += static_cast<char>(filter);
      for (std::size_t i = 0; i < row.size(); ++i) {
        out += static_cast<char>(
            row[i] - predict(filter, i < back ? 0 : row[i - back], above[i], i < back ? 0 : above[i - back]));
      }
      above = row;
    }
  }
  return out;
}

/// The data is cut into chunks of `piece` bytes.
inline std::string file_of(const Spec& spec, const std::string& rows, std::size_t piece = 100) {
  uLongf size = compressBound(rows.size());
  std::string data(size, '\0');
  compress(reinterpret_cast<Bytef*>(data.data()), &size, reinterpret_cast<const Bytef*>(rows.data()),
           rows.size());
  data.resize(size);
  std::string file = "\x89PNG\r\n\x1a\n";
  file += chunk("IHDR", big_endian(spec.width) + big_endian(spec.height) + big_endian(spec.depth, 1) +
                            big_endian(spec.color_type, 1) + big_endian(spec.interlaced, 3));
  file += spec.chunks;
  for (std::size_t at = 0; at < size; at += piece) file += chunk("IDAT", data.substr(at, piece));
  return file + chunk("IEND", "");
}

inline std::string file_of(const Spec& spec) { return file_of(spec, filtered_rows(spec)); }

}  // namespace tessera::plain_png
