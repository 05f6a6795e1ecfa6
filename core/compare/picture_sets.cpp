#include "core/compare/picture_sets.hpp"

#include <tbb/parallel_for.h>
#include <tbb/parallel_invoke.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <array>

#include "core/base/files.hpp"
#include "core/base/folders.hpp"
#include "core/base/system/file_system.hpp"
#include "core/base/system/path_text.hpp"
#include "core/compare/golden_record.hpp"
#include "core/compare/png_stream.hpp"
#include "core/image/codecs.hpp"
#include "core/image/png.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

namespace fs = std::filesystem;

enum class WriteDifference { kAlways, kIfChanged };

Outcome judge_and_write(std::string name, const Image* expected, const Image* actual,
                        const CompareSettings& settings, WriteDifference when) {
  Outcome outcome{.name = std::move(name), .verdict = Verdict::kMissing};
  Image picture;
  const bool has_picture = expected && actual && (settings.difference || settings.report);
  if (expected && actual) {
    outcome.difference =
        compare_images(*expected, *actual, settings.leeway, has_picture ? &picture : nullptr);
    outcome.verdict = verdict_of(*outcome.difference);
  }
  if (has_picture && settings.difference &&
      (when == WriteDifference::kAlways || outcome.verdict != Verdict::kSame)) {
    write_image(*settings.difference, picture);
  }
  if (settings.report)
    settings.report->add_pictures(outcome, expected, actual, has_picture ? &picture : nullptr);
  return outcome;
}

bool have_equal_bytes(const std::array<fs::path, 2>& paths) try {
  return read_file(paths[0]).view == read_file(paths[1]).view;
} catch (const Error&) {
  return false;
}

/// An empty path stands for a picture that does not exist.
Outcome read_and_judge(const std::string& name, const std::array<fs::path, 2>& paths,
                       const CompareSettings& settings, WriteDifference when) {
  if (!settings.difference && !settings.report) {
    if (const std::optional<Difference> difference = compare_png_streams(paths, settings.leeway)) {
      return {.name = name, .verdict = verdict_of(*difference), .difference = difference};
    }
  }
  std::array<Image, 2> images;
  std::array<std::optional<Outcome>, 2> failures;
  const auto read = [&](int side) {
    try {
      if (!paths[side].empty()) images[side] = read_image(paths[side]);
    } catch (const InexactPicture& exception) {
      failures[side] = have_equal_bytes(paths)
                           ? Outcome{.name = name, .message = "the files have the same bytes"}
                           : failed_outcome(name, exception);
    } catch (const std::exception& exception) {
      failures[side] = failed_outcome(name, exception);
    }
  };
  tbb::parallel_invoke([&] { read(0); }, [&] { read(1); });
  for (const std::optional<Outcome>& failure : failures) {
    if (failure) return *failure;
  }
  try {
    const auto image = [&](int side) { return paths[side].empty() ? nullptr : &images[side]; };
    return judge_and_write(name, image(0), image(1), settings, when);
  } catch (const std::exception& exception) {
    return failed_outcome(name, exception);
  }
}

/// A .ts file may be TypeScript too. In a transport stream, every packet of 188 bytes starts with "G".
bool is_video(const fs::path& file) try {
  if (lower_case_extension(file) != ".ts") return has_video_extension(file);
  const Bytes bytes = read_file(file);
  return bytes.view.size() > 376 && bytes.view[0] == 'G' && bytes.view[188] == 'G' && bytes.view[376] == 'G';
} catch (const Error&) {
  return true;
}

/// Formats that Tessera cannot read count too, as does a link that may have led to a folder of pictures.
/// Passing over them would let folders that differ pass.
bool may_hold_pictures(const fs::path& file) {
  constexpr std::string_view kOthers =
      ".apng .arw .avif .cr2 .cr3 .dds .dng .dpx .eps .exr .gif .hdr .heic .heif .ico .j2k .jfif .jp2 .jpe "
      ".jxr .orf .raf .raw .rgb .rgba .rw2 .yuv "
      ".jxl .ktx .ktx2 .nef .npy .pam .pbm .pcx .pfm .pgm .pnm .ppm .psd .qoi .svg .tif .tiff .xcf ";
  const std::string extension = lower_case_extension(file);
  return image_format_of(file) || is_video(file) || is_dangling_link(file) ||
         (!extension.empty() && kOthers.find(extension + ' ') != std::string_view::npos);
}

fs::path difference_file(const fs::path& folder, const std::string& name) {
  return folder / (fs::path(name).extension() == ".png" ? name : name + ".png");
}

}  // namespace

void check_results(const CompareSettings& settings, const std::set<std::string>& names, OutputCheck& check) {
  if (settings.junit) check.admit(*settings.junit);
  if (settings.markdown) check.admit(*settings.markdown);
  if (settings.report) {
    for (const fs::path& file : settings.report->files_replaced()) check.refuse_overwrite(file);
    check.admit(settings.report->page());
  }
  if (!settings.difference) return;
  for (const std::string& name : names) {
    const fs::path file = difference_file(*settings.difference, name);
    check.admit(file);
    if (provenance_of(file).is_golden) throw Error(path_text(file), "--diff would overwrite this golden");
  }
}

Outcome judge_pictures(std::string name, const Image* expected, const Image* actual,
                       const CompareSettings& settings) {
  CompareSettings own = settings;
  if (own.difference) own.difference = difference_file(*own.difference, name);
  return judge_and_write(std::move(name), expected, actual, own, WriteDifference::kIfChanged);
}

Outcome compare_files(const fs::path& expected, const fs::path& actual, const CompareSettings& settings) {
  if (expected.empty() || actual.empty()) throw Error("", "the name of a picture is empty");
  OutputCheck check;
  check.protect(expected);
  check.protect(actual);
  check_results(settings, {}, check);
  if (settings.difference) check.admit(*settings.difference);
  return read_and_judge(path_text(actual), {expected, actual}, settings, WriteDifference::kAlways);
}

std::vector<Outcome> compare_folders(const fs::path& expected, const fs::path& actual,
                                     const CompareSettings& settings) {
  const std::set<std::string> in_expected = pictures_in(expected);
  const std::set<std::string> in_actual = pictures_in(actual);
  std::vector<std::string> names;
  std::ranges::set_union(in_expected, in_actual, std::back_inserter(names));
  if (names.empty())
    throw Error(path_text(expected), "neither this folder nor " + path_text(actual) + " holds a picture");
  OutputCheck check;
  for (const std::string& name : in_expected) check.protect(expected / name);
  for (const std::string& name : in_actual) check.protect(actual / name);
  check_results(settings, {names.begin(), names.end()}, check);

  std::vector<Outcome> outcomes(names.size());
  const auto compare_pair = [&](std::size_t i) {
    const std::string& name = names[i];
    CompareSettings own = settings;
    if (own.difference) own.difference = difference_file(*own.difference, name);
    const std::array paths{in_expected.contains(name) ? expected / name : fs::path(),
                           in_actual.contains(name) ? actual / name : fs::path()};
    if (!image_format_of(name) && have_equal_bytes(paths)) {
      outcomes[i] = {.name = name, .message = "the files have the same bytes"};
      return;
    }
    if (!is_video(paths[paths[0].empty() ? 1 : 0])) {
      outcomes[i] = read_and_judge(name, paths, own, WriteDifference::kIfChanged);
    } else if (paths[0].empty() || paths[1].empty()) {
      outcomes[i] = {.name = name, .verdict = Verdict::kMissing};
    } else {
      outcomes[i] = failed_outcome(
          name,
          Error(
              path_text(paths[1]),
              "the videos' bytes differ, and their pictures cannot be compared; compare folders of frames"));
    }
    if (outcomes[i].verdict == Verdict::kMissing) {
      outcomes[i].message = "only in " + path_text(paths[0].empty() ? actual : expected);
    }
  };
  // Isolation keeps a waiting thread from taking up further pairs, so memory holds one pair per thread.
  tbb::parallel_for(std::size_t{0}, names.size(),
                    [&](std::size_t i) { tbb::this_task_arena::isolate([&] { compare_pair(i); }); });
  return outcomes;
}

std::set<std::string> pictures_in(const fs::path& folder) {
  std::set<std::string> names;
  if (!fs::is_directory(folder)) return names;
  for (const fs::path& file : visible_files_below(folder)) {
    if (may_hold_pictures(file) && !is_report_picture(file))
      names.insert(path_text(file.lexically_relative(folder)));
  }
  return names;
}

std::set<std::string> files_passed_over_in(const fs::path& folder) {
  std::set<std::string> names;
  for (const fs::path& file : visible_files_below(folder)) {
    if (!may_hold_pictures(file)) names.insert(path_text(file.lexically_relative(folder)));
  }
  return names;
}

Outcome failed_outcome(std::string name, const std::exception& exception) {
  const bool is_ours = dynamic_cast<const Error*>(&exception) != nullptr;
  const bool no_memory = dynamic_cast<const std::bad_alloc*>(&exception) != nullptr;
  std::string message =
      is_ours ? exception.what() : Error(name, no_memory ? "out of memory" : exception.what()).what();
  return {.name = std::move(name), .verdict = Verdict::kError, .message = std::move(message)};
}

}  // namespace tessera
