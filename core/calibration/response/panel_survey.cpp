#include "core/calibration/response/panel_survey.hpp"

#include <algorithm>
#include <cmath>

#include "core/calibration/sweeper.hpp"
#include "core/holograms/panel_light.hpp"
#include "core/holograms/zernike.hpp"

namespace ghostphase {
namespace {

/// Stripes of these widths in cells along x and y, multiplied. 0 is none.
struct Stripes {
    int width_x = 0;
    int width_y = 0;

    /// 0 or 1.
    int level(int row, int column) const {
        return ((width_x > 0 ? column / width_x : 0) + (width_y > 0 ? row / width_y : 0)) % 2;
    }
};

constexpr std::array<Stripes, 6> stripe_kinds{{{1, 0}, {0, 1}, {4, 0}, {0, 4}, {1, 1}, {1, 0}}};

using LevelPairs = std::array<std::array<double, 2>, 2>;

struct StripeProbe {
    std::array<Complex, 2> levels;
    /// The beam's share in the cells with each level now and before, and in the edges from each
    /// level to each.
    LevelPairs cells{};
    LevelPairs right_edges{};
    LevelPairs lower_edges{};
};

/// Upright, uncorrected and with two periods or more to a cell, so that all cells are alike.
std::pair<SlmProfile, int> survey_layout(SlmProfile profile) {
    constexpr int most_cells = 64;
    const int period_px = static_cast<int>(std::lround(profile.grating_period_px));
    const int cell_px =
        period_px * std::max(2, (profile.field_px - 1) / (most_cells * period_px) + 1);
    const int size = std::max(profile.field_px / cell_px / 8 * 8, 8);
    profile.field_px = std::min(size * cell_px, profile.field_px);
    profile.rotation_deg = 90 * std::round(profile.rotation_deg / 90);
    return {profile, size};
}

/// Like the steps of scans, and anything between.
std::array<Complex, 2> draw_levels(Prober& prober) {
    const double kind = prober.random();
    const Complex constant = prober.random_phasor();
    const double alpha = 0.2 + 0.55 * prober.random();
    const Complex other = kind < 0.45   ? std::polar(1.0, 2 * std::acos(alpha))
                          : kind < 0.55 ? prober.random_phasor()
                          : kind < 0.70 ? Complex(alpha - 0.85)
                          : kind < 0.78 ? Complex()
                          : kind < 0.94 ? prober.random() * prober.random_phasor()
                                        : Complex(1);
    const Complex second = constant * (prober.random() < 0.5 ? other : std::conj(other));
    return prober.random() < 0.5 ? std::array{constant, second} : std::array{second, constant};
}

StripeProbe weigh_stripes(const std::array<Complex, 2>& levels, Stripes now, Stripes before,
                          const RealImage& weights) {
    StripeProbe probe{levels};
    for (int row = 0; row < weights.height(); ++row) {
        for (int column = 0; column < weights.width(); ++column) {
            const int level = now.level(row, column);
            const double weight = weights(row, column);
            probe.cells[level][before.level(row, column)] += weight;
            if (column > 0) {
                probe.right_edges[now.level(row, column - 1)][level] +=
                    (weight + weights(row, column - 1)) / 2;
            }
            if (row > 0) {
                probe.lower_edges[now.level(row - 1, column)][level] +=
                    (weight + weights(row - 1, column)) / 2;
            }
        }
    }
    return probe;
}

PanelResponse response_of(std::span<const double> values) {
    PanelResponse response;
    std::copy_n(values.begin(), response.terms.size(), response.terms.begin());
    return response;
}

/// For all probes but the first, which only has to be remembered.
std::vector<Complex> stripe_light(const PanelResponse& response, const CellGrating& grating,
                                  const std::vector<StripeProbe>& probes) {
    PanelLight panel(response, grating);
    std::vector<Complex> lights;
    std::array before{panel.cell(probes[0].levels[0]), panel.cell(probes[0].levels[1])};
    for (const StripeProbe& probe : std::span(probes).subspan(1)) {
        const std::array now{panel.cell(probe.levels[0]), panel.cell(probe.levels[1])};
        Complex& light = lights.emplace_back();
        for (int i = 0; i < 2; ++i) {
            for (int j = 0; j < 2; ++j) {
                if (probe.cells[i][j] > 0) {
                    light +=
                        probe.cells[i][j] * (now[i].light + panel.remembered(now[i], before[j]));
                }
                if (probe.right_edges[i][j] > 0) {
                    light += probe.right_edges[i][j] * panel.edge(now[i], now[j], true);
                }
                if (probe.lower_edges[i][j] > 0) {
                    light += probe.lower_edges[i][j] * panel.edge(now[i], now[j], false);
                }
            }
        }
        before = now;
    }
    return lights;
}

std::vector<FitParameter> panel_parameters() {
    std::vector<FitParameter> parameters;
    for (const PanelTermGroup& group : panel_term_groups()) {
        const bool is_crosstalk = group.first == PanelResponse::crosstalk_along ||
                                  group.first == PanelResponse::crosstalk_across;
        for (int i = 0; i < group.count; ++i) {
            const double perfect = PanelResponse().terms[group.first + i];
            // Crosstalk falls off with distance, and its cost has no slope at 0 to start from.
            const double spread = group.usual_spread / (is_crosstalk ? std::pow(4, i) : 1);
            const double start = is_crosstalk ? spread / 2 : perfect;
            parameters.push_back(
                {start, is_crosstalk && i == 0 ? 0 : perfect - 1, perfect + 1, spread, perfect});
        }
    }
    return parameters;
}

/// Puts the SLM under test in its layout. A's correction of the wavefront would move its wraps from
/// cell to cell, so B shows it meanwhile. Returns what the other SLM shows.
Cells prepare_survey(Prober& prober, Arm arm, SlmProfile layout) {
    const SlmProfile own = prober.profile(arm);
    if (arm == Arm::a) {
        layout.zernike_rad.clear();
    }
    prober.set_profile(arm, layout);
    return shared_cells(sample_field(arm == Arm::a ? 32 : 1, [&](FieldPoint point) {
        return std::polar(1.0, arm == Arm::a
                                   ? zernike_phase_rad(own.zernike_rad, place_on_panel(own, point))
                                   : 0);
    }));
}

}  // namespace

Measured PanelSurvey::derive(const std::function<double(const PanelResponse&)>& function) const {
    return probes.fit.derive(
        [&](std::span<const double> values) { return function(response_of(values)); });
}

PanelSurvey survey_panel(Prober& prober, Arm arm, int gates, const ProbeNoise& noise,
                         const Envelope& envelope) {
    const SlmProfile own = prober.profile(arm);
    const auto [layout, size] = survey_layout(own);
    const Cells partner = prepare_survey(prober, arm, layout);
    const CellGrating grating = cell_grating(prober.profile(arm), size);
    const RealImage weights = envelope.weights(size);

    std::vector<StripeProbe> shown;
    std::vector<Probe> probes;
    Stripes before;
    for (int gate = 0; gate < gates; ++gate) {
        const Stripes now =
            stripe_kinds[static_cast<std::size_t>(prober.random() * stripe_kinds.size())];
        shown.push_back(
            weigh_stripes(draw_levels(prober), now, std::exchange(before, now), weights));
        ComplexImage cells(size, size);
        for (int i = 0; i < size * size; ++i) {
            cells[i] = shown.back().levels[now.level(i / size, i % size)];
        }
        const Cells tested = shared_cells(std::move(cells));
        probes.push_back(arm == Arm::a ? prober.take(tested, partner)
                                       : prober.take(partner, tested));
    }
    prober.set_profile(arm, own);

    const auto powers = [&](std::span<const double> values) {
        std::vector<double> norms;
        for (const Complex light : stripe_light(response_of(values), grating, shown)) {
            norms.push_back(std::norm(light));
        }
        return norms;
    };
    PanelSurvey survey;
    survey.probes = fit_probes(std::span(probes).subspan(1), noise, powers, panel_parameters(),
                               slm_name(arm) + ", two levels");
    survey.response = response_of(survey.probes.fit.parameters);
    // A fit follows as much noise as it has terms.
    double photons = 0;
    for (const Probe& probe : probes) {
        photons += survey.probes.open_rate_hz * probe.counts.dwell_s;
    }
    survey.uncertainty = std::sqrt(int{PanelResponse::term_count} *
                                   survey.probes.fit.excess_scatter / (4 * photons + 1));
    return survey;
}

}  // namespace ghostphase
