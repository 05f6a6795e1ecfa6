#pragma once

#include <zip.h>
#include <pugixml.hpp>

#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "core/base/files.hpp"
#include "core/base/system/simd_level.hpp"
#include "core/model/allowance.hpp"

namespace tessera::three_mf {

/// The zip that a 3MF file is. What it unpacks to is held against the limit first.
class Package {
 public:
  Package(std::filesystem::path file, Bytes bytes);

  const std::filesystem::path path;
  /// For decoding its textures.
  SimdLevel simd = SimdLevel::kPortable;

  /// The name of the part that holds the build.
  std::string root_part();
  bool has(const char* part) const { return zip_name_locate(zip_.get(), part, ZIP_FL_NOCASE) >= 0; }
  std::string read(const std::string& part);
  /// The top element, parsed once.
  pugi::xml_node xml(const std::string& part);

  /// To be called before memory is asked for.
  void spend(std::uint64_t bytes) const { allowance_.spend(bytes, 1); }
  [[noreturn]] void fail(const std::string& cause) const;
  /// Names the part and the byte at which the element starts.
  [[noreturn]] void fail(pugi::xml_node element, const std::string& cause) const;

  /// Attributes. One that is missing or malformed is an `Error`.
  double number(pugi::xml_node element, const char* name) const;
  std::uint32_t index(pugi::xml_node element, const char* name) const;
  template <class Number>
  std::vector<Number> list(pugi::xml_node element, const char* name) const;

 private:
  struct Parsed {
    std::string text;
    pugi::xml_document document;
  };

  Bytes bytes_;
  std::unique_ptr<zip_t, decltype(&zip_discard)> zip_{nullptr, zip_discard};
  std::map<std::string, Parsed> parsed_;
  Allowance allowance_;
};

/// Without its namespace's prefix, which each file chooses for itself.
std::string_view local_name(std::string_view name);

std::vector<pugi::xml_node> children_named(pugi::xml_node parent, std::string_view name);

}  // namespace tessera::three_mf
