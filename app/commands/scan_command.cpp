#include "app/bench_options.hpp"
#include "app/watch_scan.hpp"
#include "core/session/session_writer.hpp"
#include "drivers/files/library_codecs.hpp"
#include "drivers/open_bench.hpp"

namespace ghostphase {
namespace {

ExitStatus run_scan(const Arguments& arguments) {
    const Settings settings = read_settings(arguments);
    const Path folder = *arguments.path("--out");
    // Mistakes that show without the devices come first, since opening those may take a while.
    refuse_existing_session(folder);
    estimate_scan(settings, library_codecs());

    Runtime runtime(settings);
    const auto scan =
        Scan::start(open_bench(settings, library_codecs()), settings, folder, library_codecs(),
                    {.notes = arguments.text("--notes").value_or("")});
    return watch_scan(*scan, runtime, arguments);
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
