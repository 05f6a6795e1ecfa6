#pragma once

#include <bit>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/model/binary.hpp"
#include "core/model/words.hpp"

// PLY as a general table format: a header that lists elements and their properties, and then the values.
namespace tessera::ply {

struct Property {
  std::string_view name;
  Scalar type = Scalar::kFloat32;
  /// Of a list, the type of its length.
  std::optional<Scalar> length_type;
};

struct Element {
  std::string_view name;
  std::uint64_t count = 0;
  std::vector<Property> properties;
};

struct Header {
  /// None if the values are text.
  std::optional<std::endian> byte_order;
  std::vector<Element> elements;
  std::vector<std::string> texture_files;
  std::string_view body;
};

/// Also checks that the body is long enough for the counts, so that they are safe to allocate by.
Header read_header(const TextFile& file);

/// Hands out the body's values in turn.
class Values {
 public:
  Values(const TextFile& file, const Header& header)
      : file_(file), byte_order_(header.byte_order), words_(file, header.body), bytes_(header.body) {}

  double next(Scalar type) {
    if (!byte_order_) return words_.any_number();
    if (bytes_.size() < size_of(type)) fail("the file is cut short");
    const double value = load_scalar(type, bytes_.data(), *byte_order_);
    bytes_.remove_prefix(size_of(type));
    return value;
  }

  /// Replaces the content of `list` with the next list of this property.
  void next_list(const Property& property, std::vector<double>& list);

  [[noreturn]] void fail(const std::string& cause) const;

 private:
  const TextFile& file_;
  std::optional<std::endian> byte_order_;
  Words words_;
  std::string_view bytes_;
};

}  // namespace tessera::ply
