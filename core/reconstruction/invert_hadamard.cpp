#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/reconstruction/correlation.hpp"
#include "core/reconstruction/statistics.hpp"

namespace ghostphase {
namespace {

ComplexVector inverse_transform(const ScanData& data, const Spectrum& spectrum) {
    return correlate(MaskOperator(data, spectrum.mask_numbers()), spectrum.values());
}

/// The variance of a table's readings. The object's fine detail passes for noise in the finest
/// masks, and its texture does in the pixels, so the lower figure is the nearer.
std::optional<double> table_noise(const Spectrum& spectrum, const ComplexVector& field, int size,
                                  const Symmetric& unit_covariance) {
    const std::optional<double> from_masks = noise_of_finest_masks(spectrum, size);
    if (!from_masks || spectrum.masks.size() < field.size()) {
        return from_masks;
    }
    ComplexImage picture(size, size);
    std::ranges::copy(field, picture.begin());
    return std::min(*from_masks, noise_power_of(picture) / unit_covariance.trace());
}

/// Each pattern as a factor on F·R of the main reference.
LinearSystem make_system(const ScanData& data, const std::vector<Spectrum>& spectra) {
    // A mask's weights are shared out among its references, so that short dwells are not damped
    // away.
    std::vector<double> totals(data.masks.pixel_count());
    for (const Spectrum& spectrum : spectra) {
        for (std::size_t k = 0; k < spectrum.masks.size(); ++k) {
            totals[spectrum.masks[k].mask] += spectrum.coefficients[k].covariance.inverse().trace();
        }
    }
    const ComplexImage main = reference_pattern(data, spectra.front().reference);
    LinearSystem system;
    for (const Spectrum& spectrum : spectra) {
        LinearSystem::Block block{MaskOperator(data, spectrum.mask_numbers()),
                                  ComplexVector(main.size())};
        std::ranges::transform(reference_pattern(data, spectrum.reference), main,
                               block.pattern.begin(),
                               [](Complex own, Complex base) { return own * std::conj(base); });
        for (std::size_t k = 0; k < spectrum.masks.size(); ++k) {
            const Coefficient& coefficient = spectrum.coefficients[k];
            const double total = totals[spectrum.masks[k].mask];
            const bool trusted = total > 0 && !coefficient.ambiguous;
            block.weights.push_back(coefficient.covariance.inverse() * (trusted ? 1 / total : 0));
        }
        system.blocks.push_back(std::move(block));
    }
    return system;
}

/// Each spectrum has its own c_0 real. This turns its pattern so that `field` agrees.
void align_patterns(LinearSystem& system, const ComplexVector& field) {
    for (LinearSystem::Block& block : system.blocks) {
        const Complex sum =
            std::inner_product(field.begin(), field.end(), block.pattern.begin(), Complex());
        const Complex turn = std::polar(1.0, -std::arg(sum));
        for (Complex& factor : block.pattern) {
            factor *= turn;
        }
    }
}

/// Under the brightest reference the field is nearly flat, so its missing masks are nearest to 0.
ComplexVector starting_field(const ScanData& data, const std::vector<Spectrum>& spectra,
                             const LinearSystem& system) {
    const auto brightest = std::ranges::max_element(spectra, {}, &Spectrum::a);
    const ComplexVector& pattern = system.blocks[brightest - spectra.begin()].pattern;
    ComplexVector field = inverse_transform(data, *brightest);
    std::ranges::transform(field, pattern, field.begin(),
                           [](Complex pixel, Complex factor) { return pixel * std::conj(factor); });
    return field;
}

/// What the counts say beyond `field`.
ComplexVector misfit_of(const Spectrum& spectrum, const Tally& tally, Method method,
                        const ComplexVector& predicted) {
    if (method == Method::correlation) {
        ComplexVector values = correlated(tally, spectrum).values();
        values[0] = spectrum.a;
        return difference(std::move(values), predicted);
    }
    ComplexVector values = spectrum.values();
    for (std::size_t k = 1; k < values.size(); ++k) {
        if (!spectrum.coefficients[k].covariance.is_full()) {
            values[k] = solve_coefficient(tally.readings_of(spectrum.masks[k]), spectrum.a,
                                          tally.noise, predicted[k])
                            .value;
        }
    }
    return difference(std::move(values), predicted);
}

PixelError joint_error(const ScanData& data, const std::vector<Spectrum>& spectra,
                       const LinearSystem& system, double damping,
                       const LinearSystem::Effort& effort) {
    std::vector<ComplexVector> noise;
    std::vector<const Coefficient*> best(data.masks.pixel_count());
    for (const Spectrum& spectrum : spectra) {
        ComplexVector& signs =
            noise.emplace_back(probe_signs(spectrum.masks.size(), spectrum.reference));
        for (std::size_t k = 0; k < signs.size(); ++k) {
            const Coefficient& coefficient = spectrum.coefficients[k];
            signs[k] = {signs[k].real() * std::sqrt(coefficient.covariance.xx),
                        signs[k].imag() * std::sqrt(coefficient.covariance.yy)};
            best[spectrum.masks[k].mask] = &coefficient;
        }
    }
    ComplexVector field(best.size());
    system.solve(noise, damping, effort, field);
    std::vector<int> masks;
    std::vector<Coefficient> coefficients;
    for (std::size_t mask = 0; mask < best.size(); ++mask) {
        if (best[mask] != nullptr) {
            masks.push_back(static_cast<int>(mask));
            coefficients.push_back(*best[mask]);
        }
    }
    return {Symmetric::isotropic(squared_length(field) / (2.0 * static_cast<double>(field.size()))),
            missing_mask_error(masks, coefficients, data.masks.size, 1)};
}

}  // namespace

Estimate invert_orthogonal(const ScanData& data, const Spectrum& spectrum, Noise noise) {
    Estimate estimate{inverse_transform(data, spectrum)};
    Symmetric covariance;
    for (const Coefficient& coefficient : spectrum.coefficients) {
        covariance += coefficient.covariance;
    }
    covariance = covariance * std::pow(data.masks.pixel_count(), -2);
    const std::optional<double> noise_scale =
        noise == Noise::unknown ? table_noise(spectrum, estimate.field, data.masks.size, covariance)
                                : 1.0;
    if (noise_scale) {
        estimate.error = {
            covariance * *noise_scale,
            missing_mask_error(spectrum.mask_numbers(), spectrum.coefficients, data.masks.size,
                               noise == Noise::none ? 0 : *noise_scale)};
    }
    return estimate;
}

Estimate invert_jointly(const ScanData& data, const std::vector<Spectrum>& spectra,
                        const Tally& tally, Method method, const std::stop_token& stop) {
    // Similar references measure nearly the same thing, and their small difference is mostly noise.
    const bool noise_free = tally.noise == Noise::none;
    const double damping = (noise_free ? 0.002 : 0.1) * data.masks.pixel_count();
    const LinearSystem::Effort effort{1e-2, noise_free ? 40 : 10, stop};
    const int rounds = noise_free ? 6 : 2;

    LinearSystem system = make_system(data, spectra);
    ComplexVector field = starting_field(data, spectra, system);
    for (int round = 0; round < rounds; ++round) {
        align_patterns(system, field);
        std::vector<ComplexVector> misfits;
        misfits.reserve(spectra.size());
        for (std::size_t block = 0; block < spectra.size(); ++block) {
            misfits.push_back(
                misfit_of(spectra[block], tally, method, system.forward(block, field)));
        }
        ComplexVector change(field.size());
        system.solve(misfits, damping, effort, change);
        std::ranges::transform(field, change, field.begin(), std::plus());
    }
    // Two damped rounds pass about as much noise as one with half of the damping.
    return {std::move(field), joint_error(data, spectra, system, damping / 2, effort)};
}

}  // namespace ghostphase
