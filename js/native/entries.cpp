// What JavaScript calls. The work goes to a thread of its own, since the host's must stay free to answer it.

#include <tbb/global_control.h>

#include <cstdlib>
#include <sstream>
#include <thread>

#include "cli/commands.hpp"
#include "core/base/system/wasm/host.hpp"
#include "js/native/session.hpp"

namespace tessera::js {
namespace {

/// Keeps oneTBB's threads between calls, each with a native one's stack in place of Emscripten's 64 KB.
struct Workers {
  tbb::global_control stacks{tbb::global_control::thread_stack_size, 4 << 20};
  tbb::task_scheduler_handle scheduler{tbb::attach()};
};

struct Engine {
  Workers workers;
  Session session;
};

/// The host ends each word with a zero.
std::vector<std::string> listed(std::string_view method) {
  std::vector<std::string> words;
  std::istringstream list(host::ask(method));
  for (std::string word; std::getline(list, word, '\0');) words.push_back(word);
  return words;
}

}  // namespace

extern "C" void tessera_run_program() {
  std::thread([] {
    const Workers workers;
    for (const std::string& entry : listed("environment")) {
      const std::size_t equals = entry.find('=');
      setenv(entry.substr(0, equals).c_str(), entry.substr(equals + 1).c_str(), 1);
    }
    host::call("exit", {cli::run_program(listed("commandLine"))});
  }).detach();
}

/// It lasts as long as the memory does.
extern "C" void* tessera_new_session() { return std::make_unique<Engine>().release(); }

/// A page that is not isolated has no other thread.
extern "C" void tessera_serve(void* engine, bool has_threads) {
  Session& session = static_cast<Engine*>(engine)->session;
  has_threads ? std::thread(&Session::serve, &session).detach() : session.serve();
}

}  // namespace tessera::js
