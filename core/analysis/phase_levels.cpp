#include "core/analysis/phase_levels.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/error.hpp"
#include "core/base/geometry.hpp"
#include "core/reconstruction/statistics.hpp"

namespace ghostphase {

SampleScale scale_of(const AnalysisRequest& request, int width) {
    const Settings& choices = request.choices;
    const std::optional<SessionInfo>& info = request.main->info;
    const Settings bench = info ? info->settings : Settings(core_schema());
    SampleScale scale{.pixel_um = choices.optional_number("review.sample.pixel_um"),
                      .wavelength_nm = choices.optional_number("review.sample.wavelength_nm")
                                           .value_or(bench.number("bench.wavelength_nm"))};
    if (const auto own_um = pixel_size_um(bench); own_um && !scale.pixel_um) {
        const double own = bench.number("bench.magnification");
        scale.pixel_um = *own_um * bench.number("scan.size") / width * own /
                         choices.optional_number("review.sample.magnification").value_or(own);
    }
    if (const auto index = choices.optional_number("review.sample.refractive_index")) {
        scale.index_step =
            *index - choices.optional_number("review.sample.medium_index").value_or(1);
        if (std::abs(*scale.index_step) < 1e-9) {
            throw InputError(
                "The sample's refractive index is that of its surroundings, so its phase tells "
                "nothing of its height. Correct one of the two.");
        }
    }
    return scale;
}

PhaseLevel level_of(const Settings& choices, const SampleScale& scale) {
    if (scale.index_step) {
        return {"height", "Height", "nm", scale.height_nm_per_rad(), true};
    }
    if (choices.flag("review.phase.optical_path")) {
        return {"optical_path", "Optical path", "nm", scale.path_nm_per_rad(), true};
    }
    if (choices.flag("review.phase.unwrap")) {
        return {"unwrapped_phase", "Unwrapped phase", "rad", 1, true};
    }
    return {};
}

void turn_like(Reviewed& reviewed, const ComplexImage& unturned, const ComplexImage& turned) {
    const auto brightest = static_cast<std::size_t>(
        std::ranges::max_element(unturned, {}, [](Complex pixel) { return std::norm(pixel); }) -
        unturned.begin());
    const double turn_rad = std::arg(turned[brightest] * std::conj(unturned[brightest]));
    for (Complex& pixel : reviewed.result.field) {
        pixel *= std::polar(1.0, turn_rad);
    }
    for (double& phase_rad : reviewed.unwrapped_phase_rad) {
        phase_rad += turn_rad;
    }
}

void level_like(Reviewed& second, const Reviewed& first) {
    std::vector<double> gaps_rad;
    const std::size_t pixels =
        std::min(second.unwrapped_phase_rad.size(), first.unwrapped_phase_rad.size());
    for (std::size_t i = 0; i < pixels; ++i) {
        if (second.result.field[i] != 0.0 && first.result.field[i] != 0.0) {
            gaps_rad.push_back(second.unwrapped_phase_rad[i] - first.unwrapped_phase_rad[i]);
        }
    }
    const double turns_rad = two_pi * std::round(median(std::move(gaps_rad)) / two_pi);
    for (double& phase_rad : second.unwrapped_phase_rad) {
        phase_rad -= turns_rad;
    }
}

void share_turns(Reviewed& cropped, const Reviewed& whole, const CropBox& shown) {
    for (int row = 0; row < cropped.unwrapped_phase_rad.height(); ++row) {
        std::ranges::copy(
            whole.unwrapped_phase_rad.row(shown.top + row).subspan(shown.left, shown.width),
            cropped.unwrapped_phase_rad.row(row).begin());
    }
}

void add_lengths(Reviewed& reviewed, const SampleScale& scale, double zero_rad) {
    for (std::size_t i = 0; i < reviewed.optical_path_nm.size(); ++i) {
        reviewed.optical_path_nm[i] =
            reviewed.result.field[i] == 0.0
                ? 0
                : (reviewed.unwrapped_phase_rad[i] - zero_rad) * scale.path_nm_per_rad();
    }
}

void add_height(Analysis& analysis) {
    const std::optional<double> index_step = analysis.scale.index_step;
    if (index_step && !analysis.main.optical_path_nm.empty()) {
        analysis.height_nm = map_pixels(analysis.main.optical_path_nm,
                                        [&](double path_nm) { return path_nm / *index_step; });
        analysis.main.steps.push_back(fmt::format(
            "height for a refractive index {:.4g} above that of the surroundings", *index_step));
    }
}

}  // namespace ghostphase
