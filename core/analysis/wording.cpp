#include "core/analysis/wording.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "core/base/text.hpp"
#include "core/base/version.hpp"
#include "core/measurement/objects.hpp"
#include "core/session/catalogue.hpp"

namespace ghostphase {
namespace {

std::string describe_area(const Analysis& analysis, std::size_t index) {
    const Area& area = analysis.areas[index];
    std::vector<std::string> parts;
    if (area.phase_rad && index == 0) {
        parts.emplace_back("the zero of phase");
    } else if (area.phase_rad) {
        parts.push_back("phase " + format_measured(*area.phase_rad, "rad"));
        if (analysis.level.unit == "nm") {
            parts.push_back((analysis.scale.index_step ? "height " : "optical path ") +
                            format_measured(*area.phase_rad * analysis.level.per_rad, "nm"));
        }
    }
    if (area.is_transmission) {
        parts.push_back("amplitude transmission " + format_measured(area.amplitude));
    } else if (!analysis.main.is_transmission) {
        parts.push_back("amplitude " + format_measured(area.amplitude, analysis.field_unit()));
    }
    return fmt::format("Area {}: {}", index + 1, join(parts));
}

std::string describe_masks(const Analysis& analysis) {
    const ScanData& data = *analysis.counts;
    std::set<int> masks;
    for (const Record& record : data.records) {
        masks.insert(record.measurement.mask);
    }
    const char* family = data.has_hadamard_masks() ? "Walsh–Hadamard " : "random ";
    return fmt::format("{} {}masks of {} × {} pixels", masks.size(),
                       data.explicit_masks ? "" : family, data.width(), data.height());
}

std::string describe_bench(const Analysis& analysis, const SessionInfo& session) {
    const Settings& settings = session.settings;
    const auto known = [&](const char* key) {
        return settings.schema().find(key) != nullptr && settings.has_value(key);
    };
    std::string text = session.simulated ? "All counts were simulated. " : "";
    text += fmt::format("Photon pairs at {:g} nm were counted in coincidence",
                        analysis.scale.wavelength_nm);
    if (!session.simulated && known("bench.counter.window_ps")) {
        text += fmt::format(" within {:g} ns", settings.number("bench.counter.window_ps") / 1000);
    }
    text += ", while a spatial light modulator in one arm showed " + describe_masks(analysis);
    if (known("bench.slm_b.field_px")) {
        text += fmt::format(" on a square of {:.0f} panel pixels, with a grating of {:g} pixels",
                            settings.number("bench.slm_b.field_px") * read_region(settings).side,
                            settings.number("bench.slm_b.grating_period_px"));
    }
    text += ". ";
    if (const auto pixel_um = analysis.scale.pixel_um) {
        text += fmt::format("A pixel corresponds to {:.3g} µm on the object. ", *pixel_um);
    }
    const ScanRates rates = mean_rates(*analysis.counts);
    text += fmt::format(
        "The {} protocol took {} measurements in {}{}, each after {:g} ms of settling, and "
        "gathered {:.0f} coincidences at a mean rate of {:.4g}/s",
        settings.text("scan.protocol"), analysis.counts->records.size(),
        format_duration(elapsed_s(*analysis.counts)),
        analysis.rates.empty() ? "" : fmt::format(" over {} scans", analysis.rates.size()),
        1000 * settings.number("bench.settle_s"), rates.coincidences_hz * rates.dwell_s,
        rates.coincidences_hz);
    if (rates.accidentals_hz) {
        text += fmt::format(", of which {:.3g}/s were accidental", *rates.accidentals_hz);
    }
    return text + ". ";
}

std::string describe_method(const Analysis& analysis) {
    switch (analysis.main.result.method) {
        case Method::correlation:
            return "by correlating the counts with the masks";
        case Method::exact:
            return "by solving each mask's counts for its complex coefficient and inverting the "
                   "masks";
        case Method::regularised:
            break;
    }
    return fmt::format("by a noise-weighted fit with an edge-preserving prior{}",
                       analysis.options.phase_only ? ", assuming that nothing absorbs" : "");
}

}  // namespace

std::string format_measured(const Uncertain& measured, std::string_view unit) {
    std::string text = fmt::format("{:.4g}", measured.value);
    if (const double sigma = measured.sigma.value_or(0); sigma > 0) {
        const int decimals = std::clamp(1 - static_cast<int>(std::floor(std::log10(sigma))), 0, 12);
        text = fmt::format("{0:.{2}f} ± {1:.{2}f}", measured.value, sigma, decimals);
    }
    return unit.empty() ? text : fmt::format("{} {}", text, unit);
}

std::vector<std::string> describe_findings(const Analysis& analysis) {
    std::vector<std::string> lines;
    if (!analysis.rates.empty()) {
        std::vector<std::string> rates(analysis.rates.size());
        std::ranges::transform(analysis.rates, rates.begin(),
                               [](double rate) { return fmt::format("{:.3g}", rate); });
        lines.push_back(fmt::format("{} scans fitted together, with rates as {}", rates.size(),
                                    join(rates, " : ")));
    }
    for (std::size_t i = 0; i < analysis.areas.size(); ++i) {
        lines.push_back(describe_area(analysis, i));
    }
    if (const auto& comparison = analysis.comparison; comparison && comparison->rms_rad) {
        lines.push_back(
            fmt::format("RMS difference of the phases: {:.2g} rad", *comparison->rms_rad));
        if (comparison->noise_rms_rad) {
            lines.back() +=
                fmt::format("; noise alone would give {:.2g}", *comparison->noise_rms_rad);
        }
    }
    return lines;
}

std::string figure_caption(const Analysis& analysis) {
    const AnalysisRequest& request = analysis.request;
    const Result& result = analysis.main.result;
    std::string caption = fmt::format("Method: {}, from {} measurements.",
                                      method_name(result.method), result.measurements);
    if (result.estimated_error_rad) {
        caption += fmt::format(" Estimated phase error: {:.2g} rad.", *result.estimated_error_rad);
    }
    if (!analysis.main.steps.empty()) {
        caption += fmt::format(" Processing: {}.", join(analysis.main.steps, "; "));
    }
    if (request.main->is_simulated()) {
        caption += " The counts are simulated.";
    }
    if (analysis.comparison) {
        caption += fmt::format(" Second scan: {}, by the {} method{}.", request.second->name,
                               method_name(analysis.comparison->second.result.method),
                               request.second->is_simulated() ? ", simulated" : "");
    }
    for (const std::string& finding : describe_findings(analysis)) {
        caption += ' ' + finding + '.';
    }
    if (!analysis.profiles.empty() && !analysis.profiles[0].curves[0].amplitude_sigma.empty()) {
        caption += " Bands are 68 % intervals.";
    }
    for (const std::string& warning : analysis.all_warnings()) {
        caption += "\nWarning: " + warning;
    }
    return caption;
}

std::string methods_paragraph(const Analysis& analysis) {
    const Source& source = *analysis.request.main;
    std::string text = source.info
                           ? describe_bench(analysis, *source.info)
                           : fmt::format("The data are {} readings under {}. ",
                                         analysis.counts->records.size(), describe_masks(analysis));
    text += fmt::format("The {} was recovered with ghostphase {} {} (its “{}” method). ",
                        analysis.main.result.has_phase ? "complex field" : "field's real part",
                        program_version(), describe_method(analysis),
                        method_name(analysis.main.result.method));
    if (!analysis.rates.empty()) {
        text += "The scans were fitted together, each with its own rate and background. ";
    }
    if (!analysis.main.steps.empty()) {
        text += fmt::format("Further steps: {}. ", join(analysis.main.steps, "; "));
    }
    if (const auto error_rad = analysis.main.result.estimated_error_rad) {
        text += fmt::format("The RMS phase error of a lit pixel is estimated at {:.2g} rad. ",
                            *error_rad);
    }
    if (!analysis.areas.empty() || !analysis.profiles.empty()) {
        text +=
            "Uncertainties are 68 % intervals from a parametric bootstrap: counts were drawn anew "
            "from the fitted field, and taken through the same steps. ";
    }
    if (!analysis.areas.empty() && analysis.main.result.method == Method::regularised) {
        text +=
            "For the means over areas, the fit's residual was added back, so that the prior does "
            "not lower the steps. ";
    }
    text.pop_back();
    return text;
}

}  // namespace ghostphase
