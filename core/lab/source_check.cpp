#include "core/lab/source_check.hpp"

#include <algorithm>

#include "core/base/calendar.hpp"
#include "core/base/geometry.hpp"
#include "core/holograms/hologram_renderer.hpp"

namespace ghostphase {
namespace {

double true_pairs(const Counts& counts) {
    return counts.coincidences - counts.accidentals.value_or(0);
}

}  // namespace

Heralding heralding_of(const Counts& counts) {
    const auto share_of = [&](std::optional<double> singles) {
        return singles.value_or(0) > 0 ? std::optional(true_pairs(counts) / *singles)
                                       : std::nullopt;
    };
    return {share_of(counts.singles_b), share_of(counts.singles_a)};
}

Pattern vortex_pattern(int charge, int field_px) {
    if (charge == 0) {
        return {};
    }
    constexpr int most_cells = 256;
    return still_pattern(sample_field(std::min(most_cells, field_px), [charge](FieldPoint at) {
        return std::polar(1.0, charge * at.angle_rad());
    }));
}

double SourceCheck::true_pairs_hz() const {
    return true_pairs(open) / open.dwell_s;
}

std::optional<double> SourceCheck::ratio_to_accidentals() const {
    return open.accidentals.value_or(0) > 0 ? std::optional(open.coincidences / *open.accidentals)
                                            : std::nullopt;
}

std::optional<double> SourceCheck::spiral_width() const {
    const auto peak = std::ranges::max_element(spiral, {}, &SpiralRate::rate_hz);
    if (peak == spiral.end() || peak->rate_hz <= 5 * peak->sigma_hz) {
        return {};
    }
    const double half_hz = peak->rate_hz / 2;
    const auto crossing = [&](const auto& from, const auto& end) -> std::optional<double> {
        const auto below =
            std::find_if(from, end, [&](const SpiralRate& rate) { return rate.rate_hz < half_hz; });
        if (below == end) {
            return {};
        }
        const auto above = std::prev(below);
        return std::lerp(1.0 * above->charge, 1.0 * below->charge,
                         (above->rate_hz - half_hz) / (above->rate_hz - below->rate_hz));
    };
    const auto high = crossing(peak, spiral.end());
    const auto low = crossing(std::make_reverse_iterator(std::next(peak)), spiral.rend());
    return high && low ? std::optional(*high - *low) : std::nullopt;
}

Settings settings_for_check(Settings settings) {
    settings.take_section("scan", Settings(settings.shared_schema()));
    settings.set("scan.size", 2);
    return settings;
}

SourceCheck measure_source(const Bench& bench, const CheckOptions& options,
                           const Progress& progress) {
    constexpr double open_dwells = 5;
    const double total_s = options.dwell_s * (open_dwells + 2 * options.most_charge + 2);
    double done_s = 0;
    // Both on the same cells, so that opposite vortices cancel.
    const int field_px = std::min(bench.slm_a.renderer->profile().field_px,
                                  bench.slm_b.renderer->profile().field_px);
    const auto count = [&](int charge_a, int charge_b, double dwell_s) {
        progress.report(done_s / total_s);
        done_s += dwell_s;
        bench.slm_a.display->show(bench.slm_a.prepare(vortex_pattern(charge_a, field_px)),
                                  progress.stop);
        bench.slm_b.display->show(bench.slm_b.prepare(vortex_pattern(charge_b, field_px)),
                                  progress.stop);
        return bench.settle_and_count(dwell_s, progress.stop);
    };
    const auto spiral_rate = [](int charge, const Counts& counts) {
        const double variance = std::max(counts.coincidences + counts.accidentals.value_or(0), 1.0);
        return SpiralRate{charge, true_pairs(counts) / counts.dwell_s,
                          std::sqrt(variance) / counts.dwell_s};
    };
    SourceCheck check{.time = utc_now()};
    for (int charge = 1; charge <= options.most_charge; ++charge) {
        for (const int own : {charge, -charge}) {
            check.spiral.push_back(spiral_rate(own, count(own, -own, options.dwell_s)));
        }
    }
    double stray_hz = spiral_rate(0, count(1, 0, options.dwell_s)).rate_hz / 2;
    stray_hz += spiral_rate(0, count(0, -1, options.dwell_s)).rate_hz / 2;
    // Last, so that the SLMs are left with plain gratings.
    check.open = count(0, 0, open_dwells * options.dwell_s);
    check.spiral.push_back(spiral_rate(0, check.open));
    if (check.spiral.back().rate_hz > 5 * check.spiral.back().sigma_hz) {
        check.crosstalk = std::max(stray_hz, 0.0) / check.true_pairs_hz();
    }
    std::ranges::sort(check.spiral, {}, &SpiralRate::charge);
    return check;
}

}  // namespace ghostphase
