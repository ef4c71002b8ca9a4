#pragma once

#include <QSettings>

#include "core/lab/lab.hpp"
#include "ui/control/bench_store.hpp"
#include "ui/control/notices.hpp"
#include "ui/control/scan_watcher.hpp"
#include "ui/control/settings_model.hpp"
#include "ui/services.hpp"

namespace ghostphase::ui {

/// Everything behind the window that is not a widget. It takes up what the user left last time,
/// and must outlive the widgets.
class Workbench : public QObject {
    Q_OBJECT
public:
    explicit Workbench(Services given);

    const Path& sessions_folder() const { return lab.sessions_folder; }
    void set_sessions_folder(const Path& folder);
    /// The scan that was under way when the window last closed, if it can be carried on.
    std::optional<Path> interrupted_session() const;

    /// Carries a session on, on the present bench, with `extra_s` more bench time. If the bench
    /// is not as it was, a notice names the differences and asks first.
    void resume(const Path& folder, double extra_s = 0);

    /// Throws Fault.
    void start_server();

    const Services services;
    QSettings preferences;
    Notices notices;
    SettingsModel model;
    BenchStore benches;
    Lab lab;
    ScanWatcher scan_watcher;
    std::unique_ptr<ScriptServer> server;  ///< null while it is off

signals:
    void sessions_folder_changed();
    /// Someone wants the bench. Work that loses nothing by it should end at once.
    void bench_wanted();
    /// It was lent or given back, or its screens were released.
    void bench_changed();
    void queue_changed();

private:
    void restore_recipe();
    void save_recipe();
    PostToMainThread poster();
    void follow_lab();
    void show_queue_obstacle();
    Resumption decide(const Path& folder, double extra_s) const;

    std::vector<Subscription> subscriptions_;
    bool is_sharing_settings_ = false;
};

}  // namespace ghostphase::ui
