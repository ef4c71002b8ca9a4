#include <gtest/gtest.h>

#include "core/measurement/mask_pattern.hpp"
#include "core/measurement/objects.hpp"
#include "drivers/files/library_codecs.hpp"
#include "drivers/open_bench.hpp"

namespace ghostphase {
namespace {

Counts measure(const Bench& bench, const Pattern& a, const Pattern& b, double dwell_s) {
    bench.slm_a.display->show(bench.slm_a.prepare(a), {});
    bench.slm_b.display->show(bench.slm_b.prepare(b), {});
    return bench.settle_and_count(dwell_s, {});
}

TEST(IdealBench, CountsEqualTheSumOverTheCellsShown) {
    Settings settings(full_schema());
    settings.set("bench.simulator.noise", SettingValue(false));
    const Bench bench = open_bench(settings, library_codecs());
    for (const MaskSet& masks : {MaskSet{.size = 16}, MaskSet{MaskFamily::random, 13, 2}}) {
        const ComplexImage object = built_in_object("spiral-flower", masks.size);
        const RealImage envelope = standard_envelope(masks.size);
        const Pattern a = still_pattern(object);
        const auto vortex =
            std::make_shared<const ComplexImage>(built_in_object("vortex", masks.size));
        for (int mask = 0; mask < 40; ++mask) {
            const Pattern b =
                mask_pattern(masks, mask, {0.3, 0.6, 0.1 * mask}, mask % 8 < 4 ? vortex : nullptr);
            const ComplexImage cells = b.transmission();
            Complex field = 0;
            double power = 0;
            for (std::size_t i = 0; i < cells.size(); ++i) {
                field += envelope[i] * object[i] * cells[i];
                power += envelope[i] * std::norm(cells[i]);
            }
            const Counts counts = measure(bench, a, b, 2);
            EXPECT_NEAR(counts.coincidences, 2 * (10000 * std::norm(field) + 100), 1e-8);
            EXPECT_NEAR(*counts.singles_a, 2 * 200200, 1e-6);
            EXPECT_NEAR(*counts.singles_b, 2 * (200000 * power + 200), 1e-6);
            EXPECT_EQ(counts.accidentals, 200);
        }
    }
}

TEST(IdealBench, NoiseIsPoissonAndIndependentFromGateToGate) {
    const Bench bench = open_bench(Settings(full_schema()), library_codecs());
    for (const double dwell_s : {0.0003, 1.0}) {
        constexpr int gates = 5000;
        const double mean = 10100 * dwell_s;
        double sum = 0;
        double squares = 0;
        double products = 0;
        double last = 0;
        for (int i = 0; i < gates; ++i) {
            const double z =
                (measure(bench, {}, {}, dwell_s).coincidences - mean) / std::sqrt(mean);
            sum += z;
            squares += z * z;
            products += z * std::exchange(last, z);
        }
        EXPECT_NEAR(sum / gates, 0, 0.05);
        EXPECT_NEAR(squares / gates, 1, 0.08);
        EXPECT_NEAR(products / gates, 0, 0.05);
    }
}

}  // namespace
}  // namespace ghostphase
