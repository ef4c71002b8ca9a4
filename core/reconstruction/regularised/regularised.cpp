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

/// A live picture measures its errors anew each time that the gates have grown by this factor.
constexpr double live_growth = 1.06;
constexpr int live_refits = 2;

bool has_enough_masks(const Evidence& evidence) {
    const auto pixels = static_cast<std::size_t>(evidence.data.width()) * evidence.data.height();
    return evidence.tally.masks.size() >= std::min(fewest_masks_for_an_error, pixels);
}

bool can_keep_errors(const Result& earlier, const ScanData& data) {
    const auto period = [](std::size_t gates) {
        return std::floor(std::log(static_cast<double>(gates)) / std::log(live_growth));
    };
    return !earlier.phase_sigma_rad.empty() &&
           period(earlier.measurements) == period(data.records.size());
}

/// The errors of `fit`. If its residuals show more noise than it went by, it is made again for
/// that.
PhaseErrors errors_of(const Evidence& evidence, const FitOptions& options, int refits, Fit& fit) {
    constexpr double excess_worth_a_fit = 1.3;
    PhaseErrors errors = phase_errors(evidence, options, fit, refits);
    if (errors.variance_ratio > excess_worth_a_fit * evidence.tally.variance_ratio) {
        Tally noisier = evidence.tally;
        noisier.variance_ratio = errors.variance_ratio;
        const Evidence weighed{evidence.data, noisier, evidence.spectra};
        if (Fit again = fit_field(weighed, options); is_sound(again)) {
            fit = std::move(again);
            errors = phase_errors(weighed, options, fit, refits);
        }
    }
    return errors;
}

void add_errors(const Evidence& evidence, const FitOptions& options, const Result* earlier,
                Fit& fit, Result& result) {
    if (options.start != nullptr && can_keep_errors(*earlier, evidence.data)) {
        result.phase_sigma_rad = earlier->phase_sigma_rad;
        result.estimated_error_rad = earlier->estimated_error_rad;
        std::ranges::copy_if(earlier->warnings, std::back_inserter(result.warnings),
                             [&](const std::string& warning) {
                                 return evidence.tally.variance_ratio == 1 &&
                                        is_scatter_warning(warning);
                             });
        return;
    }
    const bool is_quick = earlier != nullptr || evidence.tally.noise == Noise::none;
    PhaseErrors errors =
        errors_of(evidence, options, is_quick ? live_refits : usual_refits(evidence.data), fit);
    result.phase_sigma_rad = std::move(errors.sigma_rad);
    if (has_enough_masks(evidence)) {
        result.estimated_error_rad = errors.overall_rad;
    }
    if (errors.variance_ratio > 1 && evidence.tally.variance_ratio == 1) {
        result.warnings.push_back(scatter_warning(errors.variance_ratio));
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
    const FitOptions fitting{.phase_only = options.phase_only,
                             .prior_scale = options.prior_scale,
                             .start = is_good_start(earlier, data) ? &earlier->field : nullptr,
                             .stop = stop};
    Fit fit = fit_field(evidence, fitting);
    if (!is_sound(fit)) {
        return std::nullopt;
    }
    Result result{.method = Method::regularised,
                  .has_phase = std::ranges::any_of(spectra, &Spectrum::has_sine)};
    if (result.has_phase && options.wants_errors) {
        add_errors(evidence, fitting, earlier, fit, result);
    }
    const Planes field = resample(fit.field, data.width());
    result.field = field.to_image(evidence.unit() / field.size());
    const Complex turn = constant_phase(evidence, result.field);
    for (Complex& pixel : result.field) {
        pixel = result.has_phase ? turn * pixel : (turn * pixel).real();
    }
    return result;
}

}  // namespace ghostphase
