#include "core/batch/video.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <sstream>

#include "core/base/system/path_text.hpp"
#include "core/image/pixels.hpp"

namespace tessera {
namespace {

/// Such as "30:1", "2997:100", or "30000:1001" for the exact rate of NTSC.
std::string as_ratio(double value, char separator) {
  const double in_1001ths = value * 1001;
  const std::int64_t denominator = std::abs(in_1001ths - std::round(in_1001ths)) < 1e-3 ? 1001 : 10000;
  const std::int64_t numerator =
      std::max<std::int64_t>(1, std::llround(value * static_cast<double>(denominator)));
  const std::int64_t common = std::gcd(numerator, denominator);
  return fmt::format("{}{}{}", numerator / common, separator, denominator / common);
}

/// ffmpeg's own conversion is BT.601 and untagged, which players show with shifted colours. Without
/// full_chroma_inp, the last column of an odd width takes half its colour from the next row. ffmpeg 7 and
/// later take the tags from the frames, and earlier ones from the options.
std::string as_bt709(std::string_view pixel_format) {
  return fmt::format(
      "scale=out_color_matrix=bt709:out_range=tv:flags=bicubic+accurate_rnd+full_chroma_inp,format={},"
      "setparams=colorspace=bt709:color_primaries=bt709:color_trc=iec61966-2-1:range=tv "
      "-colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1 -color_range tv",
      pixel_format);
}

std::string mp4_options(const ImageSettings& image) {
  // H.264 that plays everywhere has even sides. Repeating the last row or column leaves the other pixels in
  // place.
  const int right = image.width % 2;
  const int bottom = image.height % 2;
  const std::string even =
      right + bottom == 0
          ? ""
          : fmt::format("format=gbrp,pad=iw+{0}:ih+{1},fillborders=right={0}:bottom={1}:mode=smear,", right,
                        bottom);
  return even + as_bt709("yuv420p") + " -c:v libx264 -crf 18 -movflags +faststart -f mp4";
}

std::string gif_options(const Footage& footage) {
  // One palette for all frames does not flicker, but ffmpeg holds every frame until it has chosen it.
  constexpr double kMostHeldPixels = 128e6;
  const bool one_palette =
      static_cast<double>(footage.frames) * footage.image.width * footage.image.height <= kMostHeldPixels;
  // Browsers slow down a GIF whose frames last less than 1/50 second.
  return fmt::format(
      "{}split[a][b];[a]palettegen=stats_mode={}[p];[b][p]paletteuse=dither=sierra2_4a:new={:d} -loop 0 -f "
      "gif",
      footage.fps > 50 && footage.frames > 1 ? "fps=50:eof_action=pass," : "",
      one_palette ? "full" : "single", !one_palette);
}

/// The rest of the filter graph, and the options after it.
std::string encoder_options(StreamFormat format, const Footage& footage) {
  const bool opaque = footage.image.background.a >= 1;
  if (format == StreamFormat::kMp4) return mp4_options(footage.image);
  if (format == StreamFormat::kGif) return gif_options(footage);
  if (format == StreamFormat::kWebm) {
    return as_bt709(opaque ? "yuv420p" : "yuva420p") +
           " -c:v libvpx-vp9 -crf 24 -b:v 0 -cpu-used 4 -row-mt 1 -f webm";
  }
  return fmt::format("format={} -pred up -plays 0 -f apng", opaque ? "rgb24" : "rgba");
}

void add_sound(StreamFormat format, const Footage& footage, std::vector<std::string>& words) {
  // A playlist would lead ffmpeg to other files, or to the network.
  const std::vector<std::string> input{"-protocol_whitelist",
                                       "file",
                                       "-format_whitelist",
                                       "wav,w64,aiff,caf,au,mp3,aac,ac3,flac,ogg,mov,matroska,avi,asf,mpegts",
                                       "-i",
                                       "file:" + path_text(std::filesystem::absolute(*footage.audio))};
  words.insert(std::ranges::find(words, "pipe:0") + 1, input.begin(), input.end());
  const double start = footage.first_frame / footage.fps,
               end = start + static_cast<double>(footage.frames) / footage.fps;
  words.insert(words.end(),
               {"-map", "0:v", "-map", "1:a:0", "-map_metadata", "-1", "-map_chapters", "-1", "-af",
                fmt::format("asetpts=PTS-STARTPTS,apad,atrim=start={:.6f}:end={:.6f},asetpts=PTS-STARTPTS",
                            start, end),
                "-c:a", format == StreamFormat::kMp4 ? "aac" : "libopus", "-b:a", "192k"});
}

}  // namespace

std::string y4m_header(const Footage& footage) {
  return fmt::format("YUV4MPEG2 W{} H{} F{} Ip A{} C444 XCOLORRANGE=LIMITED\n", footage.image.width,
                     footage.image.height, as_ratio(footage.fps, ':'),
                     as_ratio(footage.image.pixel_aspect, ':'));
}

void encode_y4m_frame(const Image& image, std::string& bytes) {
  constexpr std::string_view kMarker = "FRAME\n";
  const std::size_t pixels = pixel_count(image);
  bytes.resize(kMarker.size() + 3 * pixels);
  char* const planes = std::copy(kMarker.begin(), kMarker.end(), bytes.data());
  const std::uint8_t* rgba = image.rgba.data();
  // The format cannot name its matrix, and readers take it to be BT.601. The weights are in 1/65536.
  const auto level = [](int offset, int weighted) {
    return static_cast<char>(((offset << 16) + weighted + 32768) >> 16);
  };
  for (std::size_t i = 0; i < pixels; ++i, rgba += 4) {
    const int red = rgba[0], green = rgba[1], blue = rgba[2];
    planes[i] = level(16, 16829 * red + 33039 * green + 6416 * blue);
    planes[pixels + i] = level(128, -9714 * red - 19070 * green + 28784 * blue);
    planes[2 * pixels + i] = level(128, 28784 * red - 24103 * green - 4681 * blue);
  }
}

std::vector<std::string> ffmpeg_words(StreamFormat format, const Footage& footage, const std::string& path) {
  // Only numbers come into this text, so it can be split at its spaces. Without -xerror, ffmpeg reports
  // success when the disk fills up under the end of a video.
  std::istringstream options(
      fmt::format("ffmpeg -nostdin -v error -xerror -y -f rawvideo -pix_fmt rgba -s {}x{} -framerate {} "
                  "-i pipe:0 -vf setsar={}:10000,{}",
                  footage.image.width, footage.image.height, as_ratio(footage.fps, '/'),
                  as_ratio(footage.image.pixel_aspect, '/'), encoder_options(format, footage)));
  std::vector<std::string> words;
  for (std::string word; options >> word;) words.push_back(word);
  if (footage.audio && (format == StreamFormat::kMp4 || format == StreamFormat::kWebm))
    add_sound(format, footage, words);
  words.push_back(path);
  return words;
}

}  // namespace tessera
