#include "ui/scan/journal_panel.hpp"

#include <QPlainTextEdit>
#include <QTabBar>

#include "core/base/log.hpp"
#include "ui/control/workbench.hpp"
#include "ui/qt_text.hpp"
#include "ui/scan/queue_panel.hpp"

namespace ghostphase::ui {

JournalPanel::JournalPanel(Workbench& workbench)
    : workbench_(workbench),
      notes_(new QPlainTextEdit),
      log_(new QPlainTextEdit),
      queue_(new QueuePanel(workbench)),
      log_sink_(std::make_unique<AttachedSink>(
          listening_sink(spdlog::level::info, [this](auto /*level*/, const std::string& line) {
              QMetaObject::invokeMethod(
                  log_, [this, text = qt(line)] { log_->appendPlainText(text); },
                  Qt::QueuedConnection);
          }))) {
    notes_->setObjectName("notes");
    notes_->setPlaceholderText("Sample, pump power…");
    notes_->setToolTip(plain_tooltip(
        "Saved with the scan that is running, or else with the next. The notes of a finished scan "
        "are on the Review page."));
    notes_->setTabChangesFocus(true);
    log_->setObjectName("log");
    log_->setReadOnly(true);
    log_->setMaximumBlockCount(5000);
    log_->setPlaceholderText("Nothing has happened yet.");
    log_->setToolTip("What happened since the window opened");
    addTab(notes_, "Notes");
    addTab(log_, "Log");
    addTab(queue_, {});
    tabBar()->setToolTip("The notes of this scan, its log, and the scans that wait");
    show_queue_length();
    if (!workbench.lab.queue.entries().empty()) {
        show_queue();
    }

    typing_pause_.setSingleShot(true);
    typing_pause_.setInterval(std::chrono::milliseconds(500));
    connect(&typing_pause_, &QTimer::timeout, this, &JournalPanel::save_notes);
    connect(notes_, &QPlainTextEdit::textChanged, &typing_pause_, qOverload<>(&QTimer::start));

    const ScanRunner& scans = workbench.lab.scans;
    connect(&workbench.scan_watcher, &ScanWatcher::started, this,
            [this, &scans] { notes_->setPlainText(qt(scans.notes())); });
    connect(&workbench.scan_watcher, &ScanWatcher::about_to_finish, this,
            &JournalPanel::save_notes);
    connect(&workbench, &Workbench::queue_changed, this, &JournalPanel::show_queue_length);
}

JournalPanel::~JournalPanel() = default;

QString JournalPanel::notes() const {
    return notes_->toPlainText();
}

void JournalPanel::save_notes() {
    try {
        workbench_.lab.scans.set_notes(notes().toStdString());
    } catch (const std::exception& error) {
        workbench_.notices.show_error(QString("The notes could not be saved. ") + error.what());
    }
}

void JournalPanel::show_queue() {
    setCurrentWidget(queue_);
}

void JournalPanel::show_queue_length() {
    const auto length = workbench_.lab.queue.entries().size();
    setTabText(indexOf(queue_), length > 0 ? QString("Queue (%1)").arg(length) : "Queue");
}

}  // namespace ghostphase::ui
