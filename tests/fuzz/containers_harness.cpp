#include <cmath>

#include "core/base/error.hpp"
#include "core/formats/json_tables.hpp"
#include "core/formats/npy.hpp"
#include "drivers/files/packed_tables.hpp"
#include "tests/fuzz/harness.hpp"

namespace ghostphase::fuzz {
namespace {

using namespace std::string_literals;

std::uint32_t crc32_of(std::string_view bytes) {
    std::uint32_t crc = ~0U;
    for (const unsigned char byte : bytes) {
        crc ^= byte;
        for (int bit = 0; bit < 8; ++bit) {
            crc = crc >> 1 ^ ((crc & 1) != 0 ? 0xEDB88320 : 0);
        }
    }
    return ~crc;
}

/// An archive whose members are stored as they are.
std::string zip_of(const std::vector<std::pair<std::string, std::string>>& members) {
    std::string body;
    std::string directory;
    for (const auto& [name, content] : members) {
        const std::string facts = little_endian(10, 2) + std::string(8, '\0') +
                                  little_endian(crc32_of(content), 4) +
                                  little_endian(content.size(), 4) +
                                  little_endian(content.size(), 4) + little_endian(name.size(), 4);
        directory.append("PK\1\2\0\0"s)
            .append(facts)
            .append(10, '\0')
            .append(little_endian(body.size(), 4))
            .append(name);
        body.append("PK\3\4").append(facts).append(name).append(content);
    }
    return body + directory + "PK\5\6\0\0\0\0"s + little_endian(members.size(), 2) +
           little_endian(members.size(), 2) + little_endian(directory.size(), 4) +
           little_endian(body.size(), 4) + "\0\0"s;
}

/// The parts of a workbook, with a form feed after each. A checksum would stop any change to them.
std::string workbook_of(std::string_view parts) {
    std::vector<std::pair<std::string, std::string>> members;
    for (const char* name : {"xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/t", "xl/s"}) {
        members.emplace_back(name, parts.substr(0, parts.find('\f')));
        parts.remove_prefix(std::min(members.back().second.size() + 1, parts.size()));
    }
    return zip_of(members);
}

std::vector<NamedTable> unpack(std::string bytes) {
    ZipArchive archive(std::move(bytes), "archive");
    std::vector<NamedTable> tables;
    for (const PackedTable& part : unpack_archive(archive)) {
        tables.push_back(read_part(part.name, "archive", [&](const std::string& source) {
            return part.is_sheet ? parse_table(part.bytes, source)
                                 : to_table(parse_npy(part.bytes, source), source);
        }));
    }
    join_lists(tables, "archive");
    return tables;
}

/// The first byte chooses JSON, a workbook's parts or a whole archive.
void parse(std::string_view bytes) {
    const unsigned choice = take_choice(bytes) % 3;
    std::vector<NamedTable> tables =
        choice == 0 ? parse_json_tables(bytes, "json").value_or(std::vector<NamedTable>())
                    : unpack(choice == 1 ? workbook_of(bytes) : std::string(bytes));
    const Table table = choose_table(std::move(tables), "file", "", [](const Table& candidate) {
        return candidate.columns() > 1 ? TableFit::whole : TableFit::partial;
    });
    require(table.header.empty() || std::ssize(table.header) == table.columns());
    for (const auto& [cell, word] : table.text_cells) {
        require(cell < table.values.size() && std::isnan(table.values[cell]) &&
                word < table.words.size());
    }
}

}  // namespace

Harness containers_harness() {
    const std::string list = format_npy({"", {2}, {1, 2}});
    return {
        "containers",
        parse,
        {"\0"s + R"({"columns": ["a", "b"], "size": 2, "data": [[1, NaN], ["3", 4]]})",
         "\0"s +
             R"([{"mask": 0, "counts": [1, 2], "note": "x"}, null, {"mask": 1, "counts": [3]}])",
         "\0"s + R"({"a": {"0": 1, "1": 2}, "b": {"1": 3, "0": 4}})",
         "\0"s + "{\"a\": 1}\n{\"a\": 2}\n",
         "\1"s + R"(<w><sheet name="Data" id="1"/></w>)" + '\f' +
             R"(<r><Relationship Id="1" Type="/worksheet" Target="s"/>)" +
             R"(<Relationship Type="/sharedStrings" Target="/xl/t"/></r>)" + '\f' +
             "<s><si><t>cos</t><rPh><t>k</t></rPh></si></s>\f" +
             R"(<w><row r="2"><c r="B2" t="s"><v>0</v></c></row><row><c r="B3"><v>1.5</v></c>)" +
             "<c><is><t>2</t></is></c></row></w>",
         "\2" + zip_of({{"a.npy", list}, {"b.npy", list}})}};
}

}  // namespace ghostphase::fuzz
