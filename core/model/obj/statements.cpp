#include "core/model/obj/statements.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "core/base/buffer.hpp"
#include "core/base/chunks.hpp"
#include "core/base/limits.hpp"
#include "core/base/numbers.hpp"
#include "core/model/readers.hpp"
#include "core/model/words.hpp"

namespace tessera::obj {
namespace {

constexpr std::size_t kChunkBytes = std::size_t{1} << 20;

enum Kind { kPosition, kUv, kNormal, kFace, kOther };
using KindCounts = std::array<std::size_t, kOther + 1>;

Kind kind_of(std::string_view keyword) {
  const auto small = [&](std::size_t i) { return keyword[i] | 0x20; };
  if (keyword.size() == 1) return small(0) == 'v' ? kPosition : small(0) == 'f' ? kFace : kOther;
  if (keyword.size() != 2 || small(0) != 'v') return kOther;
  return small(1) == 't' ? kUv : small(1) == 'n' ? kNormal : kOther;
}

std::vector<std::string_view> cut_between_statements(std::string_view text) {
  std::vector<std::string_view> stretches;
  while (!text.empty()) {
    std::size_t feed = text.find('\n', kChunkBytes);
    while (feed != std::string_view::npos && Words::is_continued(text.substr(0, feed + 1))) {
      feed = text.find('\n', feed + 1);
    }
    stretches.push_back(text.substr(0, std::min(feed, text.size()) + 1));
    text.remove_prefix(stretches.back().size());
  }
  return stretches;
}

[[gnu::flatten]] KindCounts count_statements(const TextFile& file, std::string_view stretch) {
  KindCounts counts{};
  for (Words lines(file, stretch); lines.more();) ++counts[kind_of(Words(file, lines.line(true)).word())];
  return counts;
}

class ChunkReader {
 public:
  ChunkReader(const TextFile& file, Statements& whole, const KindCounts& before, const KindCounts& totals)
      : file_(file), lists_(whole.lists.data()), origin_(whole.origin), seen_(before), totals_(totals) {
    chunk_.first_position = before[kPosition];
    chunk_.uvs.file_has_any = totals[kUv] > 0;
    chunk_.normals.file_has_any = totals[kNormal] > 0;
  }

  [[gnu::flatten]] Chunk read(std::string_view stretch, std::size_t faces) {
    chunk_.corners.reserve(3 * faces);
    for (Words lines(file_, stretch); lines.more();) {
      Words words(file_, lines.line(true));
      const std::string_view keyword = words.word();
      const Kind kind = kind_of(keyword);
      if (kind == kPosition) read_position(words);
      if (kind == kUv) read_uv(words);
      if (kind == kNormal) read_normal(words);
      if (kind == kFace) read_face(words);
      if (kind == kOther) read_other(keyword, Words(words));
      ++seen_[kind];
    }
    return std::move(chunk_);
  }

 private:
  /// Indices by `Kind`.
  using Corner = std::array<std::uint32_t, 3>;

  static bool fits(Vec3 value) {
    return std::abs(value.x) <= kLargestCoordinate && std::abs(value.y) <= kLargestCoordinate &&
           std::abs(value.z) <= kLargestCoordinate;
  }

  [[gnu::noinline]] void leave_out_point(Words words, Vec3 position) {
    // These fail: a face cannot do without a corner, and a huge number is no mark for a missing one.
    for (int i = 0; i < 3 && (totals_[kFace] > 0 || std::isfinite(position.x + position.y + position.z)); ++i)
      words.number();
    chunk_.nan_points.push_back(seen_[kPosition]);
    lists_[seen_[kPosition]].position = Float3{0};
  }

  void read_position(Words& words) {
    const Words before = words;
    const Vec3 position{words.any_number(), words.any_number(), words.any_number()};
    if (!fits(position)) return leave_out_point(before, position);
    chunk_.bounds.add(position);
    lists_[seen_[kPosition]].position = position - origin_;
    if (words.more_before_comment()) read_color(Words(words));
  }

  [[gnu::noinline]] void read_color(Words words) {
    Float4 color{-1};
    int channels = 0;
    while (channels < 4 && words.more_before_comment()) color[channels++] = std::max(words.number(), 0.0);
    // One more number is a weight, which only curves use.
    if (channels < 3) return;
    chunk_.colors.resize(seen_[kPosition] - chunk_.first_position, Float4{-1});
    chunk_.colors.push_back(color);
  }

  void read_uv(Words& words) {
    const Vec3 uv{words.any_number(), words.more_before_comment() ? 1 - words.any_number() : 1, 0};
    chunk_.has_nan_uvs |= !fits(uv);
    lists_[seen_[kUv]].uv = fits(uv) ? Vec2(uv) : Vec2{0};
  }

  void read_normal(Words& words) {
    const Vec3 normal{words.any_number(), words.any_number(), words.any_number()};
    chunk_.has_nan_normals |= !fits(normal);
    lists_[seen_[kNormal]].normal = fits(normal) ? unit_or_zero(normal) : Vec3{0};
  }

  std::uint32_t read_index(Words& words, Kind kind) const {
    const char* start = words.position();
    const bool backwards = words.skip('-');
    std::uint64_t number = 0;
    const int digits = words.take_digits(number);
    if (digits == 0 && kind != kPosition && !backwards) return kNoIndex;
    const std::uint64_t index = backwards ? seen_[kind] - number : number - 1;
    if (index < (backwards ? seen_[kind] : totals_[kind]) && digits < 19) return index;
    // Some programs write 0 for "none".
    if (number == 0 && digits == 1 && kind != kPosition) return kNoIndex;
    fail_index({start, words.position()}, kind, digits);
  }

  [[noreturn, gnu::noinline]] void fail_index(std::string_view written, Kind kind, int digits) const {
    if (digits == 0) fail_corner(written.data());
    constexpr std::array kNames{"vertex", "texture coordinate", "normal"};
    const bool backwards = written.starts_with('-');
    file_.fail(written.data(), fmt::format("{} index {} is out of range; the file has {}{}", kNames[kind],
                                           written.substr(0, 24), backwards ? seen_[kind] : totals_[kind],
                                           backwards ? " before this line" : ", counted from 1"));
  }

  [[noreturn, gnu::noinline]] void fail_corner(const char* at) const {
    Words(file_, file_.text().substr(at - file_.text().data()))
        .fail_expecting("a corner such as 7, 7/3 or 7/3/5");
  }

  Corner read_corner(Words& words) const {
    const char* start = words.position();
    Corner corner{read_index(words, kPosition), kNoIndex, kNoIndex};
    const std::string_view first(start, words.position());
    // Large files tend to give the same index three times, and comparing is quicker than reading.
    const auto next_index = [&](Kind kind) {
      const bool same = corner[kPosition] < totals_[kind] && first[0] != '-' && words.skip_repeat(first);
      return same ? corner[kPosition] : read_index(words, kind);
    };
    if (words.skip('/')) corner[kUv] = next_index(kUv);
    if (words.skip('/')) corner[kNormal] = next_index(kNormal);
    if (!words.at_word_end() && *words.position() != '#') fail_corner(start);
    return corner;
  }

  [[gnu::noinline]] void store_side_index(SideIndices& side, std::uint32_t index) const {
    if (side.stored.empty()) side.stored.reserve(chunk_.corners.capacity());
    while (side.stored.size() < chunk_.corners.size()) {
      side.stored.push_back(side.implied(chunk_.corners[side.stored.size()]));
    }
    side.stored.push_back(index);
  }

  void read_face(Words& words) {
    std::uint32_t size = 0;
    for (; words.more_before_comment(); ++size) {
      const Corner corner = read_corner(words);
      const auto note = [&](SideIndices& side, std::uint32_t index) {
        if (index != side.implied(corner[kPosition]) || !side.stored.empty()) store_side_index(side, index);
      };
      note(chunk_.uvs, corner[kUv]);
      note(chunk_.normals, corner[kNormal]);
      chunk_.corners.push_back(corner[kPosition]);
    }
    if (size != 3 || !chunk_.face_sizes.empty()) {
      if (size < 3) return drop_short_face(Words(words), size);
      chunk_.face_sizes.resize(chunk_.faces, 3);
      chunk_.face_sizes.push_back(size);
    }
    ++chunk_.faces;
  }

  /// Old exporters write a loose edge as a face of two corners.
  [[gnu::noinline]] void drop_short_face(Words words, std::uint32_t size) {
    if (size < 2 || words.position()[-1] != '\n') words.fail_expecting("three corners or more");
    const std::size_t kept = chunk_.corners.size() - size;
    chunk_.lines.push_back({chunk_.corners[kept], chunk_.corners[kept + 1]});
    chunk_.corners.resize(kept);
    for (SideIndices* side : {&chunk_.uvs, &chunk_.normals})
      side->stored.resize(std::min(side->stored.size(), kept));
  }

  static SmoothingGroup read_group(Words& words) {
    const std::string_view name = words.word();
    if (is_keyword(name, "off") || name.empty()) return kNeverSmooth;
    return static_cast<SmoothingGroup>(parse_number<std::uint64_t>(name).value_or(1) % 0x7fff'ffff);
  }

  [[gnu::noinline]] void read_other(std::string_view keyword, Words words) {
    const auto is = [&](std::string_view wanted) { return is_keyword(keyword, wanted); };
    constexpr std::array kUnseen{"mg", "vp", "lod", "bevel", "c_interp", "d_interp", "maplib", "usemap"};
    if (is("l")) {
      for (std::uint32_t last = kNoIndex; words.more_before_comment();) {
        const std::uint32_t next = read_corner(words)[kPosition];
        if (last != kNoIndex) chunk_.lines.push_back({last, next});
        last = next;
      }
    } else if (is("p")) {
      while (words.more_before_comment()) chunk_.points.push_back(read_corner(words)[kPosition]);
    } else if (is("s")) {
      chunk_.groups.emplace_back(chunk_.faces, read_group(words));
    } else if (is("usemtl")) {
      chunk_.materials.push_back({{chunk_.faces, chunk_.lines.size(), chunk_.points.size()}, words.rest()});
    } else if (is("o") || is("g")) {
      chunk_.names.push_back({chunk_.faces, is("o"), words.rest()});
    } else if (is("mtllib")) {
      chunk_.libraries.push_back(words.rest());
    } else if (chunk_.unknown.empty() && !keyword.starts_with('#') &&
               std::none_of(kUnseen.begin(), kUnseen.end(), is)) {
      chunk_.unknown = keyword;
    }
  }

  const TextFile& file_;
  Vertex* lists_;
  Vec3 origin_;
  KindCounts seen_;
  KindCounts totals_;
  Chunk chunk_;
};

}  // namespace

Statements read_statements(const TextFile& file) {
  // Counting first tells each chunk where its vertices go and what a negative index means.
  const std::vector<std::string_view> stretches = cut_between_statements(file.text());
  std::vector<KindCounts> before(stretches.size() + 1);
  run_jobs(stretches.size(), [&](std::size_t i) { before[i + 1] = count_statements(file, stretches[i]); });
  for (std::size_t i = 1; i < before.size(); ++i) {
    for (std::size_t kind = 0; kind < kOther; ++kind) before[i][kind] += before[i - 1][kind];
  }
  const KindCounts& totals = before.back();
  const std::size_t longest_list = std::max({totals[kPosition], totals[kUv], totals[kNormal]});
  check_model_count(file.path, longest_list, limits::kVertices, "vertices");
  check_model_count(file.path, totals[kFace], limits::kTriangles, "faces");

  Statements whole{.positions = totals[kPosition]};
  resize_large(whole.lists, longest_list);
  whole.chunks.resize(stretches.size());
  const auto read_chunk = [&](std::size_t i) {
    const std::size_t faces = before[i + 1][kFace] - before[i][kFace];
    whole.chunks[i] = ChunkReader(file, whole, before[i], totals).read(stretches[i], faces);
  };
  run_jobs(stretches.size(), read_chunk);

  // Only now does it show whether the model lies so far off that its positions lost detail as floats.
  Box bounds;
  for (const Chunk& chunk : whole.chunks) bounds.add(chunk.bounds);
  whole.origin = origin_for(bounds);
  if (whole.origin != Vec3{0}) {
    run_jobs(stretches.size(), [&](std::size_t i) {
      if (!whole.chunks[i].bounds.empty()) read_chunk(i);
    });
  }
  return whole;
}

}  // namespace tessera::obj
