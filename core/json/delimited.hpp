#pragma once

#include "core/json/table.hpp"

namespace tessera {

/// Fills the table's columns and rows from its `content`, which is CSV or TSV as spreadsheets save it.
void read_delimited(Table& table);

}  // namespace tessera
