#include <gtest/gtest.h>

#include "core/base/geometry.hpp"
#include "core/masks/orders.hpp"
#include "core/measurement/objects.hpp"
#include "core/reconstruction/reconstruct.hpp"
#include "tests/core/planning/model_bench.hpp"
#include "tests/support/errors.hpp"

namespace ghostphase::test {
namespace {

Recipe with_budget(Recipe recipe, double budget_s) {
    recipe.budget_s = budget_s;
    return recipe;
}

Recipe with_auto_reference(Recipe recipe) {
    recipe.automatic_reference = true;
    return recipe;
}

/// Vortices of charge 1 and 2, and a step of π across the middle.
std::vector<ComplexImage> dark_objects(int size) {
    std::vector<ComplexImage> fields(3, lit_object("blank", size));
    for (int i = 0; i < size * size; ++i) {
        const FieldPoint point = pixel_centre(size, i / size, i % size);
        fields[0][i] *= std::polar(1.0, point.angle_rad());
        fields[1][i] *= std::polar(1.0, 2 * point.angle_rad());
        fields[2][i] *= point.x > 0 ? 1 : -1;
    }
    return fields;
}

double error_of(const ScanData& data, const ComplexImage& truth, Method method) {
    const Result result = reconstruct(data, {.method = method});
    EXPECT_FALSE(result.dark_reference);
    return phase_error_rad(result.field, truth);
}

TEST(FixedPlanner, TakesEachMasksStepsBackToBackInOrder) {
    Recipe recipe = recipe_for("three-step", 8);
    recipe.mask_count = 50;
    recipe.repeats = 2;
    const ScanData data = ModelBench{lit_object("ring", 8)}.scan(recipe);
    ASSERT_EQ(data.records.size(), 300U);
    const std::vector<int> order = mask_order(recipe.order, 8);
    for (int i = 0; i < 300; ++i) {
        const Measurement expected{
            order[i / 3 % 50], i % 3, fixed_protocol("three-step").steps[i % 3], 0,
            Purpose::scan,     1};
        EXPECT_EQ(data.records[i].measurement, expected);
    }
}

TEST(FixedPlanner, RepeatsMaskZeroAndForeseesIt) {
    Recipe recipe = recipe_for("cos-sin", 8);
    recipe.monitor_every = 10;
    const ScanData data = ModelBench{lit_object("ring", 8)}.scan(recipe);
    ASSERT_EQ(data.records.size(), 128U + 6);
    for (std::size_t i = 0; i < data.records.size(); ++i) {
        EXPECT_EQ(data.records[i].measurement.purpose == Purpose::monitor, i % 21 == 20);
    }
    EXPECT_EQ(make_planner(recipe)->remainder({.masks = recipe.masks}).measurements, 134U);
}

TEST(FixedPlanner, FitsTheDwellToABudgetAndThenLeavesMasksOut) {
    const ModelBench bench{lit_object("ring", 8)};
    const ScanData all = bench.scan(with_budget(recipe_for("cos-sin", 8), 32));
    EXPECT_EQ(all.records.size(), 128U);
    EXPECT_NEAR(all.records.back().counts.dwell_s, 0.2, 1e-6);
    EXPECT_EQ(bench.scan(with_budget(recipe_for("cos-sin", 8), 4.1)).records.size(), 40U);
    EXPECT_THAT([] { make_planner(with_budget(recipe_for("cos-sin", 8), 0.1)); },
                refuses("scan.budget_s"));
}

std::vector<Recipe> every_kind_of_recipe() {
    Recipe monitored = with_budget(recipe_for("four-step", 8), 70);
    monitored.monitor_every = 7;
    monitored.reference_phase_rad = RealImage(8, 8, 0.5);
    Recipe random = with_auto_reference(with_budget(recipe_for("cos-sin", 8), 70));
    random.masks.family = MaskFamily::random;
    Recipe flat = with_budget(recipe_for("efficient", 8), 70);
    flat.automatic_reference = false;
    return {monitored,
            random,
            flat,
            with_budget(recipe_for("cos-sin", 16), 20),
            with_auto_reference(with_budget(recipe_for("cos-sin", 8), 70)),
            with_budget(recipe_for("efficient", 16), 70)};
}

TEST(Planners, ResumeFromAnyRecordAsIfNothingHadHappened) {
    for (const Recipe& recipe : every_kind_of_recipe()) {
        const ModelBench bench{lit_object("vortex", recipe.masks.size)};
        const ScanData whole = bench.scan(recipe);
        ScanData pieces{.masks = recipe.masks};
        for (std::size_t end = 0; end <= whole.records.size() + 3; end += end < 90 ? 1 : 3) {
            bench.run(recipe, pieces, end);
        }
        EXPECT_TRUE(pieces.records == whole.records) << recipe.protocol;
        EXPECT_EQ(pieces.references.size(), whole.references.size()) << recipe.protocol;
    }
}

TEST(Planners, FillTheirBudgetAndAnExtensionEvenOnASlowBench) {
    for (const double overhead_s : {0.05, 0.08}) {
        for (const Recipe& first : every_kind_of_recipe()) {
            const ModelBench bench{.field = lit_object("pi-slit", first.masks.size),
                                   .overhead_s = overhead_s};
            ScanData data{.masks = first.masks};
            for (const double factor : {1.0, 1.1, 3.0}) {
                const double budget_s = factor * *first.budget_s;
                bench.run(with_budget(first, budget_s), data);
                EXPECT_LE(data.records.back().time_s, budget_s + 1e-9) << first.protocol;
                EXPECT_GT(data.records.back().time_s, 0.97 * budget_s) << first.protocol;
            }
        }
    }
}

TEST(AutoReference, MakesDarkObjectsExactUnderFixedProtocols) {
    for (const ComplexImage& field : dark_objects(32)) {
        const ModelBench bench{.field = field, .noisy = false};
        EXPECT_TRUE(reconstruct(bench.scan(recipe_for("cos-sin", 32)), {}).dark_reference);
        for (const char* protocol : {"cos-sin", "cos-sin-plus", "three-step", "four-step"}) {
            const ScanData data = bench.scan(with_auto_reference(recipe_for(protocol, 32)));
            EXPECT_LT(error_of(data, field, Method::exact), 1e-6) << protocol;
        }
    }
}

TEST(AutoReference, ServesRandomMasksOfAnySize) {
    Recipe recipe = with_auto_reference(recipe_for("cos-sin", 10));
    recipe.masks.family = MaskFamily::random;
    for (const ComplexImage& field : dark_objects(10)) {
        const ScanData data = ModelBench{.field = field, .noisy = false}.scan(recipe);
        EXPECT_LT(error_of(data, field, Method::exact), 1e-3);
    }
}

TEST(AutoReference, StaysFlatWhereThatIsBright) {
    for (const char* name : {"azimuthal-ring", "double-slit"}) {
        const ModelBench bench{lit_object(name, 32)};
        EXPECT_EQ(bench.scan(with_auto_reference(recipe_for("cos", 32))).references.size(), 1U);
    }
}

TEST(EfficientPlanner, FindsDarkObjects) {
    for (const ComplexImage& field : dark_objects(32)) {
        const ScanData data = ModelBench{field}.scan(with_budget(recipe_for("efficient", 32), 200));
        EXPECT_LT(error_of(data, field, Method::regularised), 0.15);
    }
}

TEST(EfficientPlanner, LearnsRateAndBackgroundFromTheCounts) {
    const ComplexImage field = lit_object("azimuthal-ring", 32);
    const auto scan = [&](double rate_hz, double background_hz, double budget_s) {
        const ModelBench bench{field, rate_hz, background_hz, 0.05, true, false};
        const ScanData data = bench.scan(with_budget(recipe_for("efficient", 32), budget_s));
        EXPECT_LT(error_of(data, field, Method::regularised), 0.25) << rate_hz;
        return data.records.back().measurement;
    };
    const Measurement usual = scan(1e4, 100, 300);
    EXPECT_GT(scan(100, 1, 30000).dwell_s, 10 * usual.dwell_s);
    EXPECT_GT(scan(1e4, 3000, 600).step.alpha, usual.step.alpha);
}

TEST(EfficientPlanner, EndsWithinItsBudgetWhenThereIsNoLight) {
    const ModelBench bench{.field = lit_object("blank", 32), .rate_hz = 0};
    const ScanData data = bench.scan(with_budget(recipe_for("efficient", 32), 100));
    EXPECT_LE(data.records.back().time_s, 100);
    EXPECT_TRUE(reconstruct(data, {.method = Method::regularised}).dark_reference);
}

}  // namespace
}  // namespace ghostphase::test
