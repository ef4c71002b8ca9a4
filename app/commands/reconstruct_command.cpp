#include <fmt/core.h>

#include "app/console.hpp"
#include "app/import_options.hpp"
#include "app/result_report.hpp"
#include "app/review_options.hpp"
#include "app/row_options.hpp"
#include "app/runtime.hpp"
#include "app/source_reader.hpp"
#include "core/analysis/analysis_files.hpp"
#include "core/analysis/analyst.hpp"
#include "core/analysis/saved_analysis.hpp"
#include "core/analysis/wording.hpp"
#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/settings/settings_file.hpp"
#include "drivers/files/library_codecs.hpp"
#include "ui/figures/analysis_figure.hpp"

namespace ghostphase {
namespace {

/// --set and --method, as the choices that the Review page has for them.
void apply_method(const Arguments& arguments, Settings& choices) {
    Schema allowed;
    declare_reconstruction_settings(allowed);
    Settings given(core_schema());
    for (const std::string& assignment : arguments.all("--set")) {
        const std::string_view key =
            trim(std::string_view(assignment).substr(0, assignment.find('=')));
        if (allowed.find(key) == nullptr) {
            std::vector<std::string> keys;
            for (const SettingSpec& spec : allowed.specs()) {
                keys.push_back(spec.key);
            }
            throw InputError(
                fmt::format("--set {}: that cannot change after the scan. These can: {}.",
                            excerpt(key), join(keys)));
        }
        apply_assignment(given, assignment);
    }
    if (const auto method = arguments.text("--method")) {
        given.set("scan.method", *method);
    }
    choose_reconstruction(choices, given);
}

/// A saved analysis if one is named, and over it the other options.
SavedAnalysis read_choices(const Arguments& arguments, const Path& first, SourceReader& reader) {
    SavedAnalysis wanted;
    if (const auto file = arguments.path("--analysis")) {
        wanted = read_analysis(*file);
    } else if (arguments.has("--saved-analysis")) {
        wanted = read_analysis(analysis_file(reader.session_folder(first).value_or(first)));
    }
    apply_method(arguments, wanted.choices);
    apply_review_options(arguments, wanted.choices);
    wanted.flat = arguments.path("--flat-field").value_or(wanted.flat);
    wanted.second = arguments.path("--compare").value_or(wanted.second);
    return wanted;
}

AnalysisRequest read_request(const Arguments& arguments, const Path& out, SourceReader& reader) {
    std::vector<Path> paths;
    for (const std::string& name : arguments.all("INPUT")) {
        paths.push_back(to_path(name));
    }
    const SavedAnalysis wanted = read_choices(arguments, paths.front(), reader);
    if (paths.size() == 1) {
        paths.insert(paths.end(), wanted.more.begin(), wanted.more.end());
    }
    std::vector<Path> inputs = paths;
    inputs.insert(inputs.end(), {wanted.flat, wanted.second});
    check_result_folder(out, inputs);

    AnalysisRequest request{.choices = wanted.choices};
    for (Source& source : reader.read_all(paths)) {
        if (source.data.records.empty()) {
            throw InputError(fmt::format(
                "{}: there is no row with a count, so there is no picture. Restore counts.csv, or "
                "let the scan run.",
                to_utf8(source.paths().front())));
        }
        if (!request.main) {
            source.data.by_hand.add(read_row_options(arguments));
        }
        (request.main ? request.more.emplace_back() : request.main) =
            std::make_shared<Source>(std::move(source));
    }
    const auto read_other = [&](const Path& path) {
        return path.empty() ? nullptr : std::make_shared<Source>(reader.read(path));
    };
    request.flat = read_other(wanted.flat);
    request.second = read_other(wanted.second);
    return request;
}

/// By the names of their files.
std::vector<std::pair<std::string, ui::Figure>> figures_of(const Analysis& analysis,
                                                           const std::string& format) {
    std::vector<std::pair<std::string, ui::Figure>> figures;
    figures.emplace_back("figure." + format, ui::analysis_figure(analysis));
    if (!analysis.terms.empty()) {
        figures.emplace_back("three_terms." + format, ui::terms_figure(analysis));
    }
    for (const Profile& profile : analysis.profiles) {
        figures.emplace_back(profile.path.name() + '.' + format,
                             ui::profile_figure(analysis, profile));
    }
    return figures;
}

ExitStatus run_reconstruct(const Arguments& arguments) {
    const Path out = *arguments.path("--out");
    SourceReader reader(arguments);
    const AnalysisRequest request = read_request(arguments, out, reader);
    const auto format = arguments.text("--figure");
    Runtime runtime(format ? Runtime::Screens::offscreen : Runtime::Screens::none);
    Analysis analysis;
    runtime.run_with_clock("Reconstructing", [&](const std::stop_token& stop) {
        analysis = Analyst(library_codecs()).work_out(request, stop);
    });
    std::vector<std::pair<std::string, ui::Figure>> figures;
    if (format) {
        figures = figures_of(analysis, *format);
    }
    for (const auto& [name, figure] : figures) {
        ui::check_figure(figure);
    }

    std::vector<std::string> extras = write_analysis_files(out, analysis, library_codecs());
    for (const auto& [name, figure] : figures) {
        ui::save_figure(figure, out / extras.emplace_back(name));
    }
    ResultReport report = report_result(out, analysis_bundle(analysis));
    for (const std::string& finding : describe_findings(analysis)) {
        report.summary += '\n' + finding;
    }
    if (!extras.empty()) {
        report.summary += "\nAlso there: " + join(extras);
        report.json["extra_files"] = extras;
    }
    if (!request.main->description.empty()) {
        report.summary.insert(0, request.main->description + '\n');
    }
    print_warnings(report.warnings);
    print_report(arguments, report.summary, report.json);
    return ExitStatus::done;
}

}  // namespace

Command reconstruct_command() {
    std::vector<Option> options = {
        {.name = "INPUT",
         .help = "A session, its zip or its counts.csv, or several to fit together; another lab's "
                 "table, or one table for each step",
         .required = true,
         .repeatable = true},
        {.name = "--out",
         .value_name = "DIR",
         .help = "The folder for the result",
         .required = true},
        {.name = "--method",
         .value_name = "M",
         .help = "How counts become a picture (default: as in the session, else exact)",
         .choices = method_names()},
        {.name = "--set",
         .value_name = "KEY=VALUE",
         .help = "An assumption of the method, such as scan.phase_only=true",
         .repeatable = true}};
    for (Option& option : table_options()) {
        options.push_back(std::move(option));
    }
    return {"reconstruct", "Turn the counts of a session or a table into pictures",
            with_review_options(with_row_options(options)), run_reconstruct};
}

}  // namespace ghostphase
