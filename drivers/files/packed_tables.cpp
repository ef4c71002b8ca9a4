#include "drivers/files/packed_tables.hpp"

#include "core/base/error.hpp"

namespace ghostphase {

std::vector<PackedTable> unpack_archive(ZipArchive& archive) {
    if (archive.has("xl/workbook.xml")) {
        return read_workbook(archive);
    }
    if (archive.has("content.xml") || archive.has("[Content_Types].xml")) {
        throw InputError(archive.source() +
                         ": this is an office document, but no .xlsx workbook. Save the table as "
                         ".xlsx or CSV.");
    }
    std::vector<PackedTable> tables;
    for (const std::string& name : archive.names()) {
        if (constexpr std::string_view ending = ".npy"; name.ends_with(ending)) {
            PackedTable& table =
                tables.emplace_back(PackedTable{name.substr(0, name.size() - ending.size()), {}});
            archive.read(name, [&](std::string_view piece) { table.bytes += piece; });
        }
    }
    return tables;
}

}  // namespace ghostphase
