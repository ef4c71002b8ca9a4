// The parsers, against the byte strings that the makers' sources give.

#include <gmock/gmock.h>

#include <sstream>

#include "core/base/byte_order.hpp"
#include "drivers/counters/abacus/abacus_registers.hpp"
#include "drivers/counters/de2/de2.hpp"
#include "drivers/counters/fpga_tagger/fpga_records.hpp"
#include "drivers/counters/keysight/keysight.hpp"
#include "drivers/counters/tdc1/tdc1_replies.hpp"
#include "drivers/transports/usbtmc.hpp"
#include "tests/support/errors.hpp"

namespace ghostphase {
namespace {

using test::faults;
using testing::ElementsAre;
using testing::Optional;

std::string bytes(const std::string& hex) {
    std::istringstream stream(hex);
    std::string result;
    for (int byte = 0; stream >> std::hex >> byte;) {
        result += static_cast<char>(byte);
    }
    return result;
}

/// The tags of the first two inputs, from a stream that arrives one byte at a time.
struct Tags final : TagSink {
    template <class Reader>
    Tags(Reader& reader, const std::string& stream) {
        TagGate gate({1e4}, 1);
        gate.open(this);
        TagLists lists(0, 1);
        for (const char& byte : stream) {
            reader.read({&byte, 1}, lists);
            lists.move_to(gate);
        }
    }
    void begin_gate(double /*tick_ps*/) override {}
    void add(const TagBlock& block) override {
        a_ps.insert(a_ps.end(), block.a_ps.begin(), block.a_ps.end());
        b_ps.insert(b_ps.end(), block.b_ps.begin(), block.b_ps.end());
    }
    std::vector<std::int64_t> a_ps;
    std::vector<std::int64_t> b_ps;
};

const std::string fpga_start = "40 00 00 00 00 00 ";

TEST(FpgaRecords, OneRecordHoldsEveryInputOfItsTickAndOldRecordsArePassedOver) {
    FpgaGateReader reader(7812.5, 1LL << 35);
    const Tags tags(
        reader, bytes("80 10 00 00 00 07 " + fpga_start + "00 31 23 45 67 89 20 31 23 45 67 8A"));
    EXPECT_THAT(tags.a_ps, ElementsAre(38'177'487'070'313));  // 0x123456789 × 7812.5
    EXPECT_EQ(tags.b_ps, tags.a_ps);
    EXPECT_FALSE(reader.has_ended());
}

TEST(FpgaRecords, APairKeepsItsSpacingAcrossTheWrap) {
    FpgaGateReader reader(7812.5, 1LL << 37);
    const Tags tags(reader,
                    bytes(fpga_start + "00 1F FF FF FF FF 40 00 00 00 00 00 00 20 00 00 00 01"));
    EXPECT_EQ(tags.b_ps.at(0) - tags.a_ps.at(0), 15'625);
}

TEST(FpgaRecords, ALossCountsUpToTheRecordThatEndsTheGate) {
    FpgaGateReader spoiled(7812.5, 5);
    EXPECT_THAT([&] { Tags(spoiled, bytes(fpga_start + "80 10 00 00 00 09")); },
                faults(FaultKind::overflow));
    FpgaGateReader whole(7812.5, 5);
    const Tags tags(whole,
                    bytes(fpga_start + "00 10 00 00 00 04 00 10 00 00 00 05 80 10 00 00 00 09"));
    EXPECT_THAT(tags.a_ps, ElementsAre(31'250));
    EXPECT_TRUE(whole.has_ended());
}

TEST(Tdc1Words, TheMakersRecordingHoldsTwoEventsAmongItsDummies) {
    Tdc1GateReader reader(1'000'000'000);
    const Tags tags(reader, bytes("11 EF 01 80 11 EF 01 00 A1 2B CA 2C 11 EF 01 00 11 EF 01 80 "
                                  "11 EF 01 00 A1 FA A5 09"));
    ASSERT_EQ(tags.a_ps.size(), 2);
    EXPECT_EQ(tags.a_ps[1] - tags.a_ps[0], (815'423'402 - 315'400'890) * 1000LL);
}

std::string tdc1_word(std::uint32_t tick, unsigned inputs) {
    return to_little_endian(tick << 5 | inputs, 4);
}

TEST(Tdc1Words, ASmallStepBackIsNoWrap) {
    constexpr std::uint32_t last = (1 << 27) - 1;
    Tdc1GateReader reader(1000);
    const Tags tags(reader, tdc1_word(last - 100, 0x10) + tdc1_word(last - 49, 1) +
                                tdc1_word(last - 50, 2) + tdc1_word(0, 1) + tdc1_word(last, 2));
    EXPECT_THAT(tags.a_ps, ElementsAre(100'000, 200'000));
    EXPECT_THAT(tags.b_ps, ElementsAre(98'000, 198'000));
    EXPECT_FALSE(reader.has_ended());
}

TEST(Tdc1Words, HalfAWordAtTheEndOfASparseStreamIsASlip) {
    Tdc1GateReader reader(10);
    const Tags tags(reader, tdc1_word(0, 1) + tdc1_word(5, 1).substr(2) + tdc1_word(20, 1));
    EXPECT_TRUE(reader.may_have_slipped());
}

TEST(Tdc1Counts, AreExactlyEightWholeNumbers) {
    EXPECT_THAT(parse_tdc1_counts(" 1  2 3 4 5 6 7 80 \r"),
                Optional(ElementsAre(1, 2, 3, 4, 5, 6, 7, 80)));
    for (const char* line :
         {"", "1 2 3 4", "1 2 3 4 5 6 7 8 9", "1 2 3 4 5 6 7 -8", "1 2 3 4 5 6 7.8"}) {
        EXPECT_FALSE(parse_tdc1_counts(line)) << line;
    }
}

TEST(AbacusFrames, ReadsBothDialectsAndNoticesAnyDamagedByte) {
    const std::string wide = bytes("7E 0A 00 00 00 03 E8 01 00 00 00 07 0C");
    EXPECT_THAT(parse_abacus_frame(wide, 4, 0, 2), Optional(ElementsAre(1000, 7)));
    EXPECT_THAT(parse_abacus_frame(bytes("7E 06 1C 00 07 1D 00 00 BF"), 2, 28, 2),
                Optional(ElementsAre(7, 0)));
    EXPECT_FALSE(parse_abacus_frame(wide, 4, 9, 2));
    for (std::size_t index = 0; index < wide.size(); ++index) {
        std::string damaged = wide;
        damaged[index] ^= 0x10;
        EXPECT_FALSE(parse_abacus_frame(damaged, 4, 0, 2)) << index;
    }
}

TEST(AbacusModel, FollowsFromItsName) {
    const auto model = [](const std::string& name) {
        const AbacusModel found = parse_abacus_model("Tausand Abacus " + name).value();
        return std::tuple(found.value_bytes, found.resolution_ns, found.inputs);
    };
    EXPECT_EQ(model("AB1902"), std::tuple(2, 1, 2));
    EXPECT_EQ(model("AB2502\n"), std::tuple(4, 2, 2));
    EXPECT_EQ(model("AB1008"), std::tuple(4, 5, 8));
    EXPECT_FALSE(parse_abacus_model("Tausand Abacus AB1"));
}

TEST(De2Frames, HoldSevenBitsAByte) {
    std::string frame =
        bytes("68 07 00 00 00") + std::string(30, '\0') + bytes("7F 7F 7F 7F 7F FF");
    EXPECT_THAT(parse_de2_frame(frame),
                Optional(ElementsAre(1000, 0, 0, 0, 0, 0, 0, (1ULL << 35) - 1)));
    frame[7] = '\x80';
    EXPECT_FALSE(parse_de2_frame(frame));
}

TEST(UsbtmcReplies, DropPaddingAndDistrustAnEarlyEnd) {
    const std::string header = bytes("02 02 FD 00 03 00 00 00 01 00 00 00");
    EXPECT_EQ(parse_usbtmc_reply(header + "12\n7", 2)->text, "12\n");
    EXPECT_TRUE(parse_usbtmc_reply(header + "12\n7", 2)->ends_message);
    EXPECT_FALSE(parse_usbtmc_reply(header + "12", 2)->ends_message);
    EXPECT_FALSE(parse_usbtmc_reply(header + "12\n7", 3));
}

TEST(KeysightTotals, ATimeoutIsNoCount) {
    EXPECT_EQ(parse_keysight_total("+1.21510000000000E+004\n"), 12151);
    EXPECT_THAT([] { parse_keysight_total("+9.91000000000000E+037"); }, faults(FaultKind::timeout));
    EXPECT_THAT([] { parse_keysight_total(""); }, faults(FaultKind::bad_reply));
}

}  // namespace
}  // namespace ghostphase
