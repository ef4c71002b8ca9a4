#include "core/reconstruction/reconstruct.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "core/judging/night.hpp"
#include "core/reconstruction/correlation.hpp"
#include "core/reconstruction/gaps.hpp"
#include "core/reconstruction/regularised/regularised.hpp"
#include "core/reconstruction/response_errors.hpp"
#include "core/reconstruction/root_check.hpp"
#include "core/reconstruction/scatter.hpp"

namespace ghostphase {
namespace {

double exposure_of(const Tally& tally, const Spectrum& spectrum) {
    double exposure_s = 0;
    for (const TalliedMask& mask : spectrum.masks) {
        for (const Reading& reading : tally.readings_of(mask)) {
            exposure_s += reading.exposure_s;
        }
    }
    return exposure_s;
}

/// The main spectrum and those that add to it; empty if it stands alone. Trials of other
/// references add next to nothing to a complete scan, and their roots may be wrong.
std::vector<Spectrum> joint_spectra(const ScanData& data, const Tally& tally,
                                    const std::vector<Spectrum>& spectra, const Spectrum& main) {
    std::vector<Spectrum> joint;
    double other_exposure_s = 0;
    for (const Spectrum& spectrum : spectra) {
        if (&spectrum != &main && !spectrum.dark && spectrum.has_open_mask &&
            spectrum.measured_masks() > 1) {
            joint.push_back(spectrum);
            other_exposure_s += exposure_of(tally, spectrum);
        }
    }
    const bool complete = std::ranges::count_if(main.coefficients, [&](const Coefficient& c) {
                              return c.covariance.is_full() || !main.has_sine;
                          }) == data.masks.pixel_count();
    const bool little_to_add =
        tally.noise == Noise::none || other_exposure_s < 0.25 * exposure_of(tally, main);
    if (joint.empty() || !data.has_hadamard_masks() || main.dark || (complete && little_to_add)) {
        return {};
    }
    joint.insert(joint.begin(), main);
    return joint;
}

std::string ambiguity_warning(std::string_view start) {
    return fmt::format(
        "{} the border where two steps are ambiguous, so the picture may be wrong. Scan with "
        "three-step or four-step, or with scan.reference=auto.",
        start);
}

Estimate estimate_field(const ScanData& data, const Tally& tally, const Spectrum& main,
                        const std::vector<Spectrum>& joint, Method method,
                        const std::stop_token& stop) {
    if (!joint.empty()) {
        return invert_jointly(data, joint, tally, method, stop);
    }
    if (method == Method::correlation) {
        return correlation_estimate(data, tally, main);
    }
    if (!data.has_hadamard_masks()) {
        return invert_general(data, main, tally.noise, stop);
    }
    Estimate estimate = invert_orthogonal(data, main, tally.noise);
    if (std::ranges::none_of(main.coefficients, &Coefficient::ambiguous) &&
        suggests_wrong_root(data.masks, main, estimate.field)) {
        estimate.warnings.push_back(ambiguity_warning("A coefficient seems to be beyond"));
    }
    return estimate;
}

void warn_of_spectrum(const Spectrum& main, Result& result) {
    if (main.dark) {
        result.warnings.emplace_back(
            "The reference is dark: the open mask passes next to no light, so nothing interferes "
            "and the pictures mean nothing. If the object's phase cancels over the beam, as a "
            "vortex's does, scan again with scan.reference=auto. Otherwise check the alignment, or "
            "lengthen the dwell.");
        return;
    }
    const auto ambiguous = std::ranges::count_if(main.coefficients, &Coefficient::ambiguous);
    if (ambiguous > 0 && result.method != Method::correlation && main.has_sine) {
        result.warnings.push_back(
            ambiguity_warning(ambiguous == 1 ? "One coefficient is near"
                                             : fmt::format("{} coefficients are near", ambiguous)));
    }
}

/// Makes c_0 real and positive.
void fix_constant_phase(ComplexVector& field) {
    const Complex sum = std::accumulate(field.begin(), field.end(), Complex());
    if (std::abs(sum) > 0) {
        const Complex factor = std::conj(sum) / std::abs(sum);
        for (Complex& pixel : field) {
            pixel *= factor;
        }
    }
}

void widen_error(const Tally& tally, const std::optional<FilledSpectrum>& filled, Method method,
                 Estimate& estimate) {
    if (estimate.error) {
        Symmetric& noise = estimate.error->noise;
        noise = noise * tally.variance_ratio;
        if (filled) {
            noise += Symmetric::isotropic(filled->squared_error / 2 /
                                          std::pow(estimate.field.size(), 2));
        }
    }
    if (filled && method != Method::correlation) {
        estimate.warnings.push_back(fmt::format(
            "For want of their rows, the coefficients of {} mask{} were filled in by the "
            "regularised fit. The error bars allow for that.",
            filled->filled, filled->filled == 1 ? "" : "s"));
    }
}

Result direct_result(const ScanData& data, const Tally& tally, const std::vector<Spectrum>& spectra,
                     Method method, const std::stop_token& stop) {
    Result result{.method = method, .field = ComplexImage(data.width(), data.height())};
    if (spectra.empty()) {
        return result;
    }
    const Spectrum& main = main_spectrum(spectra);
    const std::vector<Spectrum> joint = joint_spectra(data, tally, spectra, main);
    result.has_phase = main.has_sine || std::ranges::any_of(joint, &Spectrum::has_sine);
    result.dark_reference = main.dark;
    const auto filled = joint.empty() ? fill_gaps(data, tally, spectra, stop) : std::nullopt;
    // In the dark, solving would only blow the noise up.
    Estimate estimate = estimate_field(data, tally, filled ? filled->spectrum : main, joint,
                                       main.dark ? Method::correlation : method, stop);
    widen_error(tally, filled, method, estimate);
    if (!joint.empty() || (method == Method::exact && !main.has_open_mask)) {
        fix_constant_phase(estimate.field);
    }
    std::ranges::copy(estimate.field, result.field.begin());
    if (estimate.error && result.has_phase && !main.dark) {
        add_error_bars(result, *estimate.error);
    }
    const ComplexImage pattern = reference_pattern(data, main.reference);
    for (std::size_t i = 0; i < pattern.size(); ++i) {
        const Complex pixel = result.field[i] * std::conj(pattern[i]);
        result.field[i] = result.has_phase ? pixel : pixel.real();
    }
    result.warnings = std::move(estimate.warnings);
    warn_of_spectrum(main, result);
    if (!main.has_open_mask && !is_balanced(tally.readings_of(main.masks.front()))) {
        result.warnings.emplace_back(
            "No mask is fully open, so the reference's strength is guessed from the mean reading. "
            "Add a mask of all ones to the scan.");
    }
    return result;
}

/// No counter or table gives more, and sums of squares of such rates stay finite.
bool has_possible_rates(const Tally& tally) {
    return std::ranges::all_of(
        tally.readings, [](const Reading& reading) { return std::abs(reading.rate_hz()) < 1e60; });
}

bool holds_numbers(const Result& result) {
    return std::ranges::all_of(result.field, [](Complex f) { return std::norm(f) < 1e80; }) &&
           std::ranges::all_of(result.phase_sigma_rad, [](double s) { return std::isfinite(s); }) &&
           std::isfinite(result.estimated_error_rad.value_or(0));
}

Result failed_result(const ScanData& data, Method method) {
    return {.method = method,
            .field = ComplexImage(data.width(), data.height()),
            .warnings = {"The reconstruction failed, so the pictures are empty. Look in the counts "
                         "for a reading or a dwell that cannot be right, and leave its row out."}};
}

Result result_by_method(const ScanData& data, Tally& tally, const ReconstructionOptions& options,
                        const Result* earlier, const std::stop_token& stop) {
    if (!has_possible_rates(tally)) {
        return failed_result(data, options.method);
    }
    fit_background(data, tally);
    const std::vector<Spectrum> spectra = solve_spectra(data, tally);
    const bool is_lit = !spectra.empty() && !main_spectrum(spectra).dark;
    if (is_lit) {
        tally.variance_ratio = excess_variance(data, tally, main_spectrum(spectra),
                                               options.method == Method::regularised);
    }
    if (tally.variance_ratio > 1) {
        tally.warnings.push_back(scatter_warning(tally.variance_ratio));
    }
    if (options.method != Method::regularised || !is_lit) {
        return direct_result(data, tally, spectra, options.method, stop);
    }
    std::optional<Result> fitted = regularised_result(data, tally, spectra, options, earlier, stop);
    if (!fitted || !holds_numbers(*fitted)) {
        tally.warnings.emplace_back(
            "The regularised fit failed, so this is the picture of the exact method. Look in the "
            "counts for rows that cannot be right.");
        return direct_result(data, tally, spectra, Method::exact, stop);
    }
    if (spectra.size() == 1) {
        warn_of_spectrum(spectra.front(), *fitted);
    }
    return std::move(*fitted);
}

Result picture_of(const ScanData& data, Tally& tally, const ReconstructionOptions& options,
                  const Result* earlier, const std::stop_token& stop) {
    Result result = result_by_method(data, tally, options, earlier, stop);
    if (!holds_numbers(result)) {
        result = failed_result(data, options.method);
    }
    result.cos = map_pixels(result.field, [](Complex value) { return value.real(); });
    result.sin = map_pixels(result.field, [](Complex value) { return value.imag(); });
    add_response_errors(data, result);
    result.measurements = data.records.size();
    result.warnings.insert(result.warnings.end(), tally.warnings.begin(), tally.warnings.end());
    return result;
}

}  // namespace

Result reconstruct(const ScanData& data, const ReconstructionOptions& options,
                   const Result* earlier, const std::stop_token& stop) {
    const auto verdict = std::make_shared<const Verdict>(judge(data, options.reject_outliers));
    const std::optional<ScanData> fewer = accepted_rows(data, *verdict);
    const ScanData& accepted = fewer ? *fewer : data;
    Tally tally = tally_records(accepted, options.correct_drift);
    Result result = picture_of(accepted, tally, options, earlier, stop);
    if (!data.is_judged) {
        result.verdict = verdict;
        result.warnings.insert(result.warnings.begin(), verdict->warnings.begin(),
                               verdict->warnings.end());
    }
    if (!data.is_judged && data.photon_counts) {
        result.night = std::make_shared<const Night>(trace_night(data, *verdict, tally.gains));
    }
    return result;
}

}  // namespace ghostphase
