
#include "app/bench_options.hpp"
#include "app/console.hpp"
#include "app/user_folders.hpp"
#include "app/watch_scan.hpp"
#include "core/base/error.hpp"
#include "core/scan/resume.hpp"
#include "core/session/input_copies.hpp"
#include "core/session/session.hpp"
#include "core/settings/settings_file.hpp"
#include "drivers/files/library_codecs.hpp"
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

/// The same flags as the first run's may be given again, but they cannot change the scan.
void check_recipe(const Settings& own, const Settings& session) {
    for (const SettingSpec& spec : own.schema().specs()) {
        if (!is_below(spec.key, "scan") || !own.is_given(spec.key)) {
            continue;
        }
        if (spec.type == SettingType::path && own.file(spec.key) && session.file(spec.key)) {
            // Only a warning, since the file may have been edited for the next scan meanwhile.
            if (!have_same_content(*own.file(spec.key), *session.file(spec.key))) {
                print_warnings({own.text(spec.key) + " is not the " + spec.key +
                                " that this scan began with. It goes on with its own copy, " +
                                session.text(spec.key) + '.'});
            }
        } else if (own.value(spec.key) != session.value(spec.key)) {
            throw InputError(spec.key + " is " + describe_value(session.value(spec.key)) +
                             " in this session, and a resumed scan keeps its recipe. Leave the "
                             "setting out; --extend-s adds time to a finished scan.");
        }
    }
}

ExitStatus run_resume(const Arguments& arguments) {
    const Path folder = *arguments.path("SESSION");
    const double extra_s = arguments.number("--extend-s", 1e-3, 1e8).value_or(0);
    const SessionInfo session = read_session_info(folder, full_schema());
    const Settings own = own_settings(arguments, session);
    check_recipe(own, session.settings);
    if (session.outcome == Outcome::completed && extra_s == 0) {
        // The program may have died between the last gate and the result.
        Runtime runtime(Runtime::Screens::none);
        return report_completed_scan(folder,
                                     "This scan is already complete; --extend-s adds time to it.",
                                     runtime, arguments);
    }
    const ResumePlan plan = plan_resume(folder, own, extra_s);
    for (const std::string& difference : plan.differences) {
        print_note("The bench differs: " + difference);
    }
    Runtime runtime(plan.settings);
    const auto scan = Scan::resume(open_bench(plan.settings, library_codecs()), plan.settings,
                                   folder, library_codecs());
    return watch_scan(*scan, runtime, arguments);
}

}  // namespace

Command resume_command() {
    return {"resume", "Finish an interrupted scan, or extend a finished one",
            with_bench_options({{"SESSION", "", "The session folder", true},
                                {"--extend-s", "SECONDS", "Bench time to add to a finished scan"},
                                rescue_option()}),
            run_resume};
}

}  // namespace ghostphase
