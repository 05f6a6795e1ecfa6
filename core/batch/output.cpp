#include "core/batch/output.hpp"

#include <fmt/core.h>

#include "core/base/files.hpp"
#include "core/base/system/path_text.hpp"
#include "core/base/text.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

StreamFormat parse_stream_format(const std::string& name) {
  const std::string lower = lower_case(name);
  if (lower == "raw") return StreamFormat::kRaw;
  if (lower == "png") return StreamFormat::kPng;
  if (lower == "y4m") return StreamFormat::kY4m;
  throw Error("--format", fmt::format("unknown format \"{}\"; choose from raw, png, y4m", name));
}

std::optional<StreamFormat> video_format_of(const std::string& extension) {
  if (extension == ".y4m") return StreamFormat::kY4m;
  if (extension == ".mp4") return StreamFormat::kMp4;
  if (extension == ".webm") return StreamFormat::kWebm;
  if (extension == ".gif") return StreamFormat::kGif;
  if (extension == ".apng") return StreamFormat::kApng;
  return std::nullopt;
}

}  // namespace

Output choose_output(const std::optional<std::string>& path, const std::optional<std::string>& format,
                     const FileNaming& naming, bool animated) {
  const std::optional<StreamFormat> asked =
      format ? std::optional(parse_stream_format(*format)) : std::nullopt;
  if (path == "-") {
    if (!asked) throw Error("-o", "frames on stdout need --format raw, png or y4m");
    return {.stream = asked};
  }

  std::string text = path.value_or("renders/");
  std::error_code missing;
  if (text.ends_with('/') || std::filesystem::is_directory(text, missing)) {
    const std::string stem =
        std::string(naming.row ? "{name}-{row}" : "{name}") + (naming.has_variants ? "-{variant}" : "");
    const bool has_views = naming.views.size() > 1 && naming.view_word == "view";
    text = path_text(std::filesystem::path(text) / (stem + (has_views  ? "/{view}.png"
                                                            : animated ? "/####.png"
                                                                       : ".png")));
  }
  const std::string extension = lower_case_extension(text);
  const std::optional<ImageFormat> still = extension == ".exr" ? ImageFormat::kExr : image_format_of(text);
  const std::optional<StreamFormat> video = video_format_of(extension);
  if (!still && !video && !asked) {
    throw Error(
        "-o",
        fmt::format("cannot tell the format of \"{}\"; end it in .png, .jpg, .webp, .bmp, .tga, .exr, .mp4, "
                    ".webm, .gif, .apng or .y4m, or in / for a folder",
                    text));
  }
  if ((still || video) && format && extension != "." + lower_case(*format)) {
    throw Error("--format",
                fmt::format("{} does not fit the output \"{}\"; for stdout add -o -", *format, text));
  }

  Output output{FilePattern(text, naming), still || video ? video : asked, still.value_or(ImageFormat::kPng)};
  if (output.stream && output.files->is_numbered()) {
    throw Error("-o",
                fmt::format("\"{}\" is one file for all frames, so it cannot have a frame number", text));
  }
  if (still == ImageFormat::kWebp && animated && !output.files->is_numbered())
    output.stream = StreamFormat::kWebp;
  return output;
}

}  // namespace tessera
