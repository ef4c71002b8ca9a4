#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/formats/file_codecs.hpp"
#include "core/formats/table_reader.hpp"

namespace ghostphase {

/// A whole table in memory, at 8 bytes a cell. Rows and columns count from 0.
/// For a long text that is needed only row by row, TableReader is leaner.
struct Table {
    std::string source;  ///< names the file in messages
    /// One name for each column, some perhaps empty; or none at all.
    std::vector<std::string> header{};
    /// NaN where a cell is missing or holds text.
    RealImage values{};
    /// Each row's line in a text file, from 1. Empty for an array.
    std::vector<std::uint32_t> lines{};
    /// For each empty row between two others, the row that follows it.
    std::vector<int> gaps{};
    /// The cells that hold text, by their place in `values`, as indices into `words`.
    std::vector<std::pair<std::uint32_t, std::uint32_t>> text_cells{};
    std::vector<std::string> words{};
    /// The shape of the array that this came from. Dimensions after the first are joined.
    std::vector<std::size_t> array_shape{};
    std::vector<std::string> warnings{};

    int rows() const { return values.height(); }
    int columns() const { return values.width(); }
    /// By name, whatever its case, blanks and underscores.
    std::optional<int> find_column(std::string_view name) const;

    /// Nothing for a missing value. Throws InputError for text.
    std::optional<double> optional_number(int row, int column) const;
    /// Throws InputError for text or a missing value.
    double number(int row, int column) const;
    /// Empty unless the cell holds text.
    std::string_view text(int row, int column) const;
    /// For messages: "scan.csv, line 12, column 3".
    std::string place(int row, int column) const;
};

/// A table in text, JSON, .xlsx, .npy, .npz, .mat or HDF5, known by content. Throws InputError.
Table read_table(const Path& file, const FileCodecs& codecs, const TableOptions& options = {});
/// The same for the bytes of a text table, in any encoding.
Table parse_table(std::string bytes, std::string source, const TableOptions& options = {});

}  // namespace ghostphase
