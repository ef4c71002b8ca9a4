#pragma once

#include <cstddef>

namespace ghostphase {

// All far above real use. Whatever passes one is refused before memory is spent on it.

inline constexpr std::size_t largest_table_bytes = std::size_t{512} << 20;
/// A whole 512 × 512 four-step scan fits on one line.
inline constexpr std::size_t longest_line_bytes = std::size_t{32} << 20;
inline constexpr std::size_t most_table_columns = std::size_t{1} << 21;
/// Of a table, or of all the arrays in a file.
inline constexpr std::size_t most_table_values = std::size_t{1} << 26;

/// JSON takes some tens of bytes for each value while it is read.
inline constexpr std::size_t most_json_values = std::size_t{1} << 24;
/// The sheets, members or datasets of one file.
inline constexpr std::size_t most_tables_in_file = 10'000;

inline constexpr std::size_t largest_picture_bytes = std::size_t{256} << 20;
inline constexpr int largest_picture_side_px = 8192;

}  // namespace ghostphase
