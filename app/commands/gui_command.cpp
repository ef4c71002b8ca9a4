#include <QApplication>
#include <QScreen>
#include <QTimer>
#include <iostream>

#include "app/bench_options.hpp"
#include "app/runtime.hpp"
#include "app/server/server.hpp"
#include "app/user_folders.hpp"
#include "core/analysis/session_zip.hpp"
#include "core/base/error.hpp"
#include "core/session/session.hpp"
#include "drivers/counters/counter_search.hpp"
#include "drivers/displays/screens.hpp"
#include "drivers/files/zip_files.hpp"
#include "drivers/open_bench.hpp"
#include "drivers/sound/open_speaker.hpp"
#include "ui/control/workbench.hpp"
#include "ui/main_window.hpp"
#include "ui/qt_text.hpp"
#include "ui/theme.hpp"

namespace ghostphase {
namespace {

bool assigns(const Arguments& arguments, std::string_view prefix) {
    return std::ranges::any_of(arguments.all("--set"), [&](const std::string& assignment) {
        return assignment.starts_with(prefix);
    });
}

std::vector<ui::AttachedCounter> find_counters(const Settings& settings) {
    std::vector<ui::AttachedCounter> counters;
    for (const FoundCounter& found : list_counters(settings)) {
        const std::string note = found.note.empty() ? "" : " (" + found.note + ")";
        counters.push_back({found.driver, found.port, found.description + note});
    }
    return counters;
}

ui::Services make_services(const Arguments& arguments, const Settings& given) {
    ui::Services services{driver_services(), find_counters, list_screens, config_folder(),
                          default_sessions_folder()};
    services.zip = &library_zip();
    services.open_speaker = open_speaker;
    for (const CounterDriver& driver : counter_drivers()) {
        services.counter_descriptions[driver.name] = driver.description;
    }
    services.simulated_scan_s = assigns(arguments, "bench.simulator.speedup") ? 0 : 20;
    services.serve = [given, options = read_server_options(arguments)](
                         Lab& lab, const PostToMainThread& post) {
        auto server = std::make_unique<Server>(lab, post, given, options);
        std::cout << server->greeting() << '\n' << std::flush;
        return server;
    };
    return services;
}

/// A section that the command line speaks of is taken from it alone, as in every other command.
/// The other stays as the user left it, and no named bench is changed.
void apply_arguments(const Arguments& arguments, const Settings& given, ui::Workbench& workbench) {
    if (arguments.has("--bench") || assigns(arguments, "bench")) {
        workbench.benches.use_unnamed(given);
    }
    if (arguments.has("--scan") || assigns(arguments, "scan")) {
        workbench.model.take_section("scan", given);
    }
}

ExitStatus run_gui(const Arguments& arguments) {
    const Settings given = read_settings(arguments);
    const auto session = arguments.path("SESSION");
    if (session && !is_zip_file(*session)) {
        read_session_info(*session);  // a mistyped name is refused before any window opens
    }

    const Runtime runtime(Runtime::Screens::needed);
    ui::apply_dark_theme(QApplication::primaryScreen()->size().height());
    ui::Workbench workbench(make_services(arguments, given));
    apply_arguments(arguments, given, workbench);
    if (const auto folder = arguments.path("--data")) {
        workbench.lab.sessions_folder = absolute(*folder);
    }
    if (arguments.has("--serve")) {
        workbench.start_server();
    }
    ui::MainWindow window(workbench);
    if (session) {
        window.open_session(*session);
    }
    window.show();

    QObject::connect(&window, &ui::MainWindow::closed, [] { QApplication::exit(); });
    QTimer signal_watch;
    QObject::connect(&signal_watch, &QTimer::timeout, [] {
        if (Runtime::interrupted()) {
            QApplication::exit();
        }
    });
    signal_watch.start(std::chrono::milliseconds(100));
    QApplication::exec();
    return Runtime::interrupted() ? ExitStatus::interrupted : ExitStatus::done;
}

}  // namespace

Command gui_command() {
    return {"gui", "Open the window. This is also what runs with no command.",
            with_bench_options(with_server_options(
                {{"SESSION", "", "A session to review: its folder or its zip"},
                 {"--serve", "", "Take orders from scripts, as File > Serve scripts does"}})),
            run_gui};
}

}  // namespace ghostphase
