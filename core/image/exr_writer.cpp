#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfIO.h>
#include <ImfOutputFile.h>
#include <half.h>

#include <algorithm>
#include <cmath>

#include "core/image/codecs.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

class ExrSink : public Imf::OStream {
 public:
  explicit ExrSink(std::string& file) : Imf::OStream("picture"), file_(file) {}

  void write(const char* bytes, int count) override {
    file_.replace(at_, count, bytes, count);
    at_ += count;
  }
  std::uint64_t tellp() override { return at_; }
  void seekp(std::uint64_t at) override { at_ = at; }

 private:
  std::string& file_;
  std::uint64_t at_ = 0;
};

/// `values` are laid out as those of `shape`. Each letter of `names` is a channel to store.
template <class Value>
std::string exr_file(const FloatImage& shape, const std::vector<Value>& values, std::string_view names,
                     double pixel_aspect, std::span<const ExrLayer> layers = {}) {
  constexpr Imf::PixelType kType = std::is_same_v<Value, float> ? Imf::FLOAT : Imf::HALF;
  Imf::Header header(shape.width, shape.height, static_cast<float>(pixel_aspect));
  header.compression() = Imf::ZIP_COMPRESSION;
  Imf::FrameBuffer buffer;
  for (std::size_t c = 0; c < names.size(); ++c) {
    const std::string name(1, names[c]);
    header.channels().insert(name, Imf::Channel(kType));
    buffer.insert(name,
                  Imf::Slice::Make(kType, &values[c], header.dataWindow(), shape.channels * sizeof(Value)));
  }
  for (const auto& [layer, image] : layers) {
    const std::string_view letters = image->channels == 1 ? "Y" : image->channels == 2 ? "UV" : "RGB";
    for (std::size_t c = 0; c < letters.size(); ++c) {
      // The format ends a name at 255 bytes.
      const std::string name = layer.substr(0, 250) + '.' + letters[c];
      header.channels().insert(name, Imf::Channel(Imf::FLOAT));
      buffer.insert(name, Imf::Slice::Make(Imf::FLOAT, &image->values[c], header.dataWindow(),
                                           image->channels * sizeof(float)));
    }
  }
  std::string file;
  {
    // The table of offsets is written on closing.
    ExrSink sink(file);
    Imf::OutputFile output(sink, header, 0);
    output.setFrameBuffer(buffer);
    output.writePixels(shape.height);
  }
  return file;
}

}  // namespace

std::string encode_exr(const FloatImage& image, double pixel_aspect) {
  return exr_file(image, image.values, image.channels == 1 ? "Y" : "RGB", pixel_aspect);
}

std::string encode_exr_layers(std::span<const ExrLayer> layers, double pixel_aspect) {
  return exr_file(*layers[0].image, layers[0].image->values, "", pixel_aspect, layers);
}

std::string encode_light_exr(const FloatImage& light, bool opaque, double pixel_aspect,
                             std::span<const ExrLayer> layers) {
  if (light.channels != 4 || light.values.empty()) throw Error("", "there is no light to store as OpenEXR");
  constexpr float kMostHalf = 65504;
  std::vector<Imath::half> halves(light.values.size());
  std::ranges::transform(light.values, halves.begin(), [&](float value) {
    return Imath::half(std::isnan(value) ? 0 : std::clamp(value, -kMostHalf, kMostHalf));
  });
  return exr_file(light, halves, opaque ? "RGB" : "RGBA", pixel_aspect, layers);
}

}  // namespace tessera
