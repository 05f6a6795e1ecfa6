#pragma once

#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfInputFile.h>
#include <ImfOutputFile.h>
#include <ImfStdIO.h>
#include <half.h>

#include <string>
#include <string_view>
#include <vector>

/// Panoramas, made and read without the code under test.
namespace tessera::panorama_samples {

inline std::string hdr(const std::string& resolution, const std::string& scanlines) {
  return "#?RADIANCE\nEXPOSURE=2\nFORMAT=32-bit_rle_rgbe\n\n" + resolution + "\n" + scanlines;
}

/// 8x1. Red is 1, green is x / 128 and blue 0.5.
inline std::string hdr_with_runs() {
  using namespace std::string_literals;
  return hdr("-Y 1 +X 8", "\2\2\0\x08\x88\x80\x08\0\1\2\3\4\5\6\7\x83\x40\x85\x40\x88\x81"s);
}

/// Half floats. `values` holds one for each letter of `names` at each pixel of the data window.
inline std::string exr(Imf::Header header, std::string_view names, const std::vector<float>& values) {
  const std::vector<Imath::half> halves(values.begin(), values.end());
  Imf::FrameBuffer buffer;
  for (std::size_t c = 0; c < names.size(); ++c) {
    const std::string name(1, names[c]);
    header.channels().insert(name, Imf::Channel(Imf::HALF));
    buffer.insert(name, Imf::Slice::Make(Imf::HALF, &halves[c], header.dataWindow(), 2 * names.size()));
  }
  Imf::StdOSStream stream;
  {
    Imf::OutputFile file(stream, header);
    file.setFrameBuffer(buffer);
    file.writePixels(header.dataWindow().size().y + 1);
  }
  return stream.str();
}

/// Large and smooth enough that no compression falls back on storing it as it is.
inline std::string exr_ramp(int compression, int height = 16) {
  Imf::Header header(32, height);
  header.compression() = static_cast<Imf::Compression>(compression);
  std::vector<float> values;
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < 32; ++x) values.insert(values.end(), {1 + static_cast<float>(y) / 64, 0.5F, 2});
  }
  return exr(header, "RGB", values);
}

struct ExrContent {
  Imf::Header header;
  std::vector<float> values;
};

/// By OpenEXR's own reader: the channels that the letters of `names` name, for each pixel in turn.
inline ExrContent read_exr(const std::string& bytes, std::string_view names) {
  Imf::StdISStream stream;
  stream.str(bytes);
  Imf::InputFile file(stream);
  const Imath::Box2i window = file.header().dataWindow();
  std::vector<float> values(names.size() * (window.size().x + 1) * (window.size().y + 1));
  Imf::FrameBuffer buffer;
  for (std::size_t c = 0; c < names.size(); ++c)
    buffer.insert(std::string(1, names[c]),
                  Imf::Slice::Make(Imf::FLOAT, &values[c], window, 4 * names.size()));
  file.setFrameBuffer(buffer);
  file.readPixels(window.min.y, window.max.y);
  return {file.header(), values};
}

}  // namespace tessera::panorama_samples
