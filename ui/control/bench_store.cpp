#include "ui/control/bench_store.hpp"

#include <QDir>
#include <QSettings>
#include <QUrl>

#include "core/base/error.hpp"
#include "core/settings/settings_file.hpp"
#include "ui/control/notices.hpp"
#include "ui/control/settings_model.hpp"
#include "ui/qt_text.hpp"

namespace ghostphase::ui {
namespace {

constexpr auto first_bench = "Standard bench";
constexpr int longest_name = 60;

/// Any name makes a file of its own inside the folder, on any system.
QString file_stem(const QString& name) {
    QString stem;
    for (const QChar letter : name) {
        const bool unsafe = QString(R"(%/\:*?"<>|)").contains(letter) || letter < u' ' ||
                            (stem.isEmpty() && letter == '.');
        stem += unsafe ? QString::asprintf("%%%02X", letter.unicode()) : QString(letter);
    }
    return stem;
}

}  // namespace

BenchStore::BenchStore(Path config_folder, SettingsModel& model, QSettings& preferences,
                       Notices& notices)
    : config_folder_(std::move(config_folder)),
      model_(model),
      preferences_(preferences),
      notices_(notices) {
    connect(&model, &SettingsModel::changed, this, [this](const QString& key) {
        if (key.startsWith("bench")) {
            try {
                save();
            } catch (const Fault& fault) {
                notices_.show_error(QString("The bench could not be saved. ") + fault.what());
            }
        }
    });
}

void BenchStore::restore() {
    const QStringList known = names();
    if (!known.isEmpty()) {
        const QString last = preferences_.value("bench").toString();
        notices_.attempt([&] { use(known.contains(last) ? last : known.front()); });
        return;
    }
    Settings settings(model_.settings().shared_schema());
    notices_.attempt([&] {
        const Path saved_default = default_bench_file(config_folder_);
        const bool has_default = std::filesystem::exists(saved_default);
        if (has_default) {
            load_settings_file(settings, "bench", saved_default);
        }
        adopt(has_default ? "My bench" : first_bench, settings);
    });
}

QStringList BenchStore::names() const {
    QStringList names;
    const QDir folder(path_text(config_folder_ / "benches"));
    for (const QFileInfo& file : folder.entryInfoList({"*.json"}, QDir::Files)) {
        names << QUrl::fromPercentEncoding(file.completeBaseName().toUtf8());
    }
    return names;
}

void BenchStore::use(const QString& name) {
    Settings settings(model_.settings().shared_schema());
    load_settings_file(settings, "bench", file_of(name));
    adopt(name, settings);
}

void BenchStore::use_unnamed(const Settings& settings) {
    adopt({}, settings);
}

void BenchStore::save_as(const QString& name) {
    if (name.trimmed().isEmpty() || name.size() > longest_name) {
        throw InputError("A bench needs a name of 1 to " + std::to_string(longest_name) +
                         " characters.");
    }
    adopt(name.trimmed(), Settings(model_.settings()));
}

void BenchStore::remove_current() {
    if (!current_.isEmpty()) {
        std::filesystem::remove(file_of(current_));
        current_.clear();
        emit changed();
    }
}

Path BenchStore::file_of(const QString& name) const {
    return config_folder_ / "benches" / path_of(file_stem(name) + ".json");
}

void BenchStore::adopt(const QString& name, const Settings& settings) {
    current_ = name;
    if (!name.isEmpty()) {
        preferences_.setValue("bench", name);
    }
    model_.take_section("bench", settings);
    emit changed();
}

void BenchStore::save() const {
    make_folder(config_folder_ / "benches");
    if (!current_.isEmpty()) {
        save_settings_file(model_.settings(), "bench", file_of(current_));
    }
    save_settings_file(model_.settings(), "bench", default_bench_file(config_folder_));
}

}  // namespace ghostphase::ui
