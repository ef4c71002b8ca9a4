#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/base/error.hpp"
#include "core/calibration/response/findings.hpp"
#include "core/calibration/sweeper.hpp"
#include "core/holograms/cell_grating.hpp"

namespace ghostphase {
namespace {

/// A share of the budget, and the usual number of gates.
struct Part {
    double share;
    int gates;
};

constexpr Part light_check{0.02, 30};
constexpr Part coarse_wavefront{0.02, 44};
constexpr Part coarse_transfer{0.04, 80};
constexpr Part steadiness{0.06, 100};
constexpr Part panel_b_part{0.27, 420};
constexpr Part panel_a_part{0.15, 260};
constexpr Part fine_transfer{0.20, 300};
constexpr Part fine_wavefront{0.22, 264};
constexpr int all_gates = light_check.gates + 2 * coarse_wavefront.gates + coarse_transfer.gates +
                          steadiness.gates + panel_b_part.gates + panel_a_part.gates +
                          fine_transfer.gates + fine_wavefront.gates;

constexpr int coarse_cells = 16;
constexpr int most_fine_cells = 64;
constexpr int least_field_px = 64;

bool fits_panel(const SlmProfile& profile) {
    return profile.usable_area().contains(profile.field_bounds());
}

/// 0 unless it stands out from its noise.
double clear_value(Measured measured) {
    return std::abs(measured.value) > 3 * measured.uncertainty ? measured.value : 0;
}

class ResponseRun {
public:
    ResponseRun(const Bench& bench, const Progress& progress, double budget_s)
        : prober_(bench, progress, budget_s, all_gates) {
        found_.given_a = found_.a = prober_.profile(Arm::a);
        found_.b = prober_.profile(Arm::b);
    }

    /// Each part needs the bench roughly right in what the others measure, so wavefront and
    /// register are taken coarsely first. Returns why it has failed, or nothing.
    std::string run() {
        if (std::string objection = check_light(); !objection.empty()) {
            return objection;
        }
        correct_wavefront(coarse_wavefront);
        correct_wavefront(coarse_wavefront);
        if (!correct_register(coarse_transfer, coarse_cells)) {
            return "Patterns on the two SLMs do not undo each other. Run `ghostphase calibrate "
                   "beam` "
                   "first, or allow more time if the light is weak.";
        }
        measure_scatter();
        found_.panel_b = survey_panel(prober_, Arm::b, begin(panel_b_part), found_.noise,
                                      found_.wavefront.envelope);
        found_.panel_a = survey_panel(prober_, Arm::a, begin(panel_a_part), found_.noise,
                                      found_.wavefront.envelope);
        const bool has_matched = correct_register(fine_transfer, fine_cells());
        correct_wavefront(fine_wavefront);
        const bool has_signal = has_matched && found_.panel_a.probes.fit.has_signal &&
                                found_.panel_b.probes.fit.has_signal;
        return has_signal ? ""
                          : "The pairs are too few or too unsteady to measure the response. Allow "
                            "more time.";
    }

    const Findings& findings() const { return found_; }

private:
    int begin(Part part) { return prober_.begin_part(part.share, part.gates); }

    /// Crossed stripes of 0 and π pass singles but no pairs, and a dark SLM neither.
    std::string check_light() {
        const auto stripes = [](bool along_x) {
            return shared_cells(sample_field(8, [&](FieldPoint point) {
                return Complex(std::cos(2 * pi * (along_x ? point.x : point.y)) > 0 ? 1 : -1);
            }));
        };
        const Cells dark = shared_cells({1, 1, 0});
        const std::array<std::array<Cells, 2>, 3> kinds{
            {{blank_, blank_}, {stripes(true), stripes(false)}, {blank_, dark}}};
        std::array<RatePoint, 3> totals;
        const int gates = begin(light_check);
        for (int gate = 0; gate < gates; ++gate) {
            // In blocks, since the first gate of each remembers the last of the one before.
            const int kind = 3 * gate / gates;
            const Probe probe = prober_.take(kinds[kind][0], kinds[kind][1]);
            if (gate > 0 && 3 * (gate - 1) / gates == kind) {
                totals[kind].counts += probe.counts.coincidences;
                totals[kind].exposure_s += probe.counts.dwell_s;
                if (kind > 0) {
                    found_.noise.without_pairs.push_back(probe);
                }
            }
        }
        const double open_hz = totals[0].rate_hz();
        const double crossed_hz = totals[1].rate_hz();
        if ((open_hz - crossed_hz) * totals[0].exposure_s >
            6 * std::sqrt(totals[0].counts + totals[1].counts + 1)) {
            return {};
        }
        return fmt::format(
            "No signal of pairs: {:.1f} coincidences a second with both SLMs open, and {:.1f} "
            "under patterns that "
            "pass none. Check the laser, and run `ghostphase calibrate delay` and `calibrate beam` "
            "first.",
            open_hz, crossed_hz);
    }

    void correct_wavefront(Part part) {
        found_.wavefront =
            measure_wavefront(prober_, begin(part), found_.noise, found_.given_a.zernike_rad);
        found_.a.zernike_rad = found_.wavefront.correction_rad;
        prober_.set_profile(Arm::a, found_.a);
    }

    void measure_scatter() {
        std::vector<Probe> repeats(begin(steadiness));
        std::ranges::generate(repeats, [&] { return prober_.take(blank_, blank_); });
        found_.noise.scatter = scatter_of(std::span(repeats).subspan(1));
    }

    /// Cells of two periods or more, and no finer than the blur.
    int fine_cells() const {
        const double blur_px =
            std::max(found_.transfer.width_px[0].value, found_.transfer.width_px[1].value);
        const double least_px = std::max(1.8 * found_.b.grating_period_px, 1.2 * blur_px);
        int size = 8;
        while (size < most_fine_cells && found_.b.field_px >= 2 * size * least_px) {
            size *= 2;
        }
        return size;
    }

    bool correct_register(Part part, int size) {
        const Response panels{.panel_a = found_.panel_a.response,
                              .panel_b = found_.panel_b.response};
        ArmTransfer& transfer = found_.transfer;
        transfer = fit_transfer(probe_transfer(prober_, begin(part), size), panels, found_.noise,
                                found_.wavefront.envelope);
        // From what is left now to what the bench had as it was set.
        const auto [shift_px, warp] = undone_by(found_.a);
        transfer.shift_px[0].value += shift_px.real();
        transfer.shift_px[1].value += shift_px.imag();
        transfer.stretch.value += warp.real();
        transfer.rotation_rad.value += warp.imag();

        found_.a = registered(transfer);
        const auto [new_shift_px, new_warp] = undone_by(found_.a);
        found_.shift_left_px =
            Complex(transfer.shift_px[0].value, transfer.shift_px[1].value) - new_shift_px;
        found_.warp_left = Complex(transfer.stretch.value, transfer.rotation_rad.value) - new_warp;
        prober_.set_profile(Arm::a, found_.a);
        return transfer.probes.fit.has_signal;
    }

    /// A mirror turns the other way.
    double turn_sign() const { return found_.a.flip_x != found_.a.flip_y ? -1 : 1; }

    /// As much of the match as leaves A's field on its panel.
    SlmProfile registered(const ArmTransfer& transfer) const {
        SlmProfile a = found_.given_a;
        a.zernike_rad = found_.a.zernike_rad;
        const auto adopt = [&](auto change) {
            SlmProfile trial = a;
            change(trial);
            a = fits_panel(trial) ? trial : a;
        };
        adopt([&](SlmProfile& trial) {
            trial.field_px -=
                2 * static_cast<int>(std::lround(trial.field_px * clear_value(transfer.stretch) /
                                                 (2 + 2 * transfer.stretch.value)));
        });
        adopt([&](SlmProfile& trial) {
            const double turn_deg = turn_sign() * clear_value(transfer.rotation_rad) * 180 / pi;
            trial.rotation_deg = wrap_phase((trial.rotation_deg - turn_deg) * pi / 180) * 180 / pi;
            trial.rotation_deg =
                turn_deg != 0 ? std::round(100 * trial.rotation_deg) / 100 : a.rotation_deg;
        });
        adopt([&](SlmProfile& trial) {
            const double scale = static_cast<double>(trial.field_px) / found_.b.field_px;
            const FieldPoint shift_px = place_on_panel(
                trial, {clear_value(transfer.shift_px[0]), -clear_value(transfer.shift_px[1])});
            trial.centre_px.x -= static_cast<int>(std::lround(scale * shift_px.x));
            trial.centre_px.y += static_cast<int>(std::lround(scale * shift_px.y));
        });
        return a;
    }

    /// The shift, and stretch + i·rotation, that this profile takes away from the given one's.
    std::pair<Complex, Complex> undone_by(const SlmProfile& a) const {
        const SlmProfile& given = found_.given_a;
        const double scale = static_cast<double>(found_.b.field_px) / a.field_px;
        const auto moved_along = [&](FieldPoint direction) {
            const FieldPoint on_panel = place_on_panel(a, direction);
            return scale * ((given.centre_px.x - a.centre_px.x) * on_panel.x -
                            (given.centre_px.y - a.centre_px.y) * on_panel.y);
        };
        return {{moved_along({1, 0}), moved_along({0, -1})},
                {static_cast<double>(given.field_px) / a.field_px - 1,
                 turn_sign() * std::arg(given.rotor() / a.rotor())}};
    }

    Prober prober_;
    Findings found_;
    Cells blank_ = shared_cells({1, 1, 1});
};

}  // namespace

Calibration calibrate_response(const Bench& bench, const Settings& settings,
                               const Progress& progress, const CalibrationOptions& options) {
    for (const Slm* slm : {&bench.slm_a, &bench.slm_b}) {
        if (const SlmProfile& profile = slm->renderer->profile();
            profile.field_px < least_field_px) {
            throw InputError(
                fmt::format("{}.field_px is {}, and measuring the response needs {} or more.",
                            profile.key, profile.field_px, least_field_px));
        }
    }
    ResponseRun run(bench, progress, options.budget_s);
    const std::string objection = run.run();
    return conclude(objection.empty()
                        ? report_findings(run.findings(), settings.integer("scan.size"))
                        : Calibration{.summary = objection},
                    settings, progress);
}

}  // namespace ghostphase
