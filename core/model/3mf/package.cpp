#include "core/model/3mf/package.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/base/file_names.hpp"
#include "core/base/limits.hpp"
#include "core/base/numbers.hpp"
#include "core/base/system/path_text.hpp"
#include "core/base/text.hpp"
#include "core/mesh/mesh_steps.hpp"
#include "tessera/error.hpp"

namespace tessera::three_mf {
namespace {

constexpr std::string_view kXmlSpace = " \t\r\n";

/// Takes the next word of a list as a number.
template <class Number>
std::optional<Number> take_number(std::string_view& text) {
  text.remove_prefix(std::min(text.find_first_not_of(kXmlSpace), text.size()));
  const std::string_view word = text.substr(0, text.find_first_of(kXmlSpace));
  text.remove_prefix(std::min(text.find_first_not_of(kXmlSpace, word.size()), text.size()));
  const std::optional<Number> number = parse_number<Number>(word);
  return number && std::abs(static_cast<double>(*number)) <= kLargestCoordinate ? number : std::nullopt;
}

template <class Number>
Number single(const Package& package, pugi::xml_node element, const char* name, std::string_view kind) {
  std::string_view text = element.attribute(name).value();
  const std::optional<Number> number = take_number<Number>(text);
  if (number && text.empty()) return *number;
  package.fail(element, fmt::format("needs {} as \"{}\", not {}", kind, name,
                                    in_quotes(element.attribute(name).value())));
}

struct DepthCheck : pugi::xml_tree_walker {
  bool for_each(pugi::xml_node& /*node*/) override { return depth() < limits::kNesting; }
};

}  // namespace

Package::Package(std::filesystem::path file, Bytes bytes)
    : path(std::move(file)),
      bytes_(std::move(bytes)),
      allowance_(path, bytes_.view.size(), limits::kZipFreeBytes, limits::kZipExpansion) {
  zip_source_t* source = zip_source_buffer_create(bytes_.view.data(), bytes_.view.size(), 0, nullptr);
  if (source == nullptr) throw std::bad_alloc();
  zip_.reset(zip_open_from_source(source, ZIP_RDONLY, nullptr));
  if (zip_) return;
  zip_source_free(source);
  fail(bytes_.view.starts_with("PK") ? "the zip is damaged or cut short" : "this is not 3MF, which is a zip");
}

std::string Package::root_part() {
  for (const pugi::xml_node link : children_named(xml("/_rels/.rels"), "Relationship")) {
    if (std::string_view(link.attribute("Type").value()).ends_with("/3dmodel"))
      return link.attribute("Target").value();
  }
  fail("/_rels/.rels names no 3D model");
}

std::string Package::read(const std::string& part) {
  const std::string name = part.substr(part.starts_with('/') ? 1 : 0);
  zip_int64_t index = zip_name_locate(zip_.get(), name.c_str(), ZIP_FL_NOCASE);
  if (index < 0) index = zip_name_locate(zip_.get(), percent_decoded(name).c_str(), ZIP_FL_NOCASE);
  zip_stat_t entry;
  if (index < 0 || zip_stat_index(zip_.get(), index, 0, &entry) != 0)
    fail("the zip has no part " + in_quotes(part));
  spend(entry.size);
  const std::unique_ptr<zip_file_t, decltype(&zip_fclose)> file(zip_fopen_index(zip_.get(), index, 0),
                                                                zip_fclose);
  if (!file) fail(fmt::format("cannot unpack {}: {}", in_quotes(part), zip_strerror(zip_.get())));
  // Reading for one more byte finds the end, where the checksum is tested, or else a size that lied.
  std::string content(entry.size + 1, '\0');
  if (zip_fread(file.get(), content.data(), entry.size) != static_cast<zip_int64_t>(entry.size) ||
      zip_fread(file.get(), &content.back(), 1) != 0)
    fail(fmt::format("the part {} is damaged", in_quotes(part)));
  content.pop_back();
  return content;
}

pugi::xml_node Package::xml(const std::string& part) {
  // What pugixml takes for an element with the text after it, and for an attribute.
  constexpr std::uint64_t kElementBytes = 128;
  constexpr std::uint64_t kAttributeBytes = 40;
  const auto [entry, fresh] = parsed_.try_emplace(part);
  Parsed& parsed = entry->second;
  if (!fresh) return parsed.document.document_element();
  std::string& text = parsed.text = read(part);
  std::uint64_t bytes = 0;
  for (const char letter : text) bytes += letter == '<' ? kElementBytes : letter == '=' ? kAttributeBytes : 0;
  spend(bytes);
  const pugi::xml_parse_result result = parsed.document.load_buffer_inplace(
      text.data(), text.size(), pugi::parse_default | pugi::parse_doctype);
  if (!result)
    fail(fmt::format("{}, byte {}: invalid XML: {}", in_quotes(part), result.offset, result.description()));
  for (const pugi::xml_node node : parsed.document) {
    if (node.type() == pugi::node_doctype)
      fail(fmt::format("{} has a DOCTYPE, which 3MF forbids", in_quotes(part)));
  }
  if (DepthCheck check; !parsed.document.traverse(check))
    fail(fmt::format("the XML of {} is nested more than {} deep", in_quotes(part), limits::kNesting));
  return parsed.document.document_element();
}

void Package::fail(const std::string& cause) const { throw Error(path_text(path), cause); }

void Package::fail(pugi::xml_node element, const std::string& cause) const {
  const auto part = std::ranges::find_if(
      parsed_, [&](const auto& entry) { return entry.second.document == element.root(); });
  fail(fmt::format("{}, byte {}: <{}> {}", in_quotes(part == parsed_.end() ? "" : part->first),
                   element.offset_debug(), printable_text(local_name(element.name()).substr(0, 64)), cause));
}

double Package::number(pugi::xml_node element, const char* name) const {
  return single<double>(*this, element, name, "a finite number");
}

std::uint32_t Package::index(pugi::xml_node element, const char* name) const {
  return single<std::uint32_t>(*this, element, name, "a whole number");
}

template <class Number>
std::vector<Number> Package::list(pugi::xml_node element, const char* name) const {
  constexpr std::size_t kLongest = 65536;
  std::vector<Number> numbers;
  for (std::string_view text = element.attribute(name).value(); !text.empty();) {
    const std::optional<Number> number = take_number<Number>(text);
    if (!number || numbers.size() == kLongest)
      fail(element, fmt::format("needs a list of numbers as \"{}\"", name));
    numbers.push_back(*number);
  }
  return numbers;
}

template std::vector<double> Package::list(pugi::xml_node, const char*) const;
template std::vector<std::uint32_t> Package::list(pugi::xml_node, const char*) const;

std::string_view local_name(std::string_view name) { return name.substr(name.find(':') + 1); }

std::vector<pugi::xml_node> children_named(pugi::xml_node parent, std::string_view name) {
  std::vector<pugi::xml_node> children;
  for (const pugi::xml_node child : parent) {
    if (local_name(child.name()) == name) children.push_back(child);
  }
  return children;
}

}  // namespace tessera::three_mf
