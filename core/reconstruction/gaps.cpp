#include "core/reconstruction/gaps.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "core/reconstruction/error_bars.hpp"
#include "core/reconstruction/regularised/fit.hpp"

namespace ghostphase {
namespace {

/// The masks that first resolve one grid.
struct Level {
    std::vector<int> whole;
    std::vector<int> lacking;
};

/// The levels that lack no more masks than rows are missing. The others are not yet measured.
std::vector<Level> levels_with_gaps(const ScanData& data, const Spectrum& main) {
    const std::size_t rows = data.records.size();
    const std::size_t lost_rows = std::max(row_index(data.records, rows - 1) + 1, rows) - rows;
    if (lost_rows == 0 || !data.has_hadamard_masks() || main.dark) {
        return {};
    }
    std::vector<bool> is_whole(data.masks.pixel_count());
    for (std::size_t k = 0; k < main.masks.size(); ++k) {
        const Symmetric& covariance = main.coefficients[k].covariance;
        is_whole[main.masks[k].mask] = main.masks[k].mask == 0 || covariance.is_full() ||
                                       (!main.has_sine && covariance.trace() > 0);
    }
    std::vector<Level> levels(resolution_level(1, data.masks.size) + 1);
    for (int mask = 0; mask < data.masks.pixel_count(); ++mask) {
        Level& level = levels[resolution_level(mask, data.masks.size)];
        (is_whole[mask] ? level.whole : level.lacking).push_back(mask);
    }
    std::erase_if(levels, [&](const Level& level) {
        return level.lacking.empty() || level.lacking.size() > lost_rows;
    });
    return levels;
}

/// Those of the fit under one reference, with c_0 real. Empty if it fails.
ComplexVector fitted_coefficients(const Evidence& evidence, int reference,
                                  const std::stop_token& stop) {
    const ScanData& data = evidence.data;
    const Fit fit = fit_field(evidence, {.stop = stop});
    if (!is_sound(fit)) {
        return {};
    }
    const Planes field = resample(fit.field, data.width());
    ComplexVector coefficients = CoefficientMap(data, grid_pattern(data, reference, 1))
                                     .forward(field.to_image(evidence.unit() / field.size()),
                                              reference_pattern(data, reference));
    const Complex turn = std::polar(1.0, -std::arg(coefficients[0]));
    for (Complex& coefficient : coefficients) {
        coefficient *= turn;
    }
    return coefficients;
}

/// A few measured masks of a level, spread over it.
std::vector<int> masks_to_withhold(const Level& level) {
    constexpr std::size_t most_masks = 24;
    const std::size_t count = std::min(most_masks, (level.whole.size() + 7) / 8);
    std::vector<int> masks(count);
    for (std::size_t k = 0; k < count; ++k) {
        masks[k] = level.whole[(2 * k + 1) * level.whole.size() / (2 * count)];
    }
    return masks;
}

ComplexVector fitted_without(const std::set<int>& withheld, ScanData data, int reference,
                             const std::stop_token& stop) {
    std::erase_if(data.records,
                  [&](const Record& record) { return withheld.contains(record.measurement.mask); });
    Tally tally = tally_records(data);
    fit_background(data, tally);
    const std::vector<Spectrum> spectra = solve_spectra(data, tally);
    return spectra.empty() ? ComplexVector()
                           : fitted_coefficients({data, tally, spectra}, reference, stop);
}

}  // namespace

std::optional<FilledSpectrum> fill_gaps(const ScanData& data, const Tally& tally,
                                        const std::vector<Spectrum>& spectra,
                                        const std::stop_token& stop) {
    const Spectrum& main = main_spectrum(spectra);
    const std::vector<Level> levels = levels_with_gaps(data, main);
    if (levels.empty()) {
        return std::nullopt;
    }
    std::set<int> withheld;
    for (const Level& level : levels) {
        std::ranges::copy(masks_to_withhold(level), std::inserter(withheld, withheld.end()));
    }
    const ComplexVector fitted = fitted_coefficients({data, tally, spectra}, main.reference, stop);
    const ComplexVector tried = fitted_without(withheld, data, main.reference, stop);
    if (fitted.empty() || tried.empty()) {
        return std::nullopt;
    }
    std::map<int, std::pair<TalliedMask, Coefficient>> all;
    for (std::size_t k = 0; k < main.masks.size(); ++k) {
        all[main.masks[k].mask] = {main.masks[k], main.coefficients[k]};
    }
    FilledSpectrum result{std::make_unique<std::vector<TalliedMask>>(), main};
    for (const Level& level : levels) {
        const std::vector<int> trials = masks_to_withhold(level);
        double squared_error = 0;
        for (const int mask : trials) {
            squared_error += std::norm(tried[mask] - all[mask].second.value) / trials.size();
        }
        for (const int mask : level.lacking) {
            auto& [tallied, coefficient] =
                all.try_emplace(mask, TalliedMask{main.reference, mask}, Coefficient())
                    .first->second;
            const bool is_half = coefficient.covariance.trace() > 0;
            coefficient.value =
                is_half ? main.turn * solve_coefficient(tally.readings_of(tallied), main.a,
                                                        tally.noise, fitted[mask] / main.turn)
                                          .value
                        : fitted[mask];
            // With nothing to try it on, the filling may be all wrong.
            const double whole_error =
                trials.empty() && mask != 0 ? std::norm(fitted[mask]) : squared_error;
            result.squared_error += is_half ? whole_error / 2 : whole_error;
            ++result.filled;
        }
    }
    result.spectrum.coefficients.clear();
    for (const auto& [mask, entry] : all) {
        result.masks->push_back(entry.first);
        result.spectrum.coefficients.push_back(entry.second);
    }
    result.spectrum.masks = *result.masks;
    return result;
}

}  // namespace ghostphase
