#include "tests/fuzz/harness.hpp"

#include <gtest/gtest.h>

#include <random>

#include "core/base/error.hpp"

namespace ghostphase::fuzz {
namespace {

class Fuzzing : public testing::TestWithParam<Harness (*)()> {};

TEST_P(Fuzzing, StartsFromInputsThatAreAccepted) {
    const Harness harness = GetParam()();
    ASSERT_FALSE(harness.seeds.empty());
    for (const std::string& seed : harness.seeds) {
        EXPECT_NO_THROW(harness.parse(seed)) << testing::PrintToString(seed);
    }
}

TEST_P(Fuzzing, DamageIsReadOrRefused) {
    const Harness harness = GetParam()();
    std::mt19937 random(1);
    int refusals = 0;
    for (int trial = 0; trial < 500; ++trial) {
        std::string bytes = harness.seeds[trial % harness.seeds.size()];
        bytes[random() % bytes.size()] = static_cast<char>(random());
        bytes.erase(random() % bytes.size(), random() % 8);
        try {
            harness.parse(bytes);
        } catch (const InputError&) {
            ++refusals;
        } catch (const Fault&) {
            ++refusals;
        }
    }
    EXPECT_GT(refusals, 0);
}

INSTANTIATE_TEST_SUITE_P(Parsers, Fuzzing,
                         testing::Values(table_harness, npy_harness, containers_harness,
                                         tags_harness, replies_harness, settings_harness,
                                         session_harness),
                         [](const auto& harness) { return harness.param().name; });

}  // namespace
}  // namespace ghostphase::fuzz
