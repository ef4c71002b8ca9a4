#include <algorithm>
#include <cmath>

#include "core/reconstruction/spectrum.hpp"

namespace ghostphase {
namespace {

constexpr std::size_t fewest_masks = 16;

void set_background(Tally& tally, double rate_hz) {
    for (Reading& reading : tally.readings) {
        reading.background = rate_hz * reading.exposure_s;
    }
}

/// The mean real part of the coefficients beyond mask 0, and what a real picture would allow.
struct Shift {
    double mean = 0;
    double tolerance = 0;
};

Shift shift_of(const Spectrum& spectrum) {
    double sum = 0;
    double squares = 0;
    const auto count = static_cast<double>(spectrum.coefficients.size() - 1);
    for (const Coefficient& coefficient : std::span(spectrum.coefficients).subspan(1)) {
        sum += coefficient.value.real();
        squares += std::pow(coefficient.value.real(), 2);
    }
    const double mean = sum / count;
    return {mean, 4 * std::sqrt(std::max(squares / count - mean * mean, 0.0) / count)};
}

/// The background for which a typical mask passes only the reference: near enough to start from.
double first_guess_hz(const Tally& tally, const Spectrum& spectrum) {
    const Reading& open = tally.readings_of(spectrum.masks.front()).front();
    const double transmission = open.step.rate_for(1, 1);
    double rates_hz = 0;
    double passed = 0;
    double count = 0;
    for (const TalliedMask& mask : spectrum.masks.subspan(1)) {
        for (const Reading& reading : tally.readings_of(mask)) {
            rates_hz += reading.rate_hz();
            passed += reading.step.alpha * reading.step.alpha;
            ++count;
        }
    }
    const double guess_hz =
        (rates_hz * transmission - open.rate_hz() * passed) / (count * transmission - passed);
    return std::isfinite(guess_hz) ? guess_hz : 0;
}

}  // namespace

void fit_background(const ScanData& data, Tally& tally) {
    // Another lab's masks need not be half open, so their coefficients may share a mean.
    if (tally.background_known || tally.masks.empty() || data.explicit_masks) {
        return;
    }
    std::vector<Spectrum> spectra = solve_spectra(data, tally);
    const Spectrum& start = main_spectrum(spectra);
    const auto main = static_cast<std::size_t>(&start - spectra.data());
    const Shift clean = shift_of(start);
    if (start.masks.size() < fewest_masks || !start.has_open_mask ||
        is_balanced(tally.readings_of(start.masks[1])) || std::abs(clean.mean) <= clean.tolerance) {
        return;
    }
    const auto shift_at = [&](double rate_hz) {
        set_background(tally, rate_hz);
        return shift_of(solve_spectra(data, tally)[main]).mean;
    };
    double rate_hz = first_guess_hz(tally, start);
    double shift = shift_at(rate_hz);
    double next_hz = rate_hz + shift * start.a / 1.5;
    for (int round = 0; round < 4 && std::isfinite(next_hz); ++round) {
        const double next_shift = shift_at(next_hz);
        if (std::abs(next_shift) >= std::abs(shift)) {
            break;
        }
        const double slope = (next_shift - shift) / (next_hz - rate_hz);
        rate_hz = next_hz;
        shift = next_shift;
        next_hz = rate_hz - shift / slope;
    }
    // Only a table can have had too much subtracted.
    const bool possible = rate_hz > 0 || tally.noise == Noise::unknown;
    set_background(tally, possible && std::abs(shift) < std::abs(clean.mean) ? rate_hz : 0);
}

}  // namespace ghostphase
