#include "ui/review/review_page.hpp"

#include <QBoxLayout>
#include <QFileDialog>
#include <QLabel>
#include <QLineEdit>
#include <QPushButton>
#include <QSplitter>

#include "core/analysis/analysis_files.hpp"
#include "core/analysis/session_zip.hpp"
#include "ui/control/workbench.hpp"
#include "ui/night/rows_dialog.hpp"
#include "ui/qt_text.hpp"
#include "ui/review/figure_dialog.hpp"
#include "ui/review/import_dialog.hpp"
#include "ui/review/review_controller.hpp"
#include "ui/review/review_controls.hpp"
#include "ui/review/review_marks.hpp"
#include "ui/review/review_view.hpp"
#include "ui/review/session_browser.hpp"
#include "ui/review/session_panel.hpp"
#include "ui/widgets/controls.hpp"

namespace ghostphase::ui {

ReviewPage::ReviewPage(Workbench& workbench)
    : workbench_(workbench),
      controller_(new ReviewController(workbench.services)),
      browser_(new SessionBrowser(workbench)),
      view_(new ReviewView(
          *controller_,
          make_button("Rows…", "See what is left out, and leave out or restore rows by hand",
                      [this] { choose_rows(); }))),
      session_(new SessionPanel(workbench, *controller_)) {
    setLayout(make_page(
        make_splitter("review columns", Qt::Horizontal,
                      {{make_source_column(), 19}, {view_}, {make_choice_column(), 22}})));
    controller_->setParent(this);  // last, so that it outlives the widgets

    connect(browser_, &SessionBrowser::chosen, controller_, &ReviewController::open);
    connect(controller_, &ReviewController::opened, this, [this] {
        const Path folder = controller_->source() ? controller_->source()->folder : Path();
        browser_->mark(folder);
        if (browser_->currentRow() < 0 && !folder.empty()) {
            browser_->refresh();
        }
    });
    connect(browser_, &SessionBrowser::listed, this, &ReviewPage::open_newest);
    connect(session_, &SessionPanel::sessions_changed, browser_, &SessionBrowser::refresh);
    connect(session_, &SessionPanel::region_asked, &view_->marks(), &ReviewMarks::draw_region);
    connect(&view_->marks(), &ReviewMarks::region_drawn, session_, &SessionPanel::scan_region_next);
    Notices* notices = &workbench.notices;
    connect(controller_, &ReviewController::failed, notices, &Notices::show_error);
    connect(&figure_writer_, &BackgroundTask::failed, notices, &Notices::show_error);
    connect(&data_writer_, &BackgroundTask::failed, notices, &Notices::show_error);
}

QWidget* ReviewPage::make_source_column() {
    QPushButton* open = make_button("Open…", "Open a session from another folder. Key: Ctrl+O",
                                    [this] { ask_for_session(); });
    QPushButton* import =
        make_button("Import table…", "Read a colleague's zip, or the table of another program",
                    [this] { import_table(); });
    set_shortcut(import, "Ctrl+I");
    auto* search = new QLineEdit;
    search->setObjectName("search");
    search->setPlaceholderText("Search");
    search->setToolTip("Words in a session's name, date, recipe or notes");
    connect(search, &QLineEdit::textChanged, browser_, &SessionBrowser::search);
    return as_widget(make_column({make_row({open, import}), search, Growing{browser_}, session_}));
}

QWidget* ReviewPage::make_choice_column() {
    auto* controls = new ReviewControls(*controller_, *browser_, view_->marks());
    QPushButton* figure = make_button(
        "Export figure…", "Preview a figure of what is shown, and save it as PDF, SVG or PNG",
        [this] { export_figure(); });
    QPushButton* numbers = make_button(
        "Export data…", "Save the picture's numbers in a new folder: CSV, HDF5 and more",
        [this] { export_data(); });
    set_shortcut(figure, "Ctrl+E");
    QWidget* exports = as_widget(make_row({figure, numbers}));
    exports->setEnabled(false);
    const auto follow = [this, exports] {
        exports->setEnabled(controller_->outcome() && controller_->problem().isEmpty() &&
                            !controller_->is_busy());
    };
    connect(controller_, &ReviewController::busy_changed, exports, follow);
    return as_widget(make_column({Growing{make_scrolling(controls)}, exports}));
}

void ReviewPage::open_session(const Path& folder) {
    if (is_zip_file(folder)) {
        controller_->unpack(folder, workbench_.sessions_folder());
    } else {
        controller_->open(folder);
    }
}

void ReviewPage::open_newest() {
    if (controller_->source() || controller_->is_busy()) {
        return;
    }
    for (const SessionBrowser::Entry& entry : browser_->entries()) {
        if (entry.session.problem.empty()) {
            controller_->open(entry.session.folder);
            return;
        }
    }
}

void ReviewPage::ask_for_session() {
    const QString folder = QFileDialog::getExistingDirectory(
        this, "Open a session", path_text(workbench_.sessions_folder()));
    if (!folder.isEmpty()) {
        open_session(path_of(folder));
    }
}

void ReviewPage::import_table() {
    const QStringList files = QFileDialog::getOpenFileNames(
        this, "Import a table, or one file for each step", {},
        "Tables and zipped sessions (*.csv *.tsv *.txt *.dat *.lvm "
        "*.xlsx *.json *.npy *.npz *.mat *.h5 *.hdf5 *.zip);;All files (*)");
    if (files.isEmpty()) {
        return;
    }
    if (is_zip_file(path_of(files.front()))) {
        open_session(path_of(files.front()));
        return;
    }
    ImportDialog dialog(files, *workbench_.services.codecs, this);
    if (dialog.exec() == QDialog::Accepted) {
        controller_->show(dialog.source());
    }
}

void ReviewPage::choose_rows() {
    const SharedSource source = controller_->source();
    const auto outcome = controller_->outcome();
    if (!source || !outcome || !outcome->main.result.verdict) {
        return;
    }
    RowsDialog dialog(*outcome->main.result.verdict, source->data.by_hand, source->info.has_value(),
                      this);
    if (dialog.exec() != QDialog::Accepted) {
        return;
    }
    if (!source->info) {
        const auto changed = std::make_shared<Source>(*source);
        changed->data.by_hand = dialog.choices();
        controller_->show(changed);
        return;
    }
    workbench_.notices.attempt([&] {
        save_hand_choices(source->folder, dialog.choices());
        controller_->open(source->folder);
        if (dialog.wants_retake()) {
            workbench_.resume(source->folder);
        }
    });
}

void ReviewPage::export_figure() {
    FigureDialog dialog(*controller_->outcome(), controller_->choices(), this);
    if (dialog.exec() == QDialog::Accepted) {
        figure_writer_.run_next(
            [this, figure = dialog.figure(), file = dialog.file()](const std::stop_token&) {
                save_figure(figure, file);
                return [this, file] { announce_saved(file); };
            });
    }
}

void ReviewPage::export_data() {
    session_->save_notes();
    const auto outcome = controller_->outcome();
    const QString parent = QFileDialog::getExistingDirectory(this, "Make the new folder in");
    if (!parent.isEmpty()) {
        data_writer_.run_next([this, outcome, place = path_of(parent),
                               codecs = workbench_.services.codecs](const std::stop_token&) {
            Analysis analysis = *outcome;
            analysis.request.main = with_present_description(*analysis.request.main);
            const Path folder = unused_path(place, as_file_name(analysis.request.main->name) + '_' +
                                                       method_name(analysis.main.result.method));
            write_analysis_files(folder, analysis, *codecs);
            return [this, folder] { announce_saved(folder); };
        });
    }
}

void ReviewPage::announce_saved(const Path& place) {
    workbench_.notices.show({"export", Notice::Level::note, "Saved " + path_text(place) + '.'});
}

}  // namespace ghostphase::ui
