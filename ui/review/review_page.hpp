#pragma once

#include <QWidget>

#include "core/base/files.hpp"
#include "ui/control/background_task.hpp"

namespace ghostphase::ui {

class ReviewController;
class ReviewView;
class SessionBrowser;
class SessionPanel;
class Workbench;

/// The sessions on the left, one of them in the middle, and what to do to it on the right.
class ReviewPage : public QWidget {
public:
    explicit ReviewPage(Workbench& workbench);

    /// A folder, or a zip.
    void open_session(const Path& folder);
    void ask_for_session();

private:
    QWidget* make_source_column();
    QWidget* make_choice_column();
    void open_newest();
    void import_table();
    void choose_rows();
    void export_figure();
    void export_data();
    void announce_saved(const Path& place);

    Workbench& workbench_;
    ReviewController* controller_;
    SessionBrowser* browser_;
    ReviewView* view_;
    SessionPanel* session_;
    BackgroundTask figure_writer_;
    BackgroundTask data_writer_;
};

}  // namespace ghostphase::ui
