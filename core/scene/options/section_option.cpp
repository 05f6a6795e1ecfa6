#include "core/scene/options/section_option.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/base/numbers.hpp"
#include "core/base/text.hpp"
#include "core/scene/evaluate/measure.hpp"
#include "core/scene/options/options.hpp"

namespace tessera {

SectionPlace parse_section(const std::string& typed) {
  const std::string flag = as_typed("--section", typed), text = lower_case(typed);
  std::string_view rest = text;
  const bool removes_lower = rest.starts_with('-');
  if (removes_lower || rest.starts_with('+')) rest.remove_prefix(1);
  const bool has_axis =
      !rest.empty() && rest[0] >= 'x' && rest[0] <= 'z' && (rest.size() == 1 || rest[1] == '=');
  const int axis = has_axis ? rest[0] - 'x' : 0;
  rest = rest.size() > 1 ? rest.substr(2) : "50%";
  const bool is_share = rest.ends_with('%');
  const std::optional<double> place = parse_number<double>(rest.substr(0, rest.size() - (is_share ? 1 : 0)));
  if (!has_axis || !place || !(std::abs(*place) < kLargestNumber))
    throw Error(flag, "expected an axis and a place, such as x=50%, z=12.5 or -y=0");
  if (is_share && (*place < 0 || *place > 100)) throw Error(flag, "a share must be from 0% to 100%");
  SectionPlace section{.axis = axis, .place = is_share ? *place / 100 : *place, .is_share = is_share};
  section.normal[axis] = removes_lower ? -1 : 1;
  return section;
}

SectionOption::SectionOption(JsonDocument& document, const LoadOptions& options, bool is_model)
    : is_model_(is_model), pointer_(is_model ? "/objects/0/section" : "/section") {
  if (!options.section) return;
  flag_ = as_typed("--section", *options.section);
  section_ = parse_section(*options.section);
  Vec3 point(0);
  point[section_.axis] = section_.place;
  set_point(document, point);
  const Vec3 normal = section_.normal;
  document.set(flag_, pointer_ + "/normal", fmt::format("[{}, {}, {}]", normal.x, normal.y, normal.z));
}

void SectionOption::set_point(JsonDocument& document, Vec3 point) const {
  document.set(flag_, pointer_ + "/point", fmt::format("[{}, {}, {}]", point.x, point.y, point.z));
}

void SectionOption::settle(SceneData& scene, Warnings& warnings) const {
  if (flag_.empty()) return;
  const Box bounds = own_bounds(scene, is_model_ ? 0 : kNoIndex);
  if (bounds.empty()) return;
  Vec3& point = (is_model_ ? scene.objects[0].shaping->section : scene.section)->point.rest;
  const double low = bounds.low[section_.axis], high = bounds.high[section_.axis];
  if (section_.is_share) {
    point[section_.axis] = low + section_.place * (high - low);
    set_point(scene.document, point);
  }
  const bool leaves_nothing = point[section_.axis] == (section_.normal[section_.axis] > 0 ? low : high);
  if (point[section_.axis] < low || point[section_.axis] > high || leaves_nothing) {
    warnings.add(flag_, fmt::format("the plane misses the objects, whose {} runs from {:g} to {:g}",
                                    "xyz"[section_.axis], low, high));
  }
}

}  // namespace tessera
