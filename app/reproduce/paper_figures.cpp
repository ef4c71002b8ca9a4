#include "app/reproduce/paper_figures.hpp"

#include <fmt/core.h>

#include "core/measurement/objects.hpp"
#include "core/reconstruction/reconstruct.hpp"
#include "core/review/review.hpp"
#include "ui/figures/result_figure.hpp"
#include "ui/figures/section_figure.hpp"

namespace ghostphase::reproduce {
namespace {

constexpr const char* field_units = "√(counts/s)";
/// As the paper does, to the pictures from random masks.
constexpr double random_denoise_px = 0.8;

std::string conditions(const Setup& setup) {
    return fmt::format(
        "Simulated on the standard bench: {0} × {0} pixels, protocol {1}, {2:g} s per measurement.",
        setup.size, setup.protocol, setup.dwell_s);
}

std::string random_note() {
    return fmt::format(
        " Random masks, one per pixel, are not orthogonal: their pictures are speckled even "
        "without noise, and lifted by the one open mask. They are denoised by {:g} px.",
        random_denoise_px);
}

std::string masks_of(const Setup& setup) {
    return setup.masks == "hadamard" ? "Hadamard" : "Random";
}

/// Where the standard beam's amplitude has fallen to 1/e.
Circle beam_circle(int size) {
    return {{(size - 1) / 2.0, (size - 1) / 2.0}, 0.9 * size / 2};
}

/// The paper's picture: by correlation, and denoised if the masks are random.
Result papers_picture(const Setup& setup, const Experiment& experiment) {
    return review(experiment.results.at(Method::correlation),
                  {.denoise_px = setup.masks == "random" ? random_denoise_px : 0})
        .result;
}

ui::PicturePanel in_beam(ui::PicturePanel panel) {
    panel.lit_circle = beam_circle(panel.values.width());
    return panel;
}

/// Scored against the truth, and turned to its constant phase so that the colours compare.
ui::PicturePanel scored_phase(const std::string& title, const Result& result,
                              const ComplexImage& truth) {
    return in_beam(
        ui::phase_panel(fmt::format("{}: {:.2f} rad", title, phase_error_rad(result.field, truth)),
                        aligned_with(result.field, truth)));
}

ui::Figure amplitude_objects(const std::vector<Setup>& setups, const Experiments& experiments) {
    ui::Figure figure{"Amplitude objects from cosine masks",
                      conditions(setups[0]) +
                          " Method: correlation. The objects are shown as the beam lights them; "
                          "the dashed circle is the beam's edge.",
                      3};
    for (const Setup& setup : setups) {
        const Experiment& experiment = experiments.at(setup);
        ui::PicturePanel truth =
            in_beam(ui::amplitude_panel("Object: " + setup.object, experiment.truth, field_units));
        const ColourRange range = range_from_zero(truth.values);
        truth.range = {range.low, 1.4 * range.high};
        if (setup.masks == "hadamard") {
            figure.panels.emplace_back(truth);
        }
        truth.title = masks_of(setup) + " masks, cosine image";
        truth.values = papers_picture(setup, experiment).cos;
        figure.panels.emplace_back(truth);
    }
    figure.caption += random_note();
    return figure;
}

ui::Figure phase_objects(const std::vector<Setup>& setups, const Experiments& experiments) {
    ui::Figure figure{
        "Phase objects with Hadamard and with random masks",
        conditions(setups[0]) + " Method: correlation." + random_note() +
            " Each title gives the phase error; the dashed circle is the beam's edge. Each pair of "
            "insets shares a scale, from blue (negative) to orange (positive).",
        5};
    for (const Setup& setup : setups) {
        const Experiment& experiment = experiments.at(setup);
        if (figure.panels.size() % 5 == 0) {
            figure.panels.emplace_back(
                in_beam(ui::phase_panel("Object: " + setup.object, experiment.truth)));
        }
        const Result result = papers_picture(setup, experiment);
        ui::PicturePanel panel = scored_phase(
            masks_of(setup) + (setup.noise ? ", noisy" : ", noise-free"), result, experiment.truth);
        panel.insets = {{"cosine", result.cos}, {"sine", result.sin}};
        figure.panels.emplace_back(std::move(panel));
    }
    return figure;
}

ui::Figure cross_sections(const std::vector<Setup>& setups, const Experiments& experiments) {
    ui::Figure figure{"Cross-sections of the phase",
                      conditions(setups[0]) + " Method: correlation." + random_note() +
                          " The noise-free curve is that of Hadamard masks, and each point is "
                          "drawn within π of it.",
                      2};
    for (const bool is_circle : {false, true}) {
        const Setup clean{.object = is_circle ? "azimuthal-ring" : "pi-slit", .noise = false};
        const ComplexImage& truth = experiments.at(clean).truth;
        const Circle beam = beam_circle(clean.size);
        const Circle ring{beam.centre, 0.475 * clean.size / 2};
        const std::pair<PicturePoint, PicturePoint> line = {{2, clean.size / 2.0},
                                                            {clean.size - 3.0, clean.size / 2.0}};
        const auto cut = [&](const Setup& setup) {
            const ComplexImage field =
                aligned_with(papers_picture(setup, experiments.at(setup)).field, truth);
            return is_circle ? section_round(field, ring)
                             : section_along(field, line.first, line.second);
        };
        std::vector<ui::NamedSection> sections;
        for (const Setup& setup : setups) {
            if (setup.object == clean.object && setup.noise) {
                sections.push_back({masks_of(setup) + " masks", cut(setup)});
            }
        }
        sections.push_back({"Noise-free", cut(clean), true});
        ui::PicturePanel picture = in_beam(ui::phase_panel("Path on " + clean.object, truth));
        if (is_circle) {
            picture.section_circle = ring;
        } else {
            picture.section_line = line;
        }
        figure.panels.emplace_back(std::move(picture));
        figure.panels.emplace_back(ui::phase_section_panel(
            is_circle ? "Azimuthal section" : "Horizontal section", sections, is_circle));
    }
    return figure;
}

ui::Figure spiral_flower(const std::vector<Setup>& setups, const Experiments& experiments) {
    const Experiment& experiment = experiments.at(setups[0]);
    const Result& result = experiment.results.at(Method::correlation);
    return {"The spiral flower",
            conditions(setups[0]) +
                " Method: correlation, Hadamard masks. The title gives the phase error; the dashed "
                "circle is the beam's edge.",
            2,
            {in_beam(ui::phase_panel("Object", experiment.truth)),
             scored_phase("Phase", result, experiment.truth),
             in_beam(ui::signed_panel("Cosine image", result.cos, field_units)),
             in_beam(ui::signed_panel("Sine image", result.sin, field_units))}};
}

ui::Figure decomposition(const std::vector<Setup>& setups, const Experiments& experiments) {
    ui::Figure figure = ui::three_terms_figure(three_terms(experiments.at(setups[0]).data));
    figure.caption = fmt::format("{} Object: {}, without noise. {}", conditions(setups[0]),
                                 setups[0].object, figure.caption);
    return figure;
}

ui::Figure beyond_the_paper(const std::vector<Setup>& setups, const Experiments& experiments) {
    const Experiment& experiment = experiments.at(setups[0]);
    ui::Figure figure{"Beyond the paper: amplitude and phase, and three methods on the same counts",
                      conditions(setups[0]) +
                          " Correlation is the paper's method. The titles give the phase error, "
                          "and the RMS error of the amplitude as a share of the true RMS; the "
                          "dashed circle is the beam's edge.",
                      4,
                      {in_beam(ui::phase_panel("Object, phase", experiment.truth))}};
    for (const auto& [method, result] : experiment.results) {
        figure.panels.emplace_back(scored_phase(method_name(method), result, experiment.truth));
    }
    ui::PicturePanel panel = in_beam(
        ui::amplitude_panel("Object, amplitude in the beam", experiment.truth, field_units));
    panel.range = {0, 1.15 * range_from_zero(panel.values).high};
    figure.panels.emplace_back(panel);
    for (const auto& [method, result] : experiment.results) {
        panel.title = fmt::format("{}: {:.0f} %", method_name(method),
                                  100 * amplitude_error(result.field, experiment.truth));
        panel.values = amplitude_of(result.field);
        figure.panels.emplace_back(panel);
    }
    return figure;
}

}  // namespace

std::vector<PaperFigure> paper_figures() {
    std::vector<Setup> amplitudes;
    std::vector<Setup> phases;
    for (const char* object : {"double-slit", "ring"}) {
        for (const char* masks : {"hadamard", "random"}) {
            amplitudes.push_back(
                {.object = object, .protocol = "cos", .masks = masks, .dwell_s = 2});
        }
    }
    for (const char* object : {"pi-slit", "azimuthal-ring"}) {
        for (const char* masks : {"hadamard", "random"}) {
            phases.push_back({.object = object, .masks = masks, .noise = false});
            phases.push_back({.object = object, .masks = masks});
        }
    }
    return {{"1_amplitude_objects", amplitudes, amplitude_objects},
            {"2_phase_objects", phases, phase_objects},
            {"3_cross_sections", phases, cross_sections},
            {"4_spiral_flower",
             {{.object = "spiral-flower", .size = 128, .dwell_s = 10}},
             spiral_flower},
            {"5_three_terms", {{.object = "azimuthal-ring", .noise = false}}, decomposition},
            {"6_beyond_the_paper",
             {{.object = "spiral-flower", .size = 64, .dwell_s = 5, .absorbs = true}},
             beyond_the_paper}};
}

}  // namespace ghostphase::reproduce
