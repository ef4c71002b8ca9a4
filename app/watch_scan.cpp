#include "app/watch_scan.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "app/console.hpp"
#include "app/result_report.hpp"
#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/lab/lab.hpp"
#include "core/results/session_result.hpp"
#include "core/session/counts_csv.hpp"
#include "core/session/layout.hpp"
#include "drivers/open_bench.hpp"

namespace ghostphase {

void follow_on_terminal(ScanRunner& scans, Runtime& runtime) {
    const Subscription end = scans.finished.add([&] { runtime.wake(); });
    ProgressBar bar("Scanning");
    std::optional<ProgressBar> clock;
    std::size_t lines_printed = 0;
    runtime.serve_while([&] {
        for (const std::string& line : scans.log_lines(lines_printed)) {
            bar.clear();
            print_note(line);
            ++lines_printed;
        }
        if (Runtime::interrupted()) {
            scans.stop();
            scans.cancel_result();
        }
        if (scans.is_measuring()) {
            const ScanStatus status = scans.status();
            const double total_s = status.elapsed_s + status.remaining_s;
            bar.show(total_s > 0 ? status.elapsed_s / total_s : 0, status.remaining_real_s);
        } else if (clock) {
            clock->show_elapsed();
        } else {
            clock.emplace("Reconstructing");
        }
        return scans.is_active();
    });
}

void rescue_counts(ScanRunner& scans, const Arguments& arguments) {
    try {
        const Path parent = arguments.has("--rescue")
                                ? *arguments.path("--rescue")
                                : std::filesystem::temp_directory_path() / "ghostphase-rescued";
        const Path copy = scans.save_copy(parent);
        print_note("The session, with the counts that its disk refused, is saved in " +
                   to_utf8(copy) + ". Either folder can be resumed.");
    } catch (const std::exception& error) {
        print_note(fmt::format(
            "No copy could be saved: {}\nThese rows are missing from counts.csv:", error.what()));
        const std::size_t saved = scans.status().measurements_done;
        const std::vector<Record> unsaved = scans.unsaved_records();
        for (std::size_t i = 0; i < unsaved.size(); ++i) {
            print_note(std::string(trim(format_counts_row(saved + i, unsaved[i]))));
        }
    }
}

Option rescue_option() {
    return {"--rescue", "DIR",
            "Where to save the session if its disk stays full (default: the temporary folder)"};
}

ExitStatus watch_scan(Runtime& runtime, const Arguments& arguments,
                      const std::function<void(ScanRunner&, ScanManner)>& begin) {
    Lab lab(driver_services(), runtime.poster());
    ScanRunner& scans = lab.scans;
    begin(scans, {.is_watched = false, .gives_up = true});
    const bool measures = scans.is_measuring();
    follow_on_terminal(scans, runtime);

    const ScanStatus status = scans.status();
    const std::string folder = to_utf8(scans.folder());
    nlohmann::ordered_json json = {{"session", folder},
                                   {"outcome", state_name(status.state)},
                                   {"measurements", status.measurements_done},
                                   {"bench_time_s", status.elapsed_s}};
    if (scans.result_failure()) {
        print_note("All counts are in " + folder + ". `ghostphase resume` makes their pictures.");
        std::rethrow_exception(scans.result_failure());
    }
    if (const auto& written = scans.written_result()) {
        const ResultReport result = report_result(result_folder(scans.folder()), written->bundle);
        json.update(result.json);
        print_warnings(result.warnings);
        print_report(arguments,
                     (measures ? "The counts are in " + folder + '.'
                               : "This scan is already complete; --extend-s adds time to it.") +
                         '\n' + result.summary,
                     json);
        return ExitStatus::done;
    }

    if (status.has_unsaved_counts) {
        rescue_counts(scans, arguments);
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
