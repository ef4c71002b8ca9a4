#pragma once

#include <QObject>
#include <QStringList>

#include "core/settings/settings.hpp"

class QSettings;

namespace ghostphase::ui {

class Notices;
class SettingsModel;

/// The bench that the window used last.
inline Path default_bench_file(const Path& config_folder) {
    return config_folder / "default-bench.json";
}

/// The user's named benches. Each change is saved at once to the one in use, and to
/// default-bench.json, where the `resume` command finds it.
class BenchStore : public QObject {
    Q_OBJECT
public:
    BenchStore(Path config_folder, SettingsModel& model, QSettings& preferences, Notices& notices);

    /// Takes up the bench that was last in use, or on a first run the simulated one.
    void restore();

    QStringList names() const;
    /// Empty for a bench from a file or from the command line, until it is saved by name.
    const QString& current() const { return current_; }

    // These throw InputError or Fault.
    void use(const QString& name);
    void use_unnamed(const Settings& settings);
    void save_as(const QString& name);
    /// The settings stay in use, without a name.
    void remove_current();

signals:
    void changed();

private:
    Path file_of(const QString& name) const;
    void adopt(const QString& name, const Settings& settings);
    void save() const;

    Path config_folder_;
    SettingsModel& model_;
    QSettings& preferences_;
    Notices& notices_;
    QString current_;
};

}  // namespace ghostphase::ui
