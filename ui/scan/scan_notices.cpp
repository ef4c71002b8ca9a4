#include "ui/scan/scan_notices.hpp"

#include <QFileDialog>

#include "ui/control/workbench.hpp"
#include "ui/qt_text.hpp"
#include "ui/widgets/controls.hpp"

namespace ghostphase::ui {
namespace {

QString fault_text(const ScanRunner& scans) {
    const ScanStatus& status = scans.status();
    QStringList lines;
    if (status.state == ScanState::recovering) {
        lines << qt(status.message) << "The scan goes on by itself once this is put right.";
    } else if (status.state == ScanState::failed) {
        lines << qt(status.message) << "Put this right, then press Resume.";
    }
    if (scans.has_unsaved_counts()) {
        lines << "Some counts are not on disk yet: do not close the program.";
    }
    return lines.join('\n');
}

}  // namespace

ScanNotices::ScanNotices(Workbench& workbench, QWidget* parent)
    : QObject(parent), workbench_(workbench), dialog_parent_(parent) {
    connect(&workbench.scan_watcher, &ScanWatcher::status_changed, this,
            &ScanNotices::follow_status);
    offer_resume();
}

void ScanNotices::offer_resume() {
    if (const auto folder = workbench_.interrupted_session()) {
        workbench_.notices.show(
            {"resume",
             Notice::Level::note,
             "The scan " + path_text(folder->filename()) +
                 " was not finished. Its counts are safe.",
             {{"Resume it", "Take the measurements that are missing, on the present bench",
               [this, session = *folder] { workbench_.resume(session); }}}});
    }
}

void ScanNotices::follow_status() {
    const ScanRunner& scans = workbench_.lab.scans;
    const QString text = fault_text(scans);
    if (text == std::exchange(shown_, text)) {
        return;
    }
    if (text.isEmpty()) {
        workbench_.notices.withdraw("scan");
        return;
    }
    Notice notice{"scan", Notice::Level::fault, text};
    notice.dismissible = !scans.is_measuring() && !scans.has_unsaved_counts();
    if (scans.has_unsaved_counts()) {
        notice.actions.push_back({"Save elsewhere…", "Write the whole session to another disk",
                                  [this] { save_elsewhere(); }});
        if (!scans.is_measuring()) {
            notice.actions.push_back({"Give them up", "Free the bench without saving these counts",
                                      [this] { give_up_counts(); }});
        }
    }
    workbench_.notices.show(notice);
}

void ScanNotices::save_elsewhere() {
    const QString parent = QFileDialog::getExistingDirectory(dialog_parent_, "Save the session in");
    if (parent.isEmpty()) {
        return;
    }
    workbench_.notices.attempt([&] {
        const Path copy = workbench_.lab.scans.save_copy(path_of(parent));
        const auto move_over = [this, copy] {
            workbench_.notices.withdraw("copy");
            workbench_.lab.scans.abandon();
            workbench_.resume(copy);
        };
        workbench_.notices.show({"copy",
                                 Notice::Level::note,
                                 "Every count so far is saved in " + path_text(copy) + '.',
                                 {{"Go on there", "Carry the scan on in the copy", move_over}}});
    });
}

void ScanNotices::give_up_counts() {
    if (confirm(dialog_parent_, "The counts that are not on disk will be lost.", "Lose them")) {
        workbench_.lab.scans.abandon();
    }
}

}  // namespace ghostphase::ui
