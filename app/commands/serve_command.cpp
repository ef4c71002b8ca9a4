#include <iostream>
#include <utility>

#include "app/bench_options.hpp"
#include "app/console.hpp"
#include "app/runtime.hpp"
#include "app/server/client_input.hpp"
#include "app/server/server.hpp"
#include "app/terminal.hpp"
#include "app/watch_scan.hpp"
#include "core/lab/lab.hpp"
#include "drivers/open_bench.hpp"

namespace ghostphase {
namespace {

ExitStatus run_serve(const Arguments& arguments) {
    const Settings settings = read_settings(arguments);
    ServerOptions options = read_server_options(arguments);
    options.is_private = arguments.has("--for-parent");

    Runtime runtime(settings);
    Lab lab(driver_services(), runtime.poster());
    lab.set_settings(settings);
    lab.sessions_folder =
        absolute(arguments.path("--data").value_or(std::filesystem::current_path()));
    make_folder(lab.sessions_folder);
    try {
        lab.queue.keep_in(server_folder(lab.sessions_folder) / "queue.json", lab.services);
    } catch (const InputError& damage) {
        print_warnings({damage.what()});
    }
    const Subscription warnings = lab.keeper.opened.add(print_warnings);

    const Server server(lab, runtime.poster(), settings, options);
    std::cout << server.greeting() << '\n' << std::flush;
    print_note("To watch, open " + server.watch_url());

    bool is_ending = false;
    runtime.serve_while([&] {
        if (Runtime::interrupted() && !std::exchange(is_ending, true)) {
            lab.queue.set_on(false);
            lab.scans.stop();
            lab.calibrations.stop();
        }
        if (!lab.scans.is_active() && lab.scans.has_unsaved_counts()) {
            rescue_counts(lab.scans, arguments);
            lab.scans.abandon();
        }
        if (is_ending) {
            lab.scans.cancel_result();
        }
        // A script's death never ends the work that it has begun.
        const bool has_work = lab.scans.is_active() || lab.queue.is_on();
        return has_work || !(is_ending || (options.is_private && input_has_closed()));
    });
    return is_ending ? ExitStatus::interrupted : ExitStatus::done;
}

}  // namespace

Command serve_command() {
    return {"serve", "Take orders over HTTP, without the control window",
            with_bench_options(with_server_options(
                {{"--for-parent", "", "End once standard input has closed and no scan is left"},
                 rescue_option()})),
            run_serve};
}

}  // namespace ghostphase
