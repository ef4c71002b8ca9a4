#include <fmt/core.h>

#include "app/console.hpp"
#include "app/result_report.hpp"
#include "app/runtime.hpp"
#include "app/tag_options.hpp"
#include "core/results/session_result.hpp"
#include "core/session/layout.hpp"
#include "core/session/recount.hpp"
#include "core/session/session_writer.hpp"
#include "drivers/files/library_codecs.hpp"
#include "drivers/open_bench.hpp"

namespace ghostphase {
namespace {

double total_coincidences(const ScanData& data) {
    double total = 0;
    for (const Record& record : data.records) {
        total += record.counts.coincidences;
    }
    return total;
}

/// The new session numbers its rows afresh.
void renumber(Session& session) {
    std::vector<Record>& records = session.data.records;
    HandChoices renumbered;
    for (std::size_t place = 0; place < records.size(); ++place) {
        const std::size_t index = row_index(records, place);
        if (session.data.by_hand.left_out.contains(index)) {
            renumbered.left_out.add(place);
        } else if (session.data.by_hand.restored.contains(index)) {
            renumbered.restored.add(place);
        }
        records[place].index = -1;
    }
    session.info.by_hand = session.data.by_hand = renumbered;
    session.data.blank_rows = {};
}

void write_session(const Path& folder, const Session& session) {
    const auto writer = SessionWriter::create(folder, session.info);
    writer->catch_up(session.data);
    writer->log().write(session.info.outcome_reason);
    for (const std::string& warning : session.warnings) {
        writer->log().write("Warning: " + warning);
    }
    writer->finish(session.info.outcome, session.info.outcome_reason);
}

ExitStatus run_recount(const Arguments& arguments) {
    const Path source = *arguments.path("SESSION");
    const Path out = *arguments.path("--out");
    Runtime runtime(Runtime::Screens::none);
    refuse_existing_session(out);
    Session session = read_session(source, full_schema());
    const TagStoreReader store(source);

    SessionInfo& info = session.info;
    auto window = read_window(arguments, info.settings.number("bench.counter.delay_ps"));
    if (window.pump_rate_hz) {
        info.settings.set("bench.counter.pump_rate_hz", *window.pump_rate_hz);
    }
    window.pump_rate_hz = info.settings.optional_number("bench.counter.pump_rate_hz");
    info.settings.set("bench.counter.window_ps", window.window_ps);
    info.settings.set("bench.counter.delay_ps", window.delay_ps);
    info.settings.set("scan.save_tags", SettingValue(false));  // they stay with the original
    info.outcome = info.outcome == Outcome::completed ? info.outcome : Outcome::stopped;
    info.outcome_reason = fmt::format("Recounted from {} with a window of {} ps at {} ps.",
                                      to_utf8(source), window.window_ps, window.delay_ps);

    const double before = total_coincidences(session.data);
    ResultReport report;
    runtime.run_with_progress("Recounting", [&](const Progress& progress) {
        session.data.records =
            recount(session.data.records, store, window, progress, session.warnings);
        renumber(session);
        write_session(out, session);
        const SessionResult recounted(out, full_schema(), library_codecs(), progress.stop);
        ResultBundle bundle = recounted.bundle;
        bundle.input_warnings = session.warnings;
        write_result_files(result_folder(out), bundle, library_codecs());
        report = report_result(result_folder(out), bundle);
    });

    const double after = total_coincidences(session.data);
    report.json["session"] = to_utf8(out);
    report.json["coincidences"] = after;
    report.json["coincidences_before"] = before;
    print_warnings(report.warnings);
    print_report(arguments,
                 fmt::format("{}\n{:.0f} coincidences, where there were {:.0f}.\n{}",
                             info.outcome_reason, after, before, report.summary),
                 report.json);
    return ExitStatus::done;
}

}  // namespace

Command recount_command() {
    return {.name = "recount",
            .help = "Count a session's saved tags with another window or delay, into a new session",
            .options = with_window_options(
                {{"SESSION", "", "A session that was scanned with scan.save_tags", true},
                 {"--out", "DIR", "The folder of the new session", true}}),
            .run = run_recount};
}

}  // namespace ghostphase
