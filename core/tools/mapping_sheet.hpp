#pragma once

#include <string>

#include "core/tools/mapping_study.hpp"

namespace tessera {

/// The four pictures side by side, each over a heat map of its errors, with their figures and one scale.
/// Times are left out, so that the sheet is the same on every machine.
Image draw_mapping_sheet(const MappingStudy& study, const std::string& title, SimdLevel level);

/// The raw forward method's holes and overdraw, as one sentence.
std::string describe(const RawForward& counts);

}  // namespace tessera
