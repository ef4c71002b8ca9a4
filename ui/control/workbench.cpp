#include "ui/control/workbench.hpp"

#include <QDir>
#include <QScopedValueRollback>
#include <algorithm>

#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/session/session.hpp"
#include "core/settings/settings_file.hpp"
#include "ui/control/recipes.hpp"
#include "ui/qt_text.hpp"

namespace ghostphase::ui {
namespace {

constexpr auto recipe_file = "last-scan.json";

}  // namespace

Workbench::Workbench(Services given)
    : services(std::move(given)),
      preferences(path_text(services.config_folder / "window.ini"), QSettings::IniFormat),
      model(Settings(services.schema)),
      benches(services.config_folder, model, preferences, notices),
      lab(services, poster()),  // NOLINT(cppcoreguidelines-slicing): the rest is the window's
      scan_watcher(lab.scans) {
    lab.sessions_folder = path_of(
        preferences.value("sessions_folder", path_text(services.sessions_folder)).toString());
    benches.restore();
    restore_recipe();
    lab.set_settings(model.settings());
    try {
        lab.queue.keep_in(services.config_folder / "queue.json", services);
    } catch (const std::exception& error) {
        notices.show({"queue", Notice::Level::caution, error.what()});
    }

    connect(&model, &SettingsModel::changed, this, [this](const QString& key) {
        if (!is_sharing_settings_) {
            const QScopedValueRollback sharing(is_sharing_settings_, true);
            lab.set_settings(model.settings());
        }
        if (key.startsWith("scan")) {
            save_recipe();
        }
    });
    connect(&scan_watcher, &ScanWatcher::failed, &notices, &Notices::show_error);
    connect(&scan_watcher, &ScanWatcher::started, this, [this] {
        notices.withdraw("resume");
        preferences.setValue("last_session", path_text(lab.scans.folder()));
        preferences.sync();
    });
    follow_lab();
}

PostToMainThread Workbench::poster() {
    return [this](std::function<void()> work) {
        QMetaObject::invokeMethod(this, std::move(work), Qt::QueuedConnection);
    };
}

void Workbench::start_server() {
    server = services.serve(lab, poster());
}

void Workbench::follow_lab() {
    subscriptions_ = {
        lab.settings_changed.add([this] {
            if (!is_sharing_settings_) {
                const QScopedValueRollback sharing(is_sharing_settings_, true);
                model.take_section("bench", lab.settings());
                model.take_section("scan", lab.settings());
            }
        }),
        lab.keeper.wanted.add([this] { emit bench_wanted(); }),
        lab.keeper.opened.add([this](const std::vector<std::string>& warnings) {
            notices.withdraw("bench");
            if (!warnings.empty()) {
                notices.show({"bench", Notice::Level::caution, lines_text(warnings)});
            }
        }),
        lab.keeper.changed.add([this] {
            notices.withdraw(Notices::busy_topic);
            emit bench_changed();
        }),
        lab.scans.finished.add([this] { notices.withdraw(Notices::busy_topic); }),
        lab.queue.changed.add([this] {
            show_queue_obstacle();
            emit queue_changed();
        }),
        lab.queue.warned.add([this](const std::string& warning) {
            notices.show({"queue", Notice::Level::caution, qt(warning)});
        }),
    };
}

void Workbench::show_queue_obstacle() {
    constexpr auto topic = "queue waits";
    if (lab.queue.obstacle().empty()) {
        notices.withdraw(topic);
    } else {
        notices.show({topic, Notice::Level::caution,
                      qt(lab.queue.obstacle()) + "\nThe queue waits, and goes on by itself."});
    }
}

void Workbench::set_sessions_folder(const Path& folder) {
    lab.sessions_folder = folder;
    preferences.setValue("sessions_folder", path_text(folder));
    emit sessions_folder_changed();
}

std::optional<Path> Workbench::interrupted_session() const {
    // The newest folder may be that of a scan from the command line.
    const QFileInfoList newest = QDir(path_text(sessions_folder()))
                                     .entryInfoList(QDir::Dirs | QDir::NoDotAndDotDot, QDir::Time);
    for (const QString& folder :
         {preferences.value("last_session").toString(), newest.value(0).filePath()}) {
        if (!folder.isEmpty() && can_resume(path_of(folder))) {
            return path_of(folder);
        }
    }
    return {};
}

Resumption Workbench::decide(const Path& folder, double extra_s) const {
    Settings bench(services.schema);  // the recipe in the form is for the next scan
    bench.take_section("bench", model.settings());
    return decide_resumption(folder, bench, extra_s);
}

void Workbench::resume(const Path& folder, double extra_s) {
    notices.attempt([&] {
        Resumption resumption = decide(folder, extra_s);
        ResumePlan& plan = resumption.plan;
        if (plan.differences.empty()) {
            lab.scans.resume(resumption);
            return;
        }
        constexpr std::size_t most_lines = 6;
        if (const auto count = plan.differences.size(); count > most_lines) {
            plan.differences.resize(most_lines);
            plan.differences.back() = "and " + std::to_string(count - most_lines + 1) + " more.";
        }
        // The bench may change again before the answer comes.
        const auto go_on = [this, folder, extra_s] {
            notices.attempt([&] { lab.scans.resume(decide(folder, extra_s)); });
        };
        notices.show({"resume",
                      Notice::Level::caution,
                      qt("The bench is not as it was for " + to_utf8(folder.filename()) + ":\n" +
                         join(plan.differences, "\n")),
                      {{"Go on with this bench", "Add counts from the present bench", go_on}}});
    });
}

void Workbench::restore_recipe() {
    Settings settings(services.schema);
    use_efficient_recipe(settings);
    const Path file = services.config_folder / recipe_file;
    try {
        if (std::filesystem::exists(file)) {
            Settings saved(services.schema);
            load_settings_file(saved, "scan", file);
            settings = saved;
        }
    } catch (const std::exception& error) {
        notices.show({"recipe", Notice::Level::caution,
                      QString("The last scan settings could not be restored. ") + error.what()});
    }
    model.take_section("scan", settings);
}

void Workbench::save_recipe() {
    try {
        make_folder(services.config_folder);
        save_settings_file(model.settings(), "scan", services.config_folder / recipe_file);
    } catch (const Fault& fault) {
        notices.show_error(QString("The scan settings could not be saved. ") + fault.what());
    }
}

}  // namespace ghostphase::ui
