#include "core/reconstruction/regularised/regularised.hpp"

#include <algorithm>
#include <cmath>

#include "core/reconstruction/regularised/phase_errors.hpp"
#include "core/reconstruction/scatter.hpp"

namespace ghostphase {
namespace {

/// With fewer, the masks have not yet shown how much detail the object has.
constexpr std::size_t fewest_masks_for_an_error = 200;

bool is_good_start(const Result* earlier, const ScanData& data) {
    return earlier != nullptr && earlier->method == Method::regularised && earlier->has_phase &&
           !earlier->dark_reference && earlier->field.width() == data.width() &&
           earlier->field.height() == data.height() && data.photon_counts &&
           earlier->measurements >= fewest_masks_for_an_error &&
           2 * earlier->measurements >= data.records.size();
}

/// The factor that makes c_0 real and positive: that of the flat reference, if it is bright.
Complex constant_phase(const Evidence& evidence, const ComplexImage& field) {
    const Spectrum& first = evidence.spectra.front();
    const bool flat_is_bright = first.reference == 0 && !first.dark;
    const ComplexImage pattern = reference_pattern(
        evidence.data, flat_is_bright ? 0 : main_spectrum(evidence.spectra).reference);
    Complex sum = 0;
    for (std::size_t i = 0; i < field.size(); ++i) {
        sum += field[i] * pattern[i];
    }
    return std::polar(1.0, -std::arg(sum));
}

void add_errors(const Evidence& evidence, const Fit& fit, const Planes& field, Result& result) {
    PhaseErrors errors = phase_errors(fit, field);
    result.phase_sigma_rad = std::move(errors.sigma_rad);
    if (evidence.tally.masks.size() >= std::min(fewest_masks_for_an_error, result.field.size())) {
        result.estimated_error_rad = errors.overall_rad;
    }
}

/// The fit trusts Poisson's law, so it takes any further noise for detail of the object.
void warn_of_excess_noise(const Evidence& evidence, const Fit& fit, Result& result) {
    if (evidence.tally.noise != Noise::poisson || !evidence.has_counts() ||
        evidence.tally.masks.size() < fewest_masks_for_an_error) {
        return;
    }
    SplitMix64 random(1);
    if (const double variance = fit.posterior->residual_variance(random);
        variance > 2 && evidence.tally.variance_ratio == 1) {
        result.warnings.push_back(scatter_warning(variance));
    }
}

}  // namespace

std::optional<Result> regularised_result(const ScanData& data, const Tally& tally,
                                         const std::vector<Spectrum>& spectra,
                                         const ReconstructionOptions& options,
                                         const Result* earlier, const std::stop_token& stop) {
    if (spectra.empty() || main_spectrum(spectra).dark) {
        return std::nullopt;
    }
    const Evidence evidence{data, tally, spectra};
    const Fit fit =
        fit_field(evidence, {.phase_only = options.phase_only,
                             .prior_scale = options.prior_scale,
                             .start = is_good_start(earlier, data) ? &earlier->field : nullptr,
                             .stop = stop});
    const Planes field = resample(fit.field, data.width());

    Result result{.method = Method::regularised,
                  .field = field.to_image(evidence.unit() / field.size()),
                  .has_phase = std::ranges::any_of(spectra, &Spectrum::has_sine)};
    const Complex turn = constant_phase(evidence, result.field);
    if (!is_sound(fit)) {
        return std::nullopt;
    }
    for (Complex& pixel : result.field) {
        pixel = result.has_phase ? turn * pixel : (turn * pixel).real();
    }
    if (result.has_phase) {
        add_errors(evidence, fit, field, result);
        warn_of_excess_noise(evidence, fit, result);
    }
    return result;
}

}  // namespace ghostphase
