#include "core/model/gate_model.hpp"

#include <gtest/gtest.h>

#include <random>

#include "core/model/conjugate_gradients.hpp"
#include "tests/support/model_scan.hpp"

namespace ghostphase::test {
namespace {

/// Three steps of each mask, under a flat and a tilted reference, in no order.
ScanData shuffled_scan(MaskFamily family, const ComplexImage& field) {
    ModelScan scan = model_scan("three-step", field.width());
    scan.masks.family = family;
    scan.rate_hz = 1;
    scan.background_hz = 0;
    scan.dwell_s = 3;
    ScanData data = scan.of(field);
    RealImage tilt(field.width(), field.height());
    std::iota(tilt.begin(), tilt.end(), 0.0);
    data.references.push_back(std::make_shared<RealImage>(tilt));
    scan.append(data, field, 1);
    std::ranges::shuffle(data.records, std::mt19937(1));
    return data;
}

Planes random_planes(int width, int height, SplitMix64& random) {
    Planes planes;
    planes.re = random_signs(width, height, random);
    planes.im = random_signs(width, height, random);
    return planes;
}

TEST(GateModel, PredictsEachGatesCountsInTheGatesOrder) {
    const ComplexImage field = lopsided_field(8, 8);
    for (const MaskFamily family : {MaskFamily::hadamard, MaskFamily::random}) {
        const ScanData data = shuffled_scan(family, field);
        GateModel model(data, gates_of(data));
        const std::vector<double> precise = model.mean_counts(field);
        const ComplexVector light = model.light(Planes(field, 64), 1.0 / 64);
        Planes quick(static_cast<int>(light.size()), 1);
        model.forward(Planes(field, 1), quick);
        for (int k = 0; k < quick.size(); ++k) {
            const double counts = data.records[k].counts.coincidences;
            EXPECT_NEAR(precise[k], counts, 1e-13);
            EXPECT_NEAR(model.gates()[k].mean_counts(light[k]), counts, 1e-6);
            EXPECT_NEAR(model.gates()[k].mean_counts(quick.at(k)), counts, 1e-6);
        }
    }
}

TEST(GateModel, HasItsAdjointOnEveryGrid) {
    SplitMix64 random(1);
    for (const auto& [family, coarsening] :
         {std::pair(MaskFamily::hadamard, 1), {MaskFamily::hadamard, 2}, {MaskFamily::random, 1}}) {
        const ScanData data = shuffled_scan(family, lopsided_field(8, 8));
        std::vector<Gate> gates = gates_of(data);
        std::erase_if(gates, [&, side = coarsening](const Gate& gate) {
            return !GateModel::resolves(data, gate.mask, side);
        });
        ASSERT_EQ(gates.size(), data.records.size() / coarsening / coarsening);
        GateModel model(data, gates, coarsening);
        const Planes field = random_planes(8 / coarsening, 8 / coarsening, random);
        const Planes weights = random_planes(static_cast<int>(gates.size()), 1, random);
        Planes light = weights;
        model.forward(field, light);
        Planes spread(field.width(), field.height());
        model.add_adjoint(weights, 2, spread);
        EXPECT_NEAR(2 * dot(light, weights), dot(field, spread), 1e-2);
    }
}

TEST(ConjugateGradients, SolveASystemInAsManyStepsAsItHasEigenvalues) {
    const auto apply = [](const ComplexVector& x, ComplexVector& y) {
        y = {2.0 * x[0] + x[1], x[0] + 3.0 * x[1]};
    };
    const auto as_it_is = [](const ComplexVector& x, ComplexVector& y) { y = x; };
    const ComplexVector values = {{4, 1}, {7, -2}};
    ComplexVector solution(2);
    EXPECT_FALSE(conjugate_gradients(apply, as_it_is, {1, 1e-20}, values, solution));
    solution = ComplexVector(2);
    EXPECT_TRUE(conjugate_gradients(apply, as_it_is, {2, 1e-20}, values, solution));
    EXPECT_LT(std::abs(solution[0] - Complex(1, 1)) + std::abs(solution[1] - Complex(2, -1)),
              1e-12);
}

}  // namespace
}  // namespace ghostphase::test
