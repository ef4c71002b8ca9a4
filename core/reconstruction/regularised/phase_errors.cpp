#include "core/reconstruction/regularised/phase_errors.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/base/geometry.hpp"

namespace ghostphase {
namespace {

// See docs/method.md.
constexpr float most_carried = 0.8F;
constexpr float variance_radius_px = 0.8F;
constexpr float lit_share = 0.62F;  ///< of the brightness; in the standard beam this is r < 0.8
constexpr double excess_sigmas = 4;
constexpr double least_excess = 0.05;
constexpr double unresolved_share = 0.7;

constexpr float random_phase_variance = static_cast<float>(pi * pi / 3);

/// Two independent normal deviates, the same on every platform.
Complex normal_pair(SplitMix64& random) {
    const auto uniform = [&] { return (static_cast<double>(random() >> 11U) + 0.5) * 0x1p-53; };
    const double radius = std::sqrt(-2 * std::log(uniform()));
    return std::polar(radius, two_pi * uniform());
}

/// The evidence as it would be for another field and other noise.
class SimulatedScan {
public:
    SimulatedScan(const Evidence& real, double reading_noise)
        : real_(real),
          reading_noise_(reading_noise),
          tally_(real.tally),
          spectra_(real.spectra),
          model_(real.data, gates()) {}

    Evidence evidence() const { return {real_.data, tally_, spectra_}; }

    /// `truth` is on the scan's grid, in the units of a fit.
    void measure(const Planes& truth, double variance_ratio) {
        const ComplexVector light = model_.light(truth, real_.unit() / truth.size());
        const double noise = reading_noise_ * std::sqrt(variance_ratio);
        if (real_.has_counts()) {
            for (std::size_t k = 0; k < light.size(); ++k) {
                const Gate& gate = model_.gates()[k];
                const double mean = gate.mean_counts(light[k]);
                const double spread = noise * std::sqrt(gate.count_variance(std::max(mean, 0.0)));
                tally_.readings[k].counts = mean + spread * normal_pair(random_).real();
            }
            return;
        }
        auto next = light.begin();
        for (Spectrum& spectrum : spectra_) {
            for (Coefficient& coefficient : spectrum.coefficients) {
                const auto [first, second] = coefficient.covariance.square_root();
                const Complex deviates = noise * normal_pair(random_);
                coefficient.value = *next++ + deviates.real() * first + deviates.imag() * second;
            }
        }
    }

private:
    std::vector<Gate> gates() const {
        std::vector<Gate> gates;
        for (const TalliedMask& mask : tally_.masks) {
            if (!real_.has_counts()) {
                gates.push_back({mask.reference, mask.mask, {.beta = 1}});
                continue;
            }
            for (const Reading& reading : tally_.readings_of(mask)) {
                gates.push_back({mask.reference, mask.mask, reading.step, reading.record,
                                 reading.exposure_s, reading.background});
            }
        }
        return gates;
    }

    const Evidence& real_;
    double reading_noise_;
    Tally tally_;
    std::vector<Spectrum> spectra_;
    GateModel model_;
    SplitMix64 random_{1};
};

/// The modulus without the dips that a fit leaves where it cannot place an edge of the phase.
Plane modulus_across_edges(const Planes& field) {
    const Plane length = modulus(field);
    Plane closed = length;
    for (int row = 1; row + 1 < length.height(); ++row) {
        for (int column = 1; column + 1 < length.width(); ++column) {
            closed(row, column) = std::max(
                {length(row, column), std::min(length(row, column - 1), length(row, column + 1)),
                 std::min(length(row - 1, column), length(row + 1, column))});
        }
    }
    return closed;
}

/// `found` with the constant phase that agrees best with `truth` where that is lit.
Planes turned_to(const Planes& truth, Planes found, const std::vector<bool>& is_lit) {
    Complex sum = 1e-30;
    for (int i = 0; i < truth.size(); ++i) {
        const Complex product = truth.at(i) * std::conj(found.at(i));
        sum += is_lit[i] ? product / std::sqrt(std::norm(product) + 1e-60) : 0;
    }
    const Complex turn = sum / std::abs(sum);
    for (int i = 0; i < truth.size(); ++i) {
        found.set(i, turn * found.at(i));
    }
    return found;
}

/// How far the real residuals exceed the simulated ones, as a ratio of variances; 1 unless clearly.
double residual_excess(const Misfit& real, const Misfit& simulated) {
    const auto readings = static_cast<double>(real.reading_count());
    const double ratio = real.squared_residuals() / simulated.squared_residuals() *
                         static_cast<double>(simulated.reading_count()) / readings;
    const double chance = std::max(excess_sigmas * std::sqrt(4 / readings), least_excess);
    return std::isfinite(ratio) && ratio > 1 + chance ? ratio : 1;
}

/// A few refits give a noisy variance, so neighbours share theirs, each by its light.
RealImage shared_sigmas(const Plane& variance, const Plane& length,
                        const std::vector<bool>& is_dim) {
    Planes sums(variance.width(), variance.height());
    for (int i = 0; i < sums.size(); ++i) {
        sums.im[i] = length[i] * length[i] + 1e-20F;
        sums.re[i] = sums.im[i] * variance[i];
    }
    sums = blur(sums, variance_radius_px);
    RealImage sigma_rad(variance.width(), variance.height());
    for (int i = 0; i < sums.size(); ++i) {
        const float shared = std::max(sums.re[i] / sums.im[i], is_dim[i] ? variance[i] : 0);
        sigma_rad[i] = std::sqrt(std::min(shared, random_phase_variance));
    }
    return sigma_rad;
}

/// The mean over the lit pixels of |∇F|²/|F|², per square pixel.
double squared_slope(const Planes& field, const Plane& length, const std::vector<bool>& is_lit) {
    const int width = field.width();
    double sum = 0;
    double count = 1e-30;
    for (int i = width; i + width < field.size(); ++i) {
        if (is_lit[i] && i % width > 0 && i % width + 1 < width) {
            sum += (std::norm(field.at(i + 1) - field.at(i - 1)) +
                    std::norm(field.at(i + width) - field.at(i - width))) /
                   (4 * length[i] * length[i]);
            ++count;
        }
    }
    return sum / count;
}

}  // namespace

int usual_refits(const ScanData& data) {
    const double pixels = static_cast<double>(data.width()) * data.height();
    // Other masks than Hadamard's cost a fit the square of the pixels.
    const double work = data.has_hadamard_masks() ? pixels : pixels * pixels / 256;
    return static_cast<int>(std::clamp(384 / std::sqrt(work), 2.0, 12.0));
}

PhaseErrors phase_errors(const Evidence& evidence, FitOptions options, const Fit& fit, int refits) {
    options.start = nullptr;  // a refit must find the edges by itself
    const int size = evidence.data.width();
    const Planes field = resample(fit.field, size);
    const Plane length = modulus_across_edges(field);
    const Plane around = mean_around(length, 1.5F);
    std::vector<bool> is_dim(field.size());
    std::vector<bool> is_lit(field.size());
    for (int i = 0; i < field.size(); ++i) {
        is_dim[i] = length[i] < 0.55F * around[i];
        is_lit[i] = !is_dim[i] && around[i] >= lit_share * fit.stage.brightness;
    }

    SimulatedScan scan(evidence, fit.reading_noise);
    PhaseErrors errors;
    Plane variance(field.width(), field.height());
    Planes truth = field;
    const bool checks_residuals = evidence.tally.noise == Noise::poisson;
    for (int done = 0, raises = 0; done < refits;) {
        scan.measure(truth, errors.variance_ratio);
        const Fit refit = fit_field(scan.evidence(), options);
        const double excess = residual_excess(fit.posterior->misfit(), refit.posterior->misfit());
        if (checks_residuals && done == 0 && excess > 1 && raises++ < 3) {
            errors.variance_ratio *= excess;
            continue;
        }
        ++done;
        const bool sound = is_sound(refit);
        const Planes found = sound ? turned_to(truth, resample(refit.field, size), is_lit) : truth;
        for (int i = 0; i < field.size(); ++i) {
            const auto miss_rad =
                static_cast<float>(std::arg(found.at(i) * std::conj(truth.at(i))));
            variance[i] += (sound ? miss_rad * miss_rad : random_phase_variance) / refits;
        }
        // A fit is smoother than the object, and so easier to find again. The next truth is the fit
        // with what this refit has lost, the more of it the more the prior has to say.
        add_scaled(truth, -1, found);
        const Planes lost = std::exchange(truth, field);
        add_scaled(truth, std::min(most_carried, fit.stage.noise), lost);
    }

    errors.sigma_rad = shared_sigmas(variance, length, is_dim);
    double sum = 0;
    for (int i = 0; i < field.size(); ++i) {
        sum += is_lit[i] ? variance[i] : 0;
    }
    const auto lit = static_cast<double>(std::ranges::count(is_lit, true));
    // A fit of few masks has no finer detail for the refits to lose, so they cannot show its lack.
    const auto masks = static_cast<double>(evidence.tally.masks.size());
    const double unresolved_px =
        unresolved_share * std::max(std::sqrt(field.size() / (2 * masks)) - 1, 0.0);
    const double unresolved = unresolved_px * unresolved_px * squared_slope(field, around, is_lit);
    errors.overall_rad =
        std::sqrt(lit > 0 ? std::min<double>(sum / lit + unresolved, random_phase_variance)
                          : random_phase_variance);
    errors.variance_ratio *= evidence.tally.variance_ratio;
    return errors;
}

}  // namespace ghostphase
