// What JavaScript calls. The work goes to a thread of its own, since the host's must stay free to answer it.

#include <tbb/global_control.h>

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

}  // namespace

extern "C" void tessera_run_program() {
  std::thread([] {
    const Workers workers;
    std::vector<std::string> words;
    std::istringstream list(host::ask("commandLine"));
    for (std::string word; std::getline(list, word, '\0');) words.push_back(word);
    host::call("exit", {cli::run_program(words)});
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
