#include "core/counting/t3_decoder.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "tests/support/vector_targets.hpp"

namespace ghostphase {
namespace {

TEST(T3Decoder, KeepsEachPicosecondOverDaysOnEveryProcessor) {
    // At 1 kHz, one call's records span more than the vectors can hold.
    for (const double period_ps : {12'512.587663189168, 1'001'103.2, 1e9 + 0.3}) {
        std::mt19937 random(1);
        std::vector<std::uint32_t> records;
        std::vector<long double> expected_ps;
        std::uint64_t wraps = 0;
        while (records.size() < 9001) {
            const std::uint32_t added = random() % 1024;
            const std::uint32_t sync = random() % 1024;
            const std::uint32_t ticks = random() % 32'768;
            const std::uint32_t input = random() % 3;
            records.push_back(0xFE000000 | added);
            records.push_back(input << 25 | ticks << 10 | sync);
            records.push_back(0x82000000 | sync);  // a marker
            wraps += std::max(added, 1U);
            if (input == 1) {
                expected_ps.push_back((wraps * 1024 + sync) * static_cast<long double>(period_ps) +
                                      16 * ticks);
            }
        }
        test::on_every_vector_target([&] {
            T3Decoder decoder(T2Format::hydraharp_v2, period_ps, 16, 1, 2);
            std::vector<std::int64_t> b_ps;
            for (std::span rest = records; !rest.empty();) {
                const std::size_t count =
                    std::min<std::size_t>(rest.size(), rest.size() > 5000 ? 13 : 5000);
                const TagBlock block = decoder.decode(rest.first(count));
                b_ps.insert(b_ps.end(), block.b_ps.begin(), block.b_ps.end());
                rest = rest.subspan(count);
            }
            ASSERT_EQ(b_ps.size(), expected_ps.size());
            // A double holds the time since a call's first record to 53 bits.
            const long double allowed_ps = period_ps > 1e8 ? 128 : 0.8;
            for (std::size_t index = 0; index < b_ps.size(); ++index) {
                ASSERT_LE(std::abs(b_ps[index] - expected_ps[index]), allowed_ps) << period_ps;
            }
        });
    }
}

}  // namespace
}  // namespace ghostphase
