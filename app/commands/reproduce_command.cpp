#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "app/console.hpp"
#include "app/reproduce/paper_figures.hpp"
#include "app/runtime.hpp"
#include "core/base/progress.hpp"
#include "core/measurement/objects.hpp"
#include "core/reconstruction/reconstruct.hpp"
#include "core/session/session.hpp"

namespace ghostphase {
namespace {

using nlohmann::ordered_json;
using namespace reproduce;

/// One row for each scan and method, of the pictures as the method gives them.
ordered_json error_table(const Experiments& experiments) {
    ordered_json rows = ordered_json::array();
    for (const auto& [setup, experiment] : experiments) {
        for (const auto& [method, result] : experiment.results) {
            rows.push_back(
                {{"scan", setup.name()},
                 {"object", setup.object},
                 {"size", setup.size},
                 {"masks", setup.masks},
                 {"protocol", setup.protocol},
                 {"noise", setup.noise},
                 {"bench_time_s", std::round(experiment.data.records.back().time_s)},
                 {"method", method_name(method)},
                 {"phase_error_rad",
                  result.has_phase ? ordered_json(phase_error_rad(result.field, experiment.truth))
                                   : ordered_json()},
                 {"amplitude_error", amplitude_error(result.field, experiment.truth)}});
        }
    }
    return rows;
}

std::string as_csv(const ordered_json& rows) {
    std::string text;
    for (const auto& cell : rows.front().items()) {
        text += cell.key() + ',';
    }
    for (const ordered_json& row : rows) {
        text.back() = '\n';
        for (const ordered_json& cell : row) {
            text +=
                (cell.is_string() ? cell.get<std::string>() : (cell.is_null() ? "" : cell.dump())) +
                ',';
        }
    }
    text.back() = '\n';
    return text;
}

std::string summary_of(const Experiments& experiments, const Path& folder) {
    std::string text = fmt::format("{:<44}{:>13}{:>13}{:>13}\n", "Simulated phase error (rad)",
                                   "correlation", "exact", "regularised");
    for (const auto& [setup, experiment] : experiments) {
        if (experiment.results.begin()->second.has_phase) {
            text += fmt::format("{:<44}", setup.name());
            for (const auto& [method, result] : experiment.results) {
                text += fmt::format("{:>13.3f}", phase_error_rad(result.field, experiment.truth));
            }
            text += '\n';
        }
    }
    return text + fmt::format("The figures and errors.csv are in {}.", to_utf8(folder));
}

ExitStatus run_reproduce(const Arguments& arguments) {
    const Path folder = *arguments.path("--out");
    make_folder(folder / "sessions");
    const Path sessions = new_session_folder(folder / "sessions");
    make_folder(sessions);

    Experiments experiments;
    ordered_json files = ordered_json::array();
    Runtime(Runtime::Screens::offscreen)
        .run_with_progress("Simulating", [&](const Progress& progress) {
            const std::vector<PaperFigure> figures = paper_figures();
            for (std::size_t number = 0; number < figures.size(); ++number) {
                const PaperFigure& figure = figures[number];
                for (const Setup& setup : figure.setups) {
                    progress.report(static_cast<double>(number) /
                                    static_cast<double>(figures.size()));
                    if (!experiments.contains(setup)) {
                        experiments[setup] = run_experiment(setup, sessions, progress.stop);
                    }
                }
                const ui::Figure drawn = figure.draw(figure.setups, experiments);
                for (const char* extension : {".png", ".pdf"}) {
                    ui::save_figure(drawn, folder / (figure.name + extension));
                    files.push_back(figure.name + extension);
                }
            }
        });
    const ordered_json errors = error_table(experiments);
    replace_file(folder / "errors.csv", as_csv(errors));
    print_report(arguments, summary_of(experiments, folder),
                 {{"folder", to_utf8(folder)},
                  {"figures", files},
                  {"sessions", to_utf8(sessions)},
                  {"errors", errors}});
    return ExitStatus::done;
}

}  // namespace

Command reproduce_command() {
    return {"reproduce",
            "Simulate the paper's results, as figures and a table of errors",
            {{"--out", "DIR", "The folder for the figures, the table and the sessions", true}},
            run_reproduce};
}

}  // namespace ghostphase
