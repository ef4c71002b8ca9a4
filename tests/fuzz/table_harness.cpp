#include <cmath>

#include "core/formats/table.hpp"
#include "core/import/table_import.hpp"
#include "tests/fuzz/harness.hpp"

namespace ghostphase::fuzz {
namespace {

using namespace std::string_literals;

/// Two bytes of options, the table, and perhaps a form feed and the masks or the order.
void parse(std::string_view bytes) {
    const unsigned first = take_choice(bytes);
    const unsigned second = take_choice(bytes);
    ImportOptions options{
        .protocol = fixed_protocols()[(first & 7U) % fixed_protocols().size()].name,
        .lag = (first & 8U) != 0 ? static_cast<int>(second >> 5) - 2 : 0,
        .arrangement = static_cast<Arrangement>(second & 3U)};
    if ((first & 16U) != 0) {
        options.size = 2 << (second >> 2 & 3U);
    }
    if ((first & 32U) != 0) {
        options.columns = {"2"};
    }
    const std::size_t end = bytes.find('\f');
    ImportTables tables;
    tables.readings.push_back(parse_table(std::string(bytes.substr(0, end)), "table",
                                          {static_cast<DecimalMark>((first >> 6) % 3)}));
    if (end != std::string_view::npos) {
        ((second & 16U) != 0 ? tables.order : tables.masks) =
            parse_table(std::string(bytes.substr(end + 1)), "other");
    }
    const ScanData data = import_tables(std::move(tables), options).data;
    const int masks =
        data.explicit_masks ? data.explicit_masks->signs.height() : data.masks.pixel_count();
    for (const Record& record : data.records) {
        require(record.measurement.mask >= 0 && record.measurement.mask < masks);
        require(std::isfinite(record.counts.coincidences));
    }
}

std::string long_table() {
    std::string text = "\0\0"s;
    for (int mask = 0; mask < 64; ++mask) {
        text += std::to_string(mask * 37 % 11) + '\n';
    }
    return text;
}

}  // namespace

Harness table_harness() {
    return {
        "table",
        parse,
        {"\1\0Title\r\nmask;\"cos\";sin\r\n0;1.234,5;9\r\n1;2,5E+01;#N/A\r\n\r\n2;3;4\r\n3;5;6\r\nTotal;1;2"s,
         "\0\0# comment\nnp.float64(2.62)\nnan\n\n-1e3\n"s,
         "\4\0[[9 1 2]\n [3 4 5]\n [6 7 8]\n [2 2 2]]"s,
         "\0\0\xFF\xFE"s + "9\0\t\0"s + "2\0\n\0"s + "3\0\t\0"s + "4\0"s,
         "\0\0counts\n5\n6\n7\n\f1,1,1,1\n0,1,1,1\n1,0,0,0\n"s,
         "\0\x10"s + "5,05\n6,5\n7\n8\n\f0 3 1 2",
         "\0\0\"a\nb\",c\n1,\"x\ny\"\n2,\"z\n\"\"\"\n3,w\n4,w\n"s, long_table()}};
}

}  // namespace ghostphase::fuzz
