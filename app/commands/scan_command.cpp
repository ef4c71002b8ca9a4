#include "app/bench_options.hpp"
#include "app/watch_scan.hpp"
#include "core/session/session_writer.hpp"

namespace ghostphase {
namespace {

ExitStatus run_scan(const Arguments& arguments) {
    const Settings settings = read_settings(arguments);
    const Path folder = *arguments.path("--out");
    // Before a screen is asked for.
    refuse_existing_session(folder);
    Runtime runtime(settings);
    return watch_scan(runtime, arguments, [&](ScanRunner& scans, ScanManner manner) {
        scans.start(settings, folder, arguments.text("--notes").value_or(""), manner);
    });
}

}  // namespace

Command scan_command() {
    return {"scan", "Scan without the control window",
            with_bench_options({{"--out", "DIR", "The new session folder", true},
                                {"--notes", "TEXT", "Notes to keep with the session"},
                                rescue_option()}),
            run_scan};
}

}  // namespace ghostphase
