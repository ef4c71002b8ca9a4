
#include "app/bench_options.hpp"
#include "app/console.hpp"
#include "app/row_options.hpp"
#include "app/user_folders.hpp"
#include "app/watch_scan.hpp"
#include "core/session/session.hpp"
#include "core/settings/settings_file.hpp"
#include "drivers/open_bench.hpp"
#include "ui/control/bench_store.hpp"

namespace ghostphase {
namespace {

Settings own_settings(const Arguments& arguments, const SessionInfo& session) {
    Settings settings = read_settings(arguments);
    const Path last_bench = ui::default_bench_file(config_folder());
    std::error_code error;
    if (!arguments.has("--bench") && !session.simulated && exists(last_bench, error)) {
        print_note("The bench is the window's last, " + to_utf8(last_bench) + ".");
        load_settings_file(settings, "bench", last_bench);
        for (const std::string& assignment : arguments.all("--set")) {
            apply_assignment(settings, assignment);
        }
    }
    return settings;
}

ExitStatus run_resume(const Arguments& arguments) {
    const Path folder = *arguments.path("SESSION");
    const double extra_s = arguments.number("--extend-s", 1e-3, 1e8).value_or(0);
    const SessionInfo session = read_session_info(folder, full_schema());
    if (const HandChoices asked = read_row_options(arguments); !asked.empty()) {
        HandChoices choices = session.by_hand;
        choices.add(asked);
        save_hand_choices(folder, choices);
    }
    const Resumption resumption =
        decide_resumption(folder, own_settings(arguments, session), extra_s);
    print_warnings(resumption.warnings);
    for (const std::string& difference : resumption.plan.differences) {
        print_note("The bench differs: " + difference);
    }
    Runtime runtime(!resumption.is_complete && bench_needs_screens(resumption.plan.settings)
                        ? Runtime::Screens::needed
                        : Runtime::Screens::none);
    return watch_scan(runtime, arguments, [&](ScanRunner& scans, ScanManner manner) {
        scans.resume(resumption, manner);
    });
}

}  // namespace

Command resume_command() {
    return {"resume",
            "Finish an interrupted scan, retake what is left out, or extend a finished one",
            with_bench_options(
                with_row_options({{"SESSION", "", "The session folder", true},
                                  {"--extend-s", "SECONDS", "Bench time to add to a finished scan"},
                                  rescue_option()})),
            run_resume};
}

}  // namespace ghostphase
