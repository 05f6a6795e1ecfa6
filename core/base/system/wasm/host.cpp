#include "core/base/system/wasm/host.hpp"

#include <cstdlib>
#include <memory>

namespace tessera::host {

/// js/native/library.js knows this layout.
struct Answer {
  /// With `bytes`, which are from `malloc`, how many they are.
  double number = 0;
  char* bytes = nullptr;
  std::int32_t is_there = 0;
};

extern "C" void tessera_call_host(const Argument* method, const Argument* arguments, std::size_t count,
                                  Answer* answer);

namespace {

Answer answer_to(const Argument& method, std::initializer_list<Argument> arguments) {
  Answer answer;
  tessera_call_host(&method, arguments.begin(), arguments.size(), &answer);
  return answer;
}

}  // namespace

std::int64_t call(std::string_view method, std::initializer_list<Argument> arguments) {
  return static_cast<std::int64_t>(answer_to(method, arguments).number);
}

std::string ask(std::string_view method, std::initializer_list<Argument> arguments) {
  const Answer answer = answer_to(method, arguments);
  const std::unique_ptr<char, decltype(&std::free)> bytes(answer.bytes, std::free);
  return bytes ? std::string(bytes.get(), static_cast<std::size_t>(answer.number)) : "";
}

}  // namespace tessera::host
