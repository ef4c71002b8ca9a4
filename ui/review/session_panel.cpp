#include "ui/review/session_panel.hpp"

#include <QBoxLayout>
#include <QDesktopServices>
#include <QDir>
#include <QFile>
#include <QLineEdit>
#include <QPlainTextEdit>
#include <QPushButton>
#include <QStandardPaths>
#include <QUrl>

#include "core/analysis/session_zip.hpp"
#include "core/session/catalogue.hpp"
#include "ui/control/recipes.hpp"
#include "ui/control/workbench.hpp"
#include "ui/qt_text.hpp"
#include "ui/review/review_controller.hpp"
#include "ui/review/session_details.hpp"
#include "ui/scan/extend_dialog.hpp"
#include "ui/theme.hpp"
#include "ui/widgets/controls.hpp"

namespace ghostphase::ui {
namespace {

/// Without what the session worked out for itself, which would be wrong for another size or
/// protocol.
Settings recipe_of(const SessionInfo& session) {
    Settings settings = session.settings;
    for (const std::string& key : session.derived_settings) {
        if (settings.schema().find(key) != nullptr) {
            settings.set(key, SettingValue());
        }
    }
    return settings;
}

bool put_in_trash(const Path& folder) {
    // If Qt cannot make the user's trash, it moves things to ./files and reports success.
    const QString data = QStandardPaths::writableLocation(QStandardPaths::GenericDataLocation);
    return QDir().mkpath(data) && QFileInfo(data).isWritable() &&
           QFile::moveToTrash(path_text(folder));
}

bool is_same_field(const Settings& then, const Settings& now) {
    return std::ranges::all_of(
        std::array{"centre_px", "field_px", "flip_x", "flip_y", "rotation_deg"},
        [&](const char* name) {
            const std::string key = std::string("bench.slm_b.") + name;
            return !now.has_value(key) || now.value(key) == then.value(key);
        });
}

}  // namespace

SessionPanel::SessionPanel(Workbench& workbench, ReviewController& controller)
    : workbench_(workbench),
      controller_(controller),
      name_(new QLineEdit),
      notes_(new QPlainTextEdit),
      go_on_(make_button("Extend…", "Add measurements to this session, on the present bench",
                         [this] { go_on(); })) {
    name_->setObjectName("session name");
    name_->setPlaceholderText("Name of the open session");
    name_->setToolTip("What lists call this session. Its folder keeps its name.");
    connect(name_, &QLineEdit::editingFinished, this, &SessionPanel::rename);
    connect(&packer_, &BackgroundTask::failed, &workbench.notices, &Notices::show_error);
    notes_->setObjectName("session notes");
    notes_->setPlaceholderText("Notes of the open session");
    notes_->setToolTip("Saved in the session as you type");
    notes_->setTabChangesFocus(true);
    notes_->setFixedHeight(em(4.5));
    go_on_->setObjectName("go on");
    setLayout(make_column({name_, notes_, make_buttons()}));

    typing_pause_.setSingleShot(true);
    typing_pause_.setInterval(std::chrono::milliseconds(500));
    connect(&typing_pause_, &QTimer::timeout, this, &SessionPanel::save_notes);
    connect(notes_, &QPlainTextEdit::textChanged, &typing_pause_, qOverload<>(&QTimer::start));
    connect(&controller, &ReviewController::opened, this, &SessionPanel::show_session);
    show_session();
}

QLayout* SessionPanel::make_buttons() {
    QPushButton* reuse =
        make_button("Use recipe", "Copy this session's scan settings to the Scan page",
                    [this] { use_recipe(); });
    QPushButton* region =
        make_button("Scan a square",
                    "Then drag a square across a picture: the next scan covers just that, finer",
                    [this] { emit region_asked(); });
    QPushButton* details =
        make_button("Details…", "Its rates, settings and log, and a methods paragraph", [this] {
            const SharedSource source = controller_.source();
            const auto analysis = controller_.outcome();
            show_session_details(this, *source, analysis.get());
        });
    QPushButton* folder = make_button("Folder", "Show its folder in the file manager", [this] {
        if (!QDesktopServices::openUrl(QUrl::fromLocalFile(path_text(folder_)))) {
            workbench_.notices.show_error("No file manager would open " + path_text(folder_) + '.');
        }
    });
    QPushButton* zip =
        make_button("Zip…", "One file for a colleague, with the analysis and the flat field",
                    [this] { pack(); });
    QPushButton* trash =
        make_button("Trash…", "Move this session to the trash", [this] { move_to_trash(); });
    return make_column(
        {make_row({go_on_, reuse}), make_row({region, details}), make_row({folder, zip, trash})});
}

SessionPanel::~SessionPanel() {
    blockSignals(true);
    name_->disconnect(this);
    save_notes();
}

void SessionPanel::show_session() {
    save_notes();
    const SharedSource& source = controller_.source();
    const bool is_session = source && source->info;
    folder_ = is_session ? source->folder : Path();
    name_->setText(is_session ? qt(source->info->settings.text("scan.name")) : QString());
    notes_->setPlainText(is_session ? qt(source->info->notes) : QString());
    notes_->document()->setModified(false);
    setEnabled(is_session);
    go_on_->setText(is_session && source->info->outcome != Outcome::completed ? "Resume"
                                                                              : "Extend…");
}

void SessionPanel::save_notes() {
    if (!folder_.empty() && notes_->document()->isModified()) {
        notes_->document()->setModified(false);
        workbench_.notices.attempt(
            [this] { save_session_notes(folder_, notes_->toPlainText().toStdString()); });
        emit sessions_changed();
    }
}

void SessionPanel::rename() {
    if (folder_.empty() || !name_->isModified()) {
        return;
    }
    name_->setModified(false);
    save_notes();
    workbench_.notices.attempt([this] {
        rename_session(folder_, name_->text().trimmed().toStdString());
        controller_.reread_description();
        emit sessions_changed();
    });
}

void SessionPanel::pack() {
    save_notes();
    controller_.save();
    const QString file =
        ask_file_to_save(this, "Pack the session",
                         qt(as_file_name(controller_.source()->name)) + ".zip", "Zip (*.zip)");
    if (!file.isEmpty()) {
        packer_.run_next([this, file, folder = folder_](const std::stop_token&) {
            pack_session(folder, path_of(file), *workbench_.services.zip);
            return [this, file] {
                workbench_.notices.show({"export", Notice::Level::note, "Saved " + file + '.'});
            };
        });
    }
}

void SessionPanel::move_to_trash() {
    const Path folder = folder_;
    if (!confirm(this,
                 "Move “" + qt(controller_.source()->name) + "” with all its counts to the trash?",
                 "Move to the trash")) {
        return;
    }
    save_notes();
    controller_.save();
    if (is_being_written(folder)) {
        workbench_.notices.show_error("A scan is writing this session. Stop that first.");
    } else if (put_in_trash(folder)) {
        controller_.show(nullptr);
        emit sessions_changed();
    } else {
        workbench_.notices.show_error(path_text(folder) +
                                      " stays where it is: its disk has no trash that we may use.");
    }
}

void SessionPanel::use_recipe() {
    workbench_.model.take_section("scan", recipe_of(*controller_.source()->info));
    workbench_.notices.show(
        {"recipe", Notice::Level::note,
         "The next scan is now: " + describe_recipe(workbench_.model.settings()) + '.'});
}

void SessionPanel::scan_region_next(const Region& region) {
    const Source& source = *controller_.source();
    Settings recipe = recipe_of(*source.info);
    const double light_share = std::pow(region.side / source.placement().region.side, 4);
    recipe.set("scan.region", std::vector{region.left, region.top, region.side});
    recipe.set("scan.name", source.name + ", detail");
    if (recipe.file("scan.reference")) {
        recipe.set("scan.reference", SettingValue());  // it was made for the other pixels
    }
    workbench_.model.take_section("scan", recipe);
    QString text = QString(
                       "The next scan is now: %1. Start it on the Scan page. Its smaller pixels "
                       "need about %2 times the dwell for the same phase error.")
                       .arg(describe_recipe(recipe), rounded_number(1 / light_share, 2));
    const bool has_moved = !is_same_field(source.info->settings, workbench_.model.settings());
    if (has_moved) {
        text +=
            " The centre or the field of SLM B has changed since this session, so the square "
            "may cover another part of the sample.";
    }
    workbench_.notices.show(
        {"recipe", has_moved ? Notice::Level::caution : Notice::Level::note, text});
}

void SessionPanel::go_on() {
    save_notes();
    if (can_resume(folder_)) {
        workbench_.resume(folder_);
    } else {
        ask_to_extend(this, workbench_, folder_);
    }
}

}  // namespace ghostphase::ui
