#include "app/watch_scan.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "app/console.hpp"
#include "app/result_report.hpp"
#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/session/counts_csv.hpp"
#include "core/session/session.hpp"
#include "drivers/open_bench.hpp"

namespace ghostphase {
namespace {

void follow(Scan& scan, const std::stop_token& stop) {
    const std::stop_callback on_interrupt(stop, [&] { scan.stop(); });
    ProgressBar bar("Scanning");
    std::size_t lines_printed = 0;
    for (SteadyClock clock;; clock.wait(0.02, {})) {
        const ScanStatus status = scan.status();
        for (const std::string& line : scan.log_lines(lines_printed)) {
            bar.clear();
            print_note(line);
            ++lines_printed;
        }
        if (has_ended(status.state)) {
            return;
        }
        const double total_s = status.elapsed_s + status.remaining_s;
        bar.show(total_s > 0 ? status.elapsed_s / total_s : 0, status.remaining_real_s);
    }
}

nlohmann::ordered_json scan_json(const Path& folder, ScanState state, std::size_t measurements,
                                 double bench_time_s) {
    return {{"session", to_utf8(folder)},
            {"outcome", state_name(state)},
            {"measurements", measurements},
            {"bench_time_s", bench_time_s}};
}

void rescue_counts(const Scan& scan, const Arguments& arguments) {
    try {
        const Path parent = arguments.has("--rescue")
                                ? *arguments.path("--rescue")
                                : std::filesystem::temp_directory_path() / "ghostphase-rescued";
        const Path copy = new_session_folder(parent);
        scan.save_copy(copy);
        print_note("The session, with the counts that its disk refused, is saved in " +
                   to_utf8(copy) + ". Either folder can be resumed.");
    } catch (const std::exception& error) {
        print_note(fmt::format(
            "No copy could be saved: {}\nThese rows are missing from counts.csv:", error.what()));
        const std::size_t saved = scan.status().measurements_done;
        const std::vector<Record> unsaved = scan.unsaved_records();
        for (std::size_t i = 0; i < unsaved.size(); ++i) {
            print_note(std::string(trim(format_counts_row(saved + i, unsaved[i]))));
        }
    }
}

}  // namespace

Option rescue_option() {
    return {"--rescue", "DIR",
            "Where to save the session if its disk stays full (default: the temporary folder)"};
}

ExitStatus report_completed_scan(const Path& folder, const std::string& opening, Runtime& runtime,
                                 const Arguments& arguments) {
    const Session session = read_session(folder, full_schema());
    ResultReport result;
    try {
        runtime.run_with_clock("Reconstructing", [&](const std::stop_token& stop) {
            result = write_session_result(folder, session, stop);
        });
    } catch (const Cancelled&) {
        print_note("All counts are in " + to_utf8(folder) +
                   ". `ghostphase resume` makes their pictures.");
        throw;
    }
    nlohmann::ordered_json json = scan_json(folder, ScanState::completed,
                                            session.data.records.size(), elapsed_s(session.data));
    json.update(result.json);
    print_warnings(result.warnings);
    print_report(arguments, opening + '\n' + result.summary, json);
    return ExitStatus::done;
}

ExitStatus watch_scan(Scan& scan, Runtime& runtime, const Arguments& arguments) {
    runtime.run([&](const std::stop_token& stop) { follow(scan, stop); });
    const ScanStatus status = scan.status();
    const std::string folder = to_utf8(scan.folder());
    if (status.state == ScanState::completed) {
        return report_completed_scan(scan.folder(), "The counts are in " + folder + '.', runtime,
                                     arguments);
    }
    nlohmann::ordered_json json =
        scan_json(scan.folder(), status.state, status.measurements_done, status.elapsed_s);
    if (status.has_unsaved_counts) {
        rescue_counts(scan, arguments);
    }
    if (status.state == ScanState::failed) {
        json["error"] = status.message;
    }
    print_report(arguments,
                 fmt::format("{} of {} measurements are in {}.\n`ghostphase resume` finishes the "
                             "scan, and `ghostphase reconstruct` shows what is there.",
                             status.measurements_done, status.measurements_planned, folder),
                 json);
    return status.state == ScanState::stopped ? ExitStatus::interrupted : ExitStatus::fault;
}

}  // namespace ghostphase
