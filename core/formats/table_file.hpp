#pragma once

#include <functional>

#include "core/formats/numeric_array.hpp"
#include "core/formats/table.hpp"

namespace ghostphase {

/// One of the tables that a file holds.
struct NamedTable {
    std::string name;  ///< of its sheet, variable or dataset
    Table table{};
    /// Why it could not be read. That matters only if it is the one that is needed.
    std::string problem{};
    /// The lists of equal length, tables of the same file, that are its columns.
    std::vector<std::string> members{};
    bool is_in_order = true;  ///< its writer chose its place among the others
};

/// Every table of a file of any kind. Throws InputError.
std::vector<NamedTable> read_tables(const Path& file, const FileCodecs& codecs,
                                    const TableOptions& options = {});

/// What `read` gives for this part of the file `source`, or the InputError that it throws.
NamedTable read_part(const std::string& name, const std::string& source,
                     const std::function<Table(const std::string& part_source)>& read);
Table to_table(const NumericArray& array, std::string source);

/// Adds a table for each set of lists of one length in one group, as their columns.
void join_lists(std::vector<NamedTable>& tables, const std::string& source);

/// Whether a user who asks for `wanted` may mean this table or a group that holds it.
bool may_mean(std::string_view wanted, std::string_view name);

enum class TableFit { none, partial, whole };

/// The one that `wanted` names, or else the only one that fits best. `fit` may throw InputError for
/// none, and is not asked where there is no choice. Throws an InputError that lists the tables.
Table choose_table(std::vector<NamedTable> tables, const std::string& source,
                   const std::string& wanted, const std::function<TableFit(const Table&)>& fit);

}  // namespace ghostphase
