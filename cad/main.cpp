// Turns a STEP or IGES file into a GLB in millimetres, in the file's own axes. It is a program of its own so
// that Tessera neither loads Open CASCADE nor shares in its crashes.
//
// Each line on stdout is `version V`, `tolerance MM`, `file PATH`, `warning TEXT` or `error TEXT`. The exit
// status is 0, or 2 after an error.

#include <fmt/core.h>

#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <OSD.hxx>
#include <Standard_ErrorHandler.hxx>
#include <Standard_Failure.hxx>
#include <Standard_Version.hxx>
#include <cmath>
#include <csignal>
#include <cstdlib>
#include <span>

#include "cad/model.hpp"

namespace tessera::cad {
namespace {

struct Options {
  std::vector<std::filesystem::path> paths;
  std::optional<double> tolerance;
  std::optional<std::filesystem::path> asset_root;
};

Options parse_options(std::span<char*> words) {
  constexpr const char* kUsage = "usage: tessera-cad INPUT OUTPUT [--tolerance-mm X] [--asset-root DIR]";
  Options options;
  for (std::size_t i = 0; i < words.size(); ++i) {
    const std::string_view word = words[i];
    if (!word.starts_with("--")) {
      options.paths.emplace_back(word);
    } else if (word == "--asset-root" && i + 1 < words.size()) {
      options.asset_root = words[++i];
    } else if (word == "--tolerance-mm" && i + 1 < words.size()) {
      char* end = nullptr;
      const double value = std::strtod(words[++i], &end);
      if (*end != '\0' || !std::isfinite(value) || value <= 0)
        throw Failure(fmt::format("--tolerance-mm needs a number above 0, not '{}'", words[i]));
      options.tolerance = value;
    } else {
      throw Failure(kUsage);
    }
  }
  if (options.paths.size() != 2) throw Failure(kUsage);
  return options;
}

void convert(const Options& options, Report& report) {
  Message::DefaultMessenger()->ChangePrinters().Clear();
  // Open CASCADE follows null pointers in damaged files, and counts on these handlers to skip the entity.
  OSD::SetSignal(false);
  for (const int number : {SIGHUP, SIGINT, SIGQUIT}) std::signal(number, SIG_DFL);
  OCC_CATCH_SIGNALS

  Files files(options.asset_root, report);
  Model model = load(std::filesystem::absolute(options.paths[0]), files, report);
  tessellate(model, options.tolerance, report);
  write_glb(model, options.paths[1]);
}

}  // namespace
}  // namespace tessera::cad

int main(int argc, char** argv) {
  using namespace tessera::cad;
  Report report;
  try {
    report.line("version", OCC_VERSION_COMPLETE);
    if (argc == 2 && std::string_view(argv[1]) == "--version") return 0;
    convert(parse_options({argv + 1, argv + argc}), report);
    return 0;
  } catch (const Standard_Failure& failure) {
    // The text of a signal holds an address, which differs from run to run.
    report.line("error", fmt::format("Open CASCADE failed on the file, which may be damaged ({})",
                                     failure.IsKind("OSD_Signal")  ? "it crashed"
                                     : *failure.GetMessageString() ? failure.GetMessageString()
                                                                   : failure.DynamicType()->Name()));
  } catch (const std::bad_alloc&) {
    report.line("error", "out of memory");
  } catch (const std::exception& error) {
    report.line("error", error.what());
  }
  return 2;
}
