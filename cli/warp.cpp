#include "core/tools/warp.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <tbb/parallel_invoke.h>

#include <memory>
#include <tuple>

#include "cli/commands.hpp"
#include "cli/shared_flags.hpp"
#include "core/base/files.hpp"
#include "core/base/limits.hpp"
#include "core/base/numbers.hpp"
#include "core/base/suggest.hpp"
#include "core/base/system/path_text.hpp"
#include "core/image/codecs.hpp"
#include "core/image/stored_picture.hpp"
#include "core/scene/read/keys.hpp"
#include "core/scene/read/values.hpp"
#include "core/tools/corners.hpp"
#include "core/tools/mapping_study.hpp"
#include "core/tools/warp_frames.hpp"
#include "tessera/error.hpp"

namespace tessera::cli {
namespace {

constexpr Word<int> kSampleCounts[] = {{1, "1"}, {4, "4"}, {8, "8"}, {16, "16"}};

struct WarpFlags {
  std::filesystem::path picture;
  std::vector<std::string> corners;
  std::filesystem::path output;
  std::optional<std::filesystem::path> photo;
  std::optional<std::string> size;
  bool rectify = false;
  std::string mapping = "screen-to-plane";
  std::string filter = "anisotropic";
  std::string samples = "16";
  std::optional<std::string> background;
  MachineFlags machine;
};

template <const auto& kTable>
std::vector<std::string> choices_in() {
  const std::vector<std::string_view> words = split_words(words_in<kTable>());
  return {words.begin(), words.end()};
}

template <const auto& kTable>
auto chosen_in(const std::string& flag, const std::string& word) {
  for (const auto& row : kTable) {
    if (same_choice(word, row.word)) return row.value;
  }
  throw Error(flag,
              fmt::format("expected one of {}, not \"{}\"", fmt::join(choices_in<kTable>(), ", "), word));
}

WarpSettings warp_settings(const WarpFlags& flags) {
  const std::optional<Vec4> background = parse_color(flags.background.value_or("transparent"));
  if (!background)
    throw Error("--background", "expected #rgb, #rrggbb, #rrggbbaa, or a CSS name such as transparent");
  return {.mapping = chosen_in<kMappingWords>("--mapping", flags.mapping),
          .filter = chosen_in<kFilterWords>("--filter", flags.filter),
          .samples = chosen_in<kSampleCounts>("--samples", flags.samples),
          .background = color_from_srgb(*background),
          .simd = flags.machine.simd_level()};
}

glm::ivec2 parse_canvas_size(std::string_view text) {
  const std::size_t split = std::min(text.find_first_of("xX"), text.size());
  const int width = parse_number<int>(text.substr(0, split)).value_or(0);
  const int height = parse_number<int>(text.substr(std::min(split + 1, text.size()))).value_or(0);
  if (width < 1 || height < 1) {
    throw Error("--size", fmt::format("expected a width and a height, such as 1920x1080, not \"{}\"", text));
  }
  return {width, height};
}

glm::ivec2 canvas_size(const WarpFlags& flags, const Quad2& corners) {
  const glm::ivec2 size = flags.size      ? parse_canvas_size(*flags.size)
                          : flags.rectify ? size_when_flat(corners)
                                          : size_to_hold(corners);
  if (std::max(size.x, size.y) > limits::kImageSide || std::int64_t{size.x} * size.y > limits::kImagePixels) {
    throw Error(
        flags.size ? "--size" : "--corners",
        fmt::format(
            "a picture of {}x{} is too large; give a --size of at most {} a side and {} pixels in all",
            size.x, size.y, limits::kImageSide, limits::kImagePixels));
  }
  return size;
}

/// In the colour space of `profile`.
Image in_space(StoredPicture picture, const ColorProfile* profile = nullptr) {
  const auto own = profile_of(picture.tags);
  return converted(std::move(picture).upright(), own.get(), profile);
}

StoredPicture read_stored(const std::filesystem::path& path, SimdLevel level,
                          int max_side = limits::kTextureSide) {
  return decode_stored(read_file(path).view, path_text(path), max_side, level);
}

/// The result is in the colour space of `tags`, which it sets.
Image warped_picture(const WarpFlags& flags, const Quad2& corners, ColorTags& tags) {
  const WarpSettings settings = warp_settings(flags);
  if (!flags.photo) {
    const glm::ivec2 size = canvas_size(flags, corners);
    check_size_for(required_image_format(flags.output), size.x, size.y, path_text(flags.output));
    return (flags.rectify ? rectify : warp)(in_space(read_stored(flags.picture, settings.simd)), corners,
                                            size, settings);
  }
  if (flags.size || flags.background)
    throw Error("--onto", "the photo is the canvas, so --size and --background do not apply");
  if (flags.rectify)
    throw Error("--onto", "--rectify makes a flat picture of IMAGE, and needs no other photo");
  StoredPicture picture;
  StoredPicture photo;
  tbb::parallel_invoke([&] { picture = read_stored(flags.picture, settings.simd); },
                       [&] { photo = read_stored(*flags.photo, settings.simd, limits::kImageSide); });
  // The photo keeps its values, unless the output cannot say what they mean.
  // A profile for grey or for ink does not fit RGB.
  const bool is_rgb = photo.tags.icc.empty() || photo.tags.icc.find("RGB ") == 16;
  if (is_rgb && can_hold_tags(required_image_format(flags.output), photo.tags)) tags = photo.tags;
  const auto profile = profile_of(tags);
  return warp_onto(in_space(std::move(picture), profile.get()), corners,
                   in_space(std::move(photo), profile.get()), settings);
}

int run_warp(const WarpFlags& flags) {
  const ImageFormat format = required_image_format(flags.output);
  const std::vector<WarpFrame> frames = plan_warp({flags.picture, flags.photo, flags.output, flags.corners});
  glm::ivec2 largest(1);
  for (const WarpFrame& frame : frames)
    largest = flags.photo ? largest : glm::max(largest, canvas_size(flags, frame.corners));
  const auto warp_frame = [&](const WarpFrame& frame) {
    WarpFlags own = flags;
    std::tie(own.picture, own.photo, own.output) = std::tie(frame.picture, frame.photo, frame.output);
    // The frames of a sequence have one size.
    if (!flags.photo && !flags.size && frames.size() > 1)
      own.size = fmt::format("{}x{}", largest.x, largest.y);
    ColorTags tags;
    std::string file;
    encode_image(warped_picture(own, frame.corners, tags), format, file);
    add_color_tags(file, format, tags);
    write_file(frame.output, file);
  };
  for (const WarpFrame& frame : frames) warp_frame(frame);
  return kExitDone;
}

}  // namespace

Command warp_command() {
  const auto flags = std::make_shared<WarpFlags>();
  Command command{
      .name = "warp",
      .summary = "Pin a picture to four corners, or flatten four corners of a photo",
      .examples =
          {"tessera warp screen.png --corners 412,160 790,205 735,930 330,860 --onto phone.jpg -o mockup.png",
           "tessera warp poster.png --corners 40,10 600,80 600,400 40,470 --size 640x480 -o tilted.png",
           "tessera warp desk.jpg --rectify --corners 310,220 1500,260 1720,1010 150,980 -o page.png"},
      .run = [flags] { return flags->machine.run([&] { return run_warp(*flags); }); }};
  command.argument(
      "IMAGE", flags->picture,
      "The picture to pin, or the photo to rectify. With #### here, in --onto and in -o, a sequence");
  Flag& corners = command.option("--corners", flags->corners, "X,Y",
                                 "Four points in pixels: top left, top right, bottom right, bottom left; or "
                                 "a table with a frame column and eight more");
  // Checked as they come, since with too few the next flag is taken for one and would be reported as missing.
  corners.values(4).required().take = [flags](const Flag& flag, const std::string& word) {
    if (!names_a_table(word)) parse_corner(word, flag.names);
    flags->corners.push_back(word);
  };
  corners.stands_alone = names_a_table;
  command.option("-o,--output", flags->output, "OUT", "A .png, .jpg, .webp, .bmp or .tga file").required();
  command.option("--onto", flags->photo, "PHOTO", "Draw over this photo");
  command.option("--size", flags->size, "WxH", "The result's size. Default: enough to hold it");
  command.flag("--rectify", flags->rectify, "Go the other way, from the corners in IMAGE to a rectangle");
  command.group = "The look";
  command.option("--mapping", flags->mapping, "M", "The mapping (default screen-to-plane)")
      .suggest(choices_in<kMappingWords>());
  command.option("--filter", flags->filter, "F", "The filter (default anisotropic)")
      .suggest(choices_in<kFilterWords>());
  command.option("--samples", flags->samples, "N", "Samples per pixel at the edges (default 16)")
      .suggest(choices_in<kSampleCounts>());
  command.option("--background", flags->background, "COLOR", "Such as '#20242c'. Default: transparent");
  add_machine_flags(command, flags->machine);
  return command;
}

}  // namespace tessera::cli
