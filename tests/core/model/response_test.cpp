#include <gtest/gtest.h>

#include <cmath>

#include "core/holograms/hologram_renderer.hpp"
#include "core/measurement/mask_pattern.hpp"
#include "core/model/panel_gates.hpp"

namespace ghostphase {
namespace {

constexpr int side_cells = 8;
constexpr int side_px = 128;

/// The light of whole frames, pixel by pixel, against the model's sums over cells and edges.
class FlawedPanel : public testing::TestWithParam<std::tuple<bool, double, double>> {
protected:
    FlawedPanel() {
        std::tie(profile.flip_x, profile.rotation_deg, profile.grating_angle_deg) = GetParam();
        response.panel_b.terms[PanelResponse::stroke] = 0.9;
        response.panel_b.terms[PanelResponse::crosstalk_along] = 0.2;
        response.panel_b.terms[PanelResponse::crosstalk_across] = 0.2;
        data.references.push_back(std::make_shared<const RealImage>(sample_field(
            side_cells, [](FieldPoint point) { return 2 * point.x * point.y + point.x + 0.3; })));
        for (const int mask : {0, 1, 8, 9, 21, 38, 63}) {
            for (const Step step : {Step{0.32, 0.68, 0}, Step{0.5, std::sqrt(0.75), -pi / 2}}) {
                data.records.push_back({.time_s = 1.0 + data.records.size(),
                                        .measurement = {.mask = mask, .step = step, .reference = 1},
                                        .counts = {.dwell_s = 1}});
            }
        }
    }

    std::vector<double> modelled() {
        data.responses = {
            std::make_shared<const ResponseSpan>(0, response, cell_grating(profile, side_cells))};
        return GateModel(data, gates_of(data)).mean_counts(field);
    }

    /// For a field that is 1 in the middle cells, which have neighbours on all sides.
    Complex light_of(const Pattern& pattern) const {
        const auto frame = HologramRenderer(profile).render(pattern);
        const PixelRect area = profile.field();
        const std::array kernel{0.2, 0.6, 0.2};
        Complex sum;
        for (int row = area.top + 16; row < area.bottom() - 16; ++row) {
            for (int column = area.left + 16; column < area.right() - 16; ++column) {
                double grey = 0;
                for (int k = 0; k < 9; ++k) {
                    grey += kernel[k / 3] * kernel[k % 3] *
                            frame->level(row - 1 + k / 3, column - 1 + k % 3);
                }
                sum += std::polar(
                    1.0, two_pi * (0.9 * grey / 256 - profile.grating_cycles_per_column() * column -
                                   profile.grating_cycles_per_row() * row));
            }
        }
        return sum;
    }

    SlmProfile profile{.size_px = {160, 160}, .centre_px = {83, 77}, .field_px = side_px};
    Response response;
    ScanData data{.masks = {.size = side_cells}};
    ComplexImage field = sample_field(side_cells, [](FieldPoint point) {
        return Complex(std::max(std::abs(point.x), std::abs(point.y)) < 0.75 ? 1.0 / 36 : 0);
    });
};

TEST_P(FlawedPanel, TheModelGivesTheLightOfItsPixels) {
    const std::vector<double> counts = modelled();
    const double open = std::abs(light_of({}));
    double worst_if_perfect = 0;
    for (std::size_t i = 0; i < counts.size(); ++i) {
        const Measurement& gate = data.records[i].measurement;
        const double truth = std::abs(light_of(mask_pattern(data.masks, gate.mask, gate.step,
                                                            reference_base(*data.references[1])))) /
                             open;
        EXPECT_NEAR(std::sqrt(counts[i]), truth, 0.008) << i;
        ScanData perfect = data;
        perfect.responses.clear();
        worst_if_perfect = std::max(
            worst_if_perfect,
            std::abs(std::sqrt(GateModel(perfect, gates_of(perfect)).mean_counts(field)[i]) -
                     truth));
    }
    EXPECT_GT(worst_if_perfect, 0.025);
}

TEST_P(FlawedPanel, APauseClearsItsMemory) {
    const std::vector<double> forgetful = modelled();
    response.panel_b.terms[PanelResponse::memory] = 0.1;
    EXPECT_GT(std::abs(modelled()[2] / forgetful[2] - 1), 0.01);
    data.records[2].gap_s = 60;
    EXPECT_NEAR(modelled()[2], forgetful[2], 1e-9);
}

INSTANTIATE_TEST_SUITE_P(Layouts, FlawedPanel,
                         testing::Values(std::tuple(false, 0.0, 0.0), std::tuple(true, 0.0, 0.0),
                                         std::tuple(false, 90.0, 180.0),
                                         std::tuple(true, 0.0, 90.0)));

}  // namespace
}  // namespace ghostphase
