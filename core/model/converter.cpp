#include "core/model/converter.hpp"

#include <fmt/format.h>

#include "core/base/system/path_text.hpp"
#include "tessera/error.hpp"

namespace tessera {

Converter::Converter(std::filesystem::path model, const std::vector<std::string>& words,
                     const std::string& name, const std::string& advice)
    : model_(std::move(model)), name_(name) {
  try {
    child_.emplace(words, advice, glb_.descriptor());
  } catch (const Error& error) {
    // The message has no place, so its first word is "error:".
    const std::string_view message = error.what();
    throw Error(path_text(model_), fmt::format("this format needs the {} program: {}", name,
                                               message.substr(message.find(' ') + 1)));
  }
  child_->close_input();
}

Bytes Converter::finish(const std::string& said) {
  if (!child_->wait())
    throw Error(path_text(model_), "cannot convert the model: " + child_->complaint() + said);
  Bytes bytes = read_file(glb_.path());
  if (!bytes.view.starts_with("glTF"))
    throw Error(path_text(model_), fmt::format("cannot convert the model: {} wrote no GLB{}", name_, said));
  return bytes;
}

}  // namespace tessera
