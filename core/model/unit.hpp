#pragma once

#include "core/base/word_table.hpp"

namespace tessera {

enum class Unit { kMetre, kCentimetre, kMillimetre, kInch, kFoot };
inline constexpr Word<Unit> kUnitWords[] = {{Unit::kMetre, "m"},
                                            {Unit::kCentimetre, "cm"},
                                            {Unit::kMillimetre, "mm"},
                                            {Unit::kInch, "in"},
                                            {Unit::kFoot, "ft"}};

inline double millimetres_in(Unit unit) {
  constexpr double kLengths[] = {1000, 10, 1, 25.4, 304.8};
  return kLengths[static_cast<int>(unit)];
}

}  // namespace tessera
