#include <array>
#include <cmath>

#include "drivers/counters/abacus/abacus_registers.hpp"
#include "drivers/counters/bridge/bridge.hpp"
#include "drivers/counters/de2/de2.hpp"
#include "drivers/counters/fpga_tagger/fpga_records.hpp"
#include "drivers/counters/idq/idq.hpp"
#include "drivers/counters/keysight/keysight.hpp"
#include "drivers/counters/tdc1/tdc1_replies.hpp"
#include "drivers/transports/usbtmc.hpp"
#include "tests/fuzz/harness.hpp"

namespace ghostphase::fuzz {
namespace {

using namespace std::string_literals;

void expect_answer(bool was_understood) {
    if (!was_understood) {
        throw Fault(FaultKind::bad_reply, "Not understood.");
    }
}

void require_count(double count) {
    require(std::isfinite(count) && count >= 0);
}

void bridge_answer(std::string_view bytes) {
    const Counts counts = parse_bridge_answer(bytes, 1);
    require(std::isfinite(counts.dwell_s) && counts.dwell_s > 0);
    for (const double count : {counts.coincidences, counts.singles_a.value_or(0),
                               counts.singles_b.value_or(0), counts.accidentals.value_or(0)}) {
        require_count(count);
    }
}

/// In two pieces, as bytes may arrive.
template <typename Reader>
void read_gate(Reader reader, std::string_view bytes) {
    TagLists tags(0, 1);
    reader.read(bytes.substr(0, bytes.size() / 3), tags);
    reader.read(bytes.substr(bytes.size() / 3), tags);
    require(std::isfinite(reader.latest_s()));
}

using Bytes = std::string_view;
constexpr std::array<void (*)(Bytes), 11> parsers = {
    bridge_answer,
    [](Bytes bytes) { require_count(parse_keysight_total(bytes)); },
    [](Bytes bytes) { expect_answer(parse_tdc1_counts(bytes).has_value()); },
    [](Bytes bytes) { expect_answer(parse_de2_frame(bytes).has_value()); },
    [](Bytes bytes) { expect_answer(parse_abacus_model(bytes).has_value()); },
    [](Bytes bytes) { expect_answer(parse_abacus_frame(bytes, 4, 1, 1).has_value()); },
    [](Bytes bytes) { expect_answer(parse_abacus_frame(bytes, 2, 1, 2).has_value()); },
    [](Bytes bytes) { expect_answer(parse_usbtmc_reply(bytes, 1).has_value()); },
    [](Bytes bytes) { read_gate(Tdc1GateReader(std::int64_t{1} << 30), bytes); },
    [](Bytes bytes) { read_gate(FpgaGateReader(7812.5, std::int64_t{1} << 38), bytes); },
    [](Bytes bytes) {
        const auto sum = parse_idq_histogram_sum(bytes, 3);
        expect_answer(sum.has_value());
        require_count(*sum);
    },
};

void parse(std::string_view bytes) {
    const unsigned choice = take_choice(bytes);
    parsers[choice % parsers.size()](bytes);
}

}  // namespace

Harness replies_harness() {
    return {
        "replies",
        parse,
        {"\0"s + R"({"coincidences": 512, "singles_a": 10211, "singles_b": 9876, "dwell_s": 0.1})",
         "\1+5.12000000000000E+002", "\2"s + "1 2 3 4 5 6 7 8",
         "\3" + std::string(40, '\1') + "\xFF", "\4Tausand Abacus AB1004",
         "\5\x7E\5\1\0\0\0\2\xFC"s, "\6\x7E\6\1\0\3\2\0\4\xF5"s,
         "\7\2\1\xFE\0\2\0\0\0\1\0\0\0"s + "5\n",
         "\x08" + little_endian(0x21, 4) + little_endian(0x4002, 4) + little_endian(0x10, 4),
         "\x09\x40" + std::string(5, '\0') + "\0\x10\0\0\0\7"s, "\x0A[3, 0, 12]"}};
}

}  // namespace ghostphase::fuzz
