#include <fmt/core.h>

#include <algorithm>

#include "app/review_options.hpp"
#include "app/runtime.hpp"
#include "core/base/text.hpp"
#include "core/formats/matrix_file.hpp"
#include "core/measurement/objects.hpp"
#include "core/reconstruction/statistics.hpp"
#include "core/review/expected_result.hpp"
#include "ui/figures/result_figure.hpp"
#include "ui/figures/section_figure.hpp"

namespace ghostphase {
namespace {

constexpr std::string_view simulated_name = "simulated";

/// A result folder, and the names of what was added to it.
struct Extras {
    Path folder;
    std::optional<std::string> figure_format;
    std::string caption_end;
    std::vector<std::string> names{};

    Path add(const std::string& name) { return folder / names.emplace_back(name); }

    void add_matrix(const std::string& name, const RealImage& values) {
        if (!values.empty()) {
            write_matrix_csv(add(name + ".csv"), values);
        }
    }

    void add_figure(const std::string& name, ui::Figure figure) {
        if (figure_format) {
            figure.caption += caption_end;
            ui::save_figure(figure, add(name + "." + *figure_format));
        }
    }
};

void add_three_terms(Extras& extras, const ResultBundle& source) {
    const std::vector<ThreeTerms> terms = three_terms(source.data, source.options.correct_drift);
    for (std::size_t k = 0; k < terms.size(); ++k) {
        const std::string prefix = fmt::format("step{}_", k);
        extras.add_matrix(prefix + "correlation", terms[k].correlation);
        extras.add_matrix(prefix + "partial_image", terms[k].partial_image);
        extras.add_matrix(prefix + "artefact", terms[k].artefact);
        extras.add_matrix(prefix + "spike", terms[k].spike);
    }
    if (!terms.empty()) {
        extras.add_figure("three_terms", ui::three_terms_figure(terms, source.data.photon_counts));
    }
}

std::string section_csv(const std::vector<ui::NamedSection>& sections, bool is_circle,
                        bool has_phase) {
    std::string text = is_circle ? "angle_rad" : "distance_px";
    std::vector<std::vector<double>> columns = {sections.front().section.positions};
    for (const ui::NamedSection& named : sections) {
        if (has_phase) {
            text += "," + named.name + "_phase_rad";
            columns.push_back(named.section.phase_rad());
        }
        text += "," + named.name + "_amplitude";
        columns.push_back(named.section.amplitude());
    }
    for (std::size_t row = 0; row < columns[0].size(); ++row) {
        for (std::size_t column = 0; column < columns.size(); ++column) {
            text += (column == 0 ? '\n' : ',') + format_number(columns[column][row]);
        }
    }
    return text + '\n';
}

/// `picture` shows the path, which is a circle or else a line.
void add_section(Extras& extras, const std::vector<std::pair<std::string, ComplexImage>>& fields,
                 const ui::PicturePanel& picture, const std::string& caption) {
    const bool is_circle = picture.section_circle.has_value();
    const bool has_phase = picture.quantity == ui::Quantity::phase;
    std::vector<ui::NamedSection> sections;
    sections.reserve(fields.size());
    for (const auto& [name, field] : fields) {
        sections.push_back({name,
                            is_circle ? section_round(field, *picture.section_circle)
                                      : section_along(field, picture.section_line->first,
                                                      picture.section_line->second),
                            name == simulated_name});
    }
    const std::string name = is_circle ? "section_circle" : "section_line";
    replace_file(extras.add(name + ".csv"), section_csv(sections, is_circle, has_phase));
    ui::Figure figure{.caption = caption, .columns = 3, .panels = {picture}};
    if (has_phase) {
        figure.panels.emplace_back(ui::phase_section_panel("Phase", sections, is_circle));
    }
    figure.panels.emplace_back(ui::amplitude_section_panel("Amplitude", sections, is_circle));
    extras.add_figure(name, std::move(figure));
}

/// The simulated beam is the standard one, so it has a flat field of its own.
std::shared_ptr<const Result> simulated_blank(const Result& expected) {
    const RealImage envelope = standard_envelope(expected.field.width());
    const RealImage amplitude = amplitude_of(expected.field);
    std::vector<double> ratios(envelope.size());
    std::ranges::transform(amplitude, envelope, ratios.begin(), std::divides());
    const double brightness = std::max(quantile(std::move(ratios), 0.9), 1e-30);
    return std::make_shared<Result>(Result{
        .field = map_pixels(envelope, [&](double pixel) { return Complex(pixel * brightness); }),
        .has_phase = true});
}

}  // namespace

std::vector<std::pair<std::string, ComplexImage>> ReviewJob::section_fields(
    const ResultBundle& source, const ComplexImage& object) const {
    ReviewOptions whole = options_;
    whole.crop.reset();
    whole.contrast_percent = 0;
    const Reviewed measured = review(source.result, whole);
    whole.lit_circle = measured.lit_circle;
    std::vector<std::pair<std::string, ComplexImage>> fields = {
        {"measured", measured.result.field}};
    const auto add = [&](std::string_view name, const Result& result) {
        fields.emplace_back(
            name, aligned_with(review(result, whole).result.field, measured.result.field));
    };
    if (second_scan_) {
        add("second", *second_scan_);
    }
    if (!object.empty()) {
        const Result expected = expected_result(source.data, object, source.options);
        whole.flat_field = whole.flat_field ? simulated_blank(expected) : nullptr;
        add(simulated_name, expected);
    }
    return fields;
}

std::vector<std::string> ReviewJob::write_extras(const Path& folder, const ResultBundle& source,
                                                 const ComplexImage& object) const {
    std::optional<Runtime> fonts;
    if (figure_format_) {
        fonts.emplace(Runtime::Screens::offscreen);
    }
    const bool simulated = source.session != nullptr && source.session->simulated;
    Extras extras{folder, figure_format_, simulated ? "\nThe counts are simulated." : ""};
    const Reviewed reviewed = apply(source.result);
    extras.add_matrix("unwrapped_phase", reviewed.unwrapped_phase_rad);
    extras.add_matrix("optical_path_nm", reviewed.optical_path_nm);
    const ui::Figure overview = ui::result_figure(reviewed, pixel_um_, source.data.photon_counts);
    extras.add_figure("figure", overview);
    if (three_terms_) {
        add_three_terms(extras, source);
    }
    if (!section_line_ && !section_circle_) {
        return extras.names;
    }
    const auto fields = section_fields(source, object);
    ui::PicturePanel picture = source.result.has_phase
                                   ? ui::phase_panel("Path", fields[0].second)
                                   : ui::amplitude_panel("Path", fields[0].second, "amplitude");
    picture.pixel_um = pixel_um_;
    picture.lit_circle = options_.crop ? std::nullopt : reviewed.lit_circle;
    if (section_line_) {
        picture.section_line = section_line_;
        add_section(extras, fields, picture, overview.caption);
    }
    if (section_circle_) {
        picture.section_line.reset();
        picture.section_circle = section_circle_;
        add_section(extras, fields, picture, overview.caption);
    }
    return extras.names;
}

}  // namespace ghostphase
