#include <bit>
#include <map>
#include <sstream>

#include "core/counting/files/tag_file.hpp"
#include "core/counting/pair_counter.hpp"
#include "tests/fuzz/harness.hpp"

namespace ghostphase::fuzz {
namespace {

using namespace std::string_literals;

/// The first byte names the format, or leaves it to be found.
void parse(std::string_view bytes) {
    static const auto formats = tag_format_names();
    const std::size_t choice = take_choice(bytes) % (formats.size() + 1);
    std::istringstream stream{std::string(bytes)};
    PairCounter engine({.window_ps = 3000, .delay_ps = -500});
    const TagFileSummary summary =
        read_tag_stream(stream, "tags", {.format = choice == 0 ? "" : formats[choice - 1]}, engine);
    const CoincidenceTotals totals = engine.finish();
    require(totals.singles_a + totals.singles_b <= summary.tags);
    require(totals.coincidences <= totals.singles_a * totals.singles_b);
}

std::string ptu_entry(std::string name, std::uint32_t type, std::uint64_t value) {
    name.resize(32);
    return name + little_endian(0xFFFFFFFF, 4) + little_endian(type, 4) + little_endian(value, 8);
}

std::string ptu(std::uint32_t record_type) {
    std::string bytes =
        "\0PQTTTR\0\0"s + "1.0.00\0\0"s +
        ptu_entry("TTResultFormat_TTTRRecType", 0x10000008, record_type) +
        ptu_entry("MeasDesc_GlobalResolution", 0x20000008,
                  std::bit_cast<std::uint64_t>((record_type & 0x100) != 0 ? 1.3e-8 : 1e-12)) +
        ptu_entry("MeasDesc_Resolution", 0x20000008, std::bit_cast<std::uint64_t>(4e-12)) +
        ptu_entry("File_Comment", 0x4001FFFF, 8) + "comment " +
        ptu_entry("Header_End", 0xFFFF0008, 0);
    for (std::uint32_t i = 0; i < 40; ++i) {
        bytes += little_endian(i == 20 ? 0xFE000001 : (i % 2) << 25 | 700 * i, 4);
    }
    return bytes;
}

/// A header with these 32-bit fields, and some T3 records.
std::string pre_ptu(std::string header, std::size_t size,
                    const std::map<std::size_t, std::uint32_t>& fields) {
    header.resize(size);
    for (const auto& [byte, value] : fields) {
        header.replace(byte, 4, little_endian(value, 4));
    }
    for (std::uint32_t i = 1; i < 40; ++i) {
        header += little_endian((1 + i % 2) << 28 | 7 * i, 4);
    }
    return '\0' + header;
}

std::string plain_records(bool swabian) {
    std::string bytes(1, '\0');
    for (std::uint64_t i = 1; i < 40; ++i) {
        bytes += swabian
                     ? little_endian(0, 4) + little_endian(1 + i % 2, 4) + little_endian(700 * i, 8)
                     : little_endian(700 * i, 8) + little_endian(i % 2, 2);
    }
    return bytes;
}

}  // namespace

Harness tags_harness() {
    return {"tags",
            parse,
            {ptu(0x01010204), ptu(0x00010204), ptu(0x00010207), ptu(0x01010304), ptu(0x00010303),
             pre_ptu("HydraHarp\0\0\0\0\0\0\0002.0"s, 740,
                     {{340, 3}, {356, 0x40300000}, {664, 1}, {716, 1'000'000}}),
             pre_ptu("PicoHarp 300\0\0\0\0002.0"s, 728,
                     {{340, 1}, {348, 3}, {584, 0x3E800000}, {704, 1'000'000}}),
             plain_records(true), plain_records(false)}};
}

}  // namespace ghostphase::fuzz
