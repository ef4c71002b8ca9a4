#include "core/reconstruction/spectrum.hpp"

#include <algorithm>
#include <cmath>

namespace ghostphase {
namespace {

/// |c_0|², and how well it is known.
struct ReferencePower {
    double rate_hz = 0;
    double variance = 0;
    Complex turn = 1;
    bool linear = false;
};

ReferencePower from_open_mask(std::span<const Reading> readings, Noise noise) {
    if (is_balanced(readings)) {
        const Coefficient fringe = solve_balanced(readings, noise);
        const double power = std::abs(fringe.value);
        return {power, fringe.covariance.trace(), power > 0 ? std::conj(fringe.value) / power : 1,
                true};
    }
    double signal = 0;
    double counts = 0;
    double exposure_s = 0;
    for (const Reading& reading : readings) {
        const double transmission = reading.step.rate_for(1, 1);
        signal += transmission * (reading.counts - reading.background);
        counts += transmission * transmission * std::max(reading.counts, 1.0);
        exposure_s += transmission * transmission * reading.exposure_s;
    }
    if (exposure_s < 1e-20) {
        return {};
    }
    return {signal / exposure_s, counts / (exposure_s * exposure_s)};
}

/// Most coefficients are small, so a typical mask passes the reference alone.
ReferencePower from_mean_rate(const Tally& tally, std::span<const TalliedMask> masks) {
    double signal = 0;
    double exposure_s = 0;
    for (const TalliedMask& mask : masks) {
        for (const Reading& reading : tally.readings_of(mask)) {
            signal += reading.counts - reading.background;
            exposure_s += reading.exposure_s * reading.step.alpha * reading.step.alpha;
        }
    }
    // Masks that were shown without a reference beam say nothing of it.
    return {.rate_hz = exposure_s > 1e-20 ? signal / exposure_s : 0,
            .linear = is_balanced(tally.readings_of(masks.front()))};
}

/// How strong the brightest mask is, from rates that are four standard deviations down.
struct Brightest {
    double amplitude = 0;         ///< √rate / β: about |c_j| when the reference is dark
    double beyond_reference = 0;  ///< the least that some |c_j| can be
};

Brightest brightest_of(const Tally& tally, std::span<const TalliedMask> masks, double a) {
    Brightest brightest;
    for (const TalliedMask& mask : masks) {
        for (const Reading& reading : tally.readings_of(mask)) {
            const double margin_hz = tally.noise == Noise::poisson
                                         ? 4 * std::sqrt(rate_variance(reading, tally.noise))
                                         : 0;
            if (reading.step.beta > 0) {
                const double amplitude =
                    std::sqrt(std::max(reading.rate_hz() - margin_hz, 0.0)) / reading.step.beta;
                brightest.amplitude = std::max(brightest.amplitude, amplitude);
                brightest.beyond_reference =
                    std::max(brightest.beyond_reference,
                             amplitude - a * reading.step.alpha / reading.step.beta);
            }
        }
    }
    return brightest;
}

/// For balanced steps in a table, whose reference may be an outside beam of any power: the masks
/// change the light far more than the steps do, so nothing interferes.
bool lacks_fringes(const Tally& tally, const Spectrum& spectrum) {
    double strongest_fringe = 0;
    double lowest = HUGE_VAL;
    double highest = -HUGE_VAL;
    for (std::size_t k = 0; k < spectrum.masks.size(); ++k) {
        const std::span<const Reading> readings = tally.readings_of(spectrum.masks[k]);
        double level = 0;
        for (const Reading& reading : readings) {
            level += reading.rate_hz() / (std::pow(reading.step.beta, 2) + 1e-6) / readings.size();
        }
        lowest = std::min(lowest, level);
        highest = std::max(highest, level);
        strongest_fringe =
            std::max(strongest_fringe, spectrum.a * std::abs(spectrum.coefficients[k].value));
    }
    return strongest_fringe <= 0.05 * (highest - lowest) + 1e-12 * std::abs(highest);
}

bool is_dark(const Tally& tally, const Spectrum& spectrum, const ReferencePower& power,
             const Brightest& brightest) {
    if (power.linear && tally.noise == Noise::unknown) {
        return lacks_fringes(tally, spectrum);
    }
    const double noise_hz = tally.noise == Noise::poisson ? 3 * std::sqrt(power.variance) : 0;
    if (power.rate_hz <= noise_hz + 1e-10 * brightest.amplitude * brightest.amplitude) {
        return true;
    }
    return !power.linear && brightest.beyond_reference > 1.5 * spectrum.a;
}

Spectrum solve_spectrum(const ScanData& data, const Tally& tally,
                        std::span<const TalliedMask> masks) {
    Spectrum spectrum{.reference = masks.front().reference, .masks = masks};
    const auto open = std::ranges::find_if(
        masks, [&](const TalliedMask& mask) { return data.is_open(mask.mask); });
    spectrum.has_open_mask = open != masks.end();
    const ReferencePower power = spectrum.has_open_mask
                                     ? from_open_mask(tally.readings_of(*open), tally.noise)
                                     : from_mean_rate(tally, masks);
    const double a = std::sqrt(std::max(power.rate_hz, 0.0));
    const Brightest brightest = brightest_of(tally, masks, a);
    spectrum.a = std::max({a, 1e-5 * brightest.amplitude, 1e-30});
    spectrum.turn = power.turn;

    spectrum.coefficients.reserve(masks.size());
    for (const TalliedMask& mask : masks) {
        const std::span<const Reading> readings = tally.readings_of(mask);
        Coefficient coefficient = solve_coefficient(readings, spectrum.a, tally.noise);
        spectrum.has_sine = spectrum.has_sine || coefficient.covariance.yy > 0;
        if (power.linear && tally.noise == Noise::unknown && !is_balanced(readings)) {
            coefficient = {};  // against an outside beam, half a mask's steps say nothing
        }
        coefficient.value *= power.turn;
        if (spectrum.has_open_mask && &mask == &*open) {
            coefficient = {a, Symmetric::isotropic(power.variance / (4 * spectrum.a * spectrum.a))};
        }
        spectrum.coefficients.push_back(coefficient);
    }
    spectrum.dark = is_dark(tally, spectrum, power, brightest);
    return spectrum;
}

}  // namespace

std::size_t Spectrum::measured_masks() const {
    return std::ranges::count_if(coefficients,
                                 [](const Coefficient& c) { return c.covariance.trace() > 0; });
}

std::vector<int> Spectrum::mask_numbers() const {
    std::vector<int> numbers(masks.size());
    std::ranges::transform(masks, numbers.begin(), &TalliedMask::mask);
    return numbers;
}

std::vector<Complex> Spectrum::values() const {
    std::vector<Complex> all(coefficients.size());
    std::ranges::transform(coefficients, all.begin(), &Coefficient::value);
    return all;
}

std::vector<Spectrum> solve_spectra(const ScanData& data, const Tally& tally) {
    std::vector<Spectrum> spectra;
    for (auto first = tally.masks.begin(); first != tally.masks.end();) {
        const auto last =
            std::ranges::upper_bound(tally.masks, first->reference, {}, &TalliedMask::reference);
        spectra.push_back(solve_spectrum(data, tally, {first, last}));
        first = last;
    }
    return spectra;
}

const Spectrum& main_spectrum(const std::vector<Spectrum>& spectra) {
    return *std::ranges::max_element(spectra, {}, [](const Spectrum& spectrum) {
        const std::size_t count = spectrum.measured_masks();
        return std::tuple(!spectrum.dark && count > 1, count, spectrum.a);
    });
}

}  // namespace ghostphase
