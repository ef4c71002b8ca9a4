#pragma once

#include <QTimer>
#include <QWidget>

#include "core/base/files.hpp"
#include "core/base/region.hpp"
#include "ui/control/background_task.hpp"

class QLineEdit;
class QPlainTextEdit;
class QPushButton;

namespace ghostphase::ui {

class ReviewController;
class Workbench;

/// The open session's name and notes, what can be done with its folder, and the ways to go on with
/// it at the bench.
class SessionPanel : public QWidget {
    Q_OBJECT
public:
    SessionPanel(Workbench& workbench, ReviewController& controller);
    ~SessionPanel() override;

    /// Writes the notes now, and not after a pause in typing.
    void save_notes();
    /// Makes the open session's recipe the next scan, but over this part of the field.
    void scan_region_next(const Region& region);

signals:
    void region_asked();
    /// A session was renamed, annotated or removed.
    void sessions_changed();

private:
    QLayout* make_buttons();
    void show_session();
    void rename();
    void pack();
    void move_to_trash();
    void use_recipe();
    void go_on();

    Workbench& workbench_;
    ReviewController& controller_;
    QLineEdit* name_;
    QPlainTextEdit* notes_;
    QPushButton* go_on_;
    Path folder_;  ///< whose notes are on screen
    QTimer typing_pause_;
    BackgroundTask packer_;
};

}  // namespace ghostphase::ui
