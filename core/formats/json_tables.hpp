#pragma once

#include "core/formats/table_file.hpp"

namespace ghostphase {

/// The tables anywhere in a JSON text: nested lists, lists of records, and what pandas writes.
/// Nothing if the text is not meant as JSON. Throws InputError.
std::optional<std::vector<NamedTable>> parse_json_tables(std::string_view text,
                                                         const std::string& source);

}  // namespace ghostphase
