#include "ui/review/session_panel.hpp"

#include <QBoxLayout>
#include <QPlainTextEdit>
#include <QPushButton>

#include "ui/control/recipes.hpp"
#include "ui/control/workbench.hpp"
#include "ui/qt_text.hpp"
#include "ui/review/review_controller.hpp"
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

}  // namespace

SessionPanel::SessionPanel(Workbench& workbench, ReviewController& controller)
    : workbench_(workbench),
      controller_(controller),
      notes_(new QPlainTextEdit),
      go_on_(make_button("Extend…", "Add measurements to this session, on the present bench",
                         [this] { go_on(); })),
      reuse_(
          make_button("Use recipe", "Copy this session's scan settings to the Scan page", [this] {
              workbench_.model.take_section("scan", recipe_of(*controller_.source()->info));
              workbench_.notices.show(
                  {"recipe", Notice::Level::note,
                   "The next scan is now: " + describe_recipe(workbench_.model.settings()) + '.'});
          })) {
    notes_->setObjectName("session notes");
    notes_->setPlaceholderText("Notes of the open session");
    notes_->setToolTip("Saved in the session as you type");
    notes_->setTabChangesFocus(true);
    notes_->setFixedHeight(em(5.5));
    go_on_->setObjectName("go on");
    setLayout(make_column({notes_, make_row({go_on_, reuse_})}));

    typing_pause_.setSingleShot(true);
    typing_pause_.setInterval(std::chrono::milliseconds(500));
    connect(&typing_pause_, &QTimer::timeout, this, &SessionPanel::save_notes);
    connect(notes_, &QPlainTextEdit::textChanged, &typing_pause_, qOverload<>(&QTimer::start));
    connect(&controller, &ReviewController::opened, this, &SessionPanel::show_session);
    show_session();
}

SessionPanel::~SessionPanel() {
    save_notes();
}

void SessionPanel::show_session() {
    save_notes();
    const SharedSource& source = controller_.source();
    const bool is_session = source && source->info;
    folder_ = is_session ? source->folder : Path();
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
    }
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
