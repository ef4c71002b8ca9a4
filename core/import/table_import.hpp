#pragma once

#include <map>
#include <optional>
#include <span>

#include "core/formats/table.hpp"
#include "core/measurement/scan_data.hpp"

namespace ghostphase {

/// Where a table has its masks.
enum class Arrangement {
    automatic,
    rows,     ///< one row per mask and one column per step; or one column in time order
    columns,  ///< the same, transposed
    matrix,   ///< one step's readings as a rectangle, read row by row
};

std::vector<std::string> arrangement_names();
/// Throws InputError for an unknown name.
Arrangement arrangement_named(std::string_view name);

/// Each is an option of `reconstruct`, and messages call it by that name.
struct ImportOptions {
    std::string protocol;
    /// The side of the picture, or its width; by default that of a complete scan.
    std::optional<int> size{};
    std::optional<int> height{};  ///< only the lab's own masks can be other than square
    /// The name of a mask order, or a file of natural indices.
    std::string order = "natural";
    std::optional<Path> masks{};  ///< the lab's own
    /// Each reading belongs to the mask shown this many measurements earlier.
    int lag = 0;
    Arrangement arrangement = Arrangement::automatic;
    /// The readings' columns in the order of the steps, by name or by number from 1.
    std::vector<std::string> columns{};
    std::optional<std::string> mask_column{};
    /// What the table calls its first mask: 0 or 1.
    std::optional<int> first_mask{};
    TableOptions table{};
};

struct ImportedScan {
    ScanData data;
    std::string description;  ///< how the files were understood, in one sentence
    std::map<std::string, std::string> settings;
    std::vector<std::string> warnings;
    /// What fits the readings far better than the options did. `warnings` says so too.
    std::optional<std::string> suggested_order;
    std::optional<int> suggested_lag;
};

/// Reads one table, or one for each step of the protocol. Throws InputError.
ImportedScan import_tables(std::span<const Path> files, const ImportOptions& options,
                           const FileCodecs& codecs);

/// What the files of an import hold.
struct ImportTables {
    std::vector<Table> readings;
    std::optional<Table> masks;
    std::optional<Table> order;
};

/// The same for tables in memory, which take the place of the files that `options` names.
ImportedScan import_tables(ImportTables tables, const ImportOptions& options);

}  // namespace ghostphase
