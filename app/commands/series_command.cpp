#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "app/bench_options.hpp"
#include "app/console.hpp"
#include "app/review_options.hpp"
#include "app/watch_scan.hpp"
#include "core/analysis/saved_analysis.hpp"
#include "core/base/text.hpp"
#include "core/lab/lab.hpp"
#include "core/session/layout.hpp"
#include "core/settings/json_text.hpp"
#include "core/settings/settings_file.hpp"
#include "drivers/open_bench.hpp"

namespace ghostphase {
namespace {

Series read_series(const Arguments& arguments, const Settings& base) {
    Series series{.repeats = arguments.integer("--repeats", 1, 999).value_or(1),
                  .stem = to_utf8(*arguments.path("--out") / "")};
    for (const std::string& text : arguments.all("--vary")) {
        const std::size_t equals = std::min(text.find('='), text.size());
        series.axes.push_back(parse_series_axis(base, text.substr(0, equals),
                                                text.substr(std::min(equals + 1, text.size()))));
    }
    return series;
}

/// Nothing unless areas are to be measured.
std::optional<SavedAnalysis> read_measuring(const Arguments& arguments) {
    SavedAnalysis analysis;
    if (const auto file = arguments.path("--analysis")) {
        analysis = read_analysis(*file);
    }
    apply_review_options(arguments, analysis.choices);
    analysis.flat = arguments.path("--flat-field").value_or(analysis.flat);
    if (!analysis.flat.empty()) {
        read_session_info(analysis.flat);
    }
    const bool says_nothing =
        analysis.flat.empty() && section_to_json(analysis.choices, "review") ==
                                     section_to_json(default_review_choices(), "review");
    return says_nothing ? std::nullopt : std::optional(analysis);
}

/// The same command goes on with its series. Another one must not put its rows over those scans.
void claim_folder(const Series& series, const Settings& base, const Path& folder) {
    const nlohmann::ordered_json plan = {{"vary", series_to_json(series).at("vary")},
                                         {"scan", section_to_json(base, "scan")}};
    const Path file = folder / "series.json";
    if (is_session(folder) ||
        (exists(file) ? read_json_file(file) != plan : is_session(series.folder(0)))) {
        throw InputError(to_utf8(folder) +
                         ": this folder holds other scans. Name a new one, or repeat the command "
                         "that began them.");
    }
    make_folder(folder);
    replace_file(file, format_json(plan));
}

/// Whether it is complete, with its result, afterwards.
bool take_scan(const Series& series, int index, const Settings& base, const Arguments& arguments,
               Lab& lab, Runtime& runtime) {
    const Path folder = series.folder(index);
    const Settings settings = series.settings(base, index);
    const ScanManner manner{.is_watched = false, .gives_up = true};
    if (is_session(folder) && read_session_info(folder).outcome == Outcome::completed &&
        exists(result_folder(folder) / "summary.json")) {
        return true;
    }
    print_note(
        fmt::format("Scan {} of {}: {}", index + 1, series.size(), settings.text("scan.name")));
    if (is_session(folder)) {
        Settings bench(settings.shared_schema());
        bench.take_section("bench", settings);
        const Resumption resumption = decide_resumption(folder, bench);
        print_warnings(resumption.plan.differences);
        lab.scans.resume(resumption, manner);
    } else {
        lab.scans.start(settings, folder, arguments.text("--notes").value_or(""), manner);
    }
    follow_on_terminal(lab.scans, runtime);
    if (lab.scans.status().has_unsaved_counts) {
        rescue_counts(lab.scans, arguments);
    }
    return lab.scans.written_result() != nullptr;
}

ExitStatus run_series(const Arguments& arguments) {
    const Settings base = read_settings(arguments);
    const LabServices services = driver_services();
    const Path out = *arguments.path("--out");
    Series series = read_series(arguments, base);
    const auto measuring = read_measuring(arguments);
    const double duration_s = estimate_series_s(series, base, *services.codecs);
    claim_folder(series, base, out);
    if (measuring) {
        series.analysis = analysis_file(out);
        save_analysis(series.analysis, *measuring);
    }
    print_note(fmt::format("{} scans, of {} in all.", series.size(), format_duration(duration_s)));

    Runtime runtime(base);
    Lab lab(services, runtime.poster());
    SeriesTable table;
    int done = 0;
    for (bool goes_on = true; goes_on && done < series.size();) {
        goes_on = take_scan(series, done, base, arguments, lab, runtime);
        done += goes_on ? 1 : 0;
        // Not to be stopped: the table says where an interrupted series stands.
        runtime.run([&](const std::stop_token&) { table = write_series_table(series, services); });
        goes_on = goes_on && !Runtime::interrupted();
    }
    const bool is_complete = done == series.size();
    print_report(arguments,
                 fmt::format("{}\nThe table is in {}.{}", format_table(table.as_text()),
                             to_utf8(series.table_file()),
                             is_complete ? "" : " The same command finishes the series."),
                 {{"table", to_utf8(series.table_file())}, {"scans", *table.rows}});
    if (is_complete) {
        return ExitStatus::done;
    }
    return Runtime::interrupted() ? ExitStatus::interrupted : ExitStatus::fault;
}

}  // namespace

Command series_command() {
    return {"series", "Scan over lists of settings, with repeats, and tabulate the results",
            with_bench_options(with_measuring_options(
                {{"--out", "DIR", "For the sessions and series.csv. Name it again to go on", true},
                 {.name = "--vary",
                  .value_name = "KEY=A,B,...",
                  .help = "A setting and its values. Several give every combination",
                  .repeatable = true},
                 {"--repeats", "N", "How often to take them all (1)"},
                 {"--notes", "TEXT", "Notes to keep with each session"},
                 {"--analysis", "FILE", "Measure each scan as this analysis.json says"},
                 rescue_option()})),
            run_series};
}

}  // namespace ghostphase
