#include "core/image/webp.hpp"

#include <fmt/core.h>
#include <webp/decode.h>
#include <webp/demux.h>
#include <webp/encode.h>
#include <webp/mux.h>

#include <cmath>
#include <cstring>

#include "core/image/orientation.hpp"
#include "core/image/pixels.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

using Mux = std::unique_ptr<WebPMux, decltype(&WebPMuxDelete)>;

WebPData webp_data(std::string_view bytes) {
  return {reinterpret_cast<const std::uint8_t*>(bytes.data()), bytes.size()};
}

std::string text_of(const std::uint8_t* bytes, std::size_t size) {
  return {reinterpret_cast<const char*>(bytes), size};
}

std::string webp_chunk(const WebPDemuxer* file, const char* name) {
  WebPChunkIterator chunk;
  if (WebPDemuxGetChunk(file, name, 1, &chunk) == 0) return {};
  std::string body = text_of(chunk.chunk.bytes, std::min(chunk.chunk.size, kMostProfileBytes));
  WebPDemuxReleaseChunkIterator(&chunk);
  return body;
}

bool decode_first_frame(const WebPData& data, Image& image) {
  const std::unique_ptr<WebPAnimDecoder, decltype(&WebPAnimDecoderDelete)> decoder(
      WebPAnimDecoderNew(&data, nullptr), WebPAnimDecoderDelete);
  std::uint8_t* canvas = nullptr;
  int time = 0;
  if (!decoder || WebPAnimDecoderGetNext(decoder.get(), &canvas, &time) == 0) return false;
  std::memcpy(image.rgba.data(), canvas, image.rgba.size());
  return true;
}

void check_mux(WebPMuxError status) {
  if (status != WEBP_MUX_OK) throw Error("", "cannot put the WebP file together; it may be at most 4 GiB");
}

std::string assembled(const Mux& mux) {
  WebPData data;
  check_mux(WebPMuxAssemble(mux.get(), &data));
  std::string file = text_of(data.bytes, data.size);
  WebPDataClear(&data);
  return file;
}

}  // namespace

bool is_webp(std::string_view bytes) {
  return bytes.starts_with("RIFF") && bytes.size() >= 12 && bytes.substr(8, 4) == "WEBP";
}

ClaimedSize webp_claimed_size(std::string_view bytes) {
  int width = 0;
  int height = 0;
  if (WebPGetInfo(webp_data(bytes).bytes, bytes.size(), &width, &height) == 0) return {};
  return {width, height};
}

StoredPicture decode_webp(std::string_view bytes, const std::string& name, int max_side) {
  const WebPData data = webp_data(bytes);
  const auto damaged = [&] { return Error(name, "the WebP file is damaged or cut short"); };
  const std::unique_ptr<WebPDemuxer, decltype(&WebPDemuxDelete)> file(WebPDemux(&data), WebPDemuxDelete);
  if (!file) throw damaged();
  const auto feature = [&](WebPFormatFeature which) { return WebPDemuxGetI(file.get(), which); };
  const ClaimedSize size{feature(WEBP_FF_CANVAS_WIDTH), feature(WEBP_FF_CANVAS_HEIGHT)};
  check_picture_size(size, max_side, name);

  const std::string exif = webp_chunk(file.get(), "EXIF");
  // Some programs keep the header that EXIF has in a JPEG.
  StoredPicture picture{
      blank_image(static_cast<int>(size.width), static_cast<int>(size.height)),
      exif_orientation(std::string_view(exif).substr(exif.starts_with("Exif") && exif.size() > 6 ? 6 : 0)),
      {webp_chunk(file.get(), "ICCP")},
      feature(WEBP_FF_FRAME_COUNT) > 1};
  Image& image = picture.image;
  const bool is_whole = (feature(WEBP_FF_FORMAT_FLAGS) & ANIMATION_FLAG) != 0
                            ? decode_first_frame(data, image)
                            : WebPDecodeRGBAInto(data.bytes, data.size, image.rgba.data(), image.rgba.size(),
                                                 4 * image.width) != nullptr;
  if (!is_whole) throw damaged();
  return picture;
}

std::string encode_webp(const Image& image, std::optional<int> quality) {
  // Higher levels take several times as long, and gain a few hundredths.
  constexpr int kEffort = 1;
  WebPConfig config{};
  WebPPicture picture{};
  WebPMemoryWriter writer;
  WebPMemoryWriterInit(&writer);
  bool is_done = WebPConfigInit(&config) != 0 &&
                 (quality || WebPConfigLosslessPreset(&config, kEffort) != 0) &&
                 WebPPictureInit(&picture) != 0;
  // Or it would change the colour under alpha 0.
  config.exact = quality ? 0 : 1;
  if (quality) config.quality = static_cast<float>(*quality);
  picture.use_argb = 1;
  picture.width = image.width;
  picture.height = image.height;
  picture.writer = WebPMemoryWrite;
  picture.custom_ptr = &writer;
  is_done = is_done && WebPPictureImportRGBA(&picture, image.rgba.data(), 4 * image.width) != 0 &&
            WebPEncode(&config, &picture) != 0;
  WebPPictureFree(&picture);
  const std::unique_ptr<WebPMemoryWriter, decltype(&WebPMemoryWriterClear)> written(&writer,
                                                                                    WebPMemoryWriterClear);
  if (!is_done) throw Error("", "out of memory while encoding the WebP picture");
  return text_of(writer.mem, writer.size);
}

std::string webp_with_profile(std::string_view file, std::string_view icc) {
  const WebPData still = webp_data(file);
  const WebPData profile = webp_data(icc);
  const Mux mux(WebPMuxCreate(&still, 0), WebPMuxDelete);
  check_mux(WebPMuxSetChunk(mux.get(), "ICCP", &profile, 0));
  return assembled(mux);
}

std::string webp_animation(std::span<const std::string> frames, double fps) {
  const Mux mux(WebPMuxNew(), WebPMuxDelete);
  // Whole milliseconds, rounded so that the error does not add up.
  const auto start_of = [&](std::size_t frame) {
    return std::llround(static_cast<double>(frame) * 1000 / fps);
  };
  for (std::size_t i = 0; i < frames.size(); ++i) {
    WebPMuxFrameInfo frame{};
    frame.bitstream = webp_data(frames[i]);
    frame.duration = static_cast<int>(std::max(start_of(i + 1) - start_of(i), 1LL));
    frame.id = WEBP_CHUNK_ANMF;
    frame.blend_method = WEBP_MUX_NO_BLEND;
    check_mux(WebPMuxPushFrame(mux.get(), &frame, 0));
  }
  const WebPMuxAnimParams forever{};
  check_mux(WebPMuxSetAnimationParams(mux.get(), &forever));
  return assembled(mux);
}

}  // namespace tessera
