#include "ui/scan/scan_page.hpp"

#include <QBoxLayout>
#include <QCheckBox>
#include <QDropEvent>
#include <QLabel>
#include <QMimeData>
#include <QSplitter>

#include "core/bench/bench_settings.hpp"
#include "core/measurement/objects.hpp"
#include "core/session/session.hpp"
#include "ui/control/recipes.hpp"
#include "ui/control/workbench.hpp"
#include "ui/night/night_view.hpp"
#include "ui/pictures/picture_grid.hpp"
#include "ui/pictures/result_layers.hpp"
#include "ui/qt_text.hpp"
#include "ui/scan/journal_panel.hpp"
#include "ui/scan/progress_panel.hpp"
#include "ui/scan/readings_panel.hpp"
#include "ui/scan/recipe_panel.hpp"
#include "ui/scan/run_panel.hpp"
#include "ui/scan/series_dialog.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/settings_form.hpp"

namespace ghostphase::ui {
namespace {

QString dropped_file(const QDropEvent& event) {
    const QList<QUrl> urls = event.mimeData()->urls();
    return urls.size() == 1 ? urls.front().toLocalFile() : QString();
}

}  // namespace

ScanPage::ScanPage(Workbench& workbench)
    : workbench_(workbench),
      pictures_(new PictureGrid),
      night_(new NightView("scan")),
      journal_(new JournalPanel(workbench)),
      title_(make_read_out("heading")),
      warnings_(make_paragraph({}, "warning")),
      unregularised_(
          make_check_box("Unregularised", "Show the picture that the counts give without any prior",
                         [this](bool on) { workbench_.scan_watcher.show_unregularised(on); })) {
    setAcceptDrops(true);
    title_->setObjectName("scan title");
    pictures_->setObjectName("live pictures");
    QWidget* readings = as_widget(make_column({new ReadingsPanel(workbench), Growing{journal_}}));
    setLayout(make_page(
        make_splitter("scan columns", Qt::Horizontal,
                      {{make_recipe_column(), 24}, {make_picture_column()}, {readings, 19.5}})));

    connect(&workbench.scan_watcher, &ScanWatcher::result_changed, this, &ScanPage::show_result);
    connect(&workbench.scan_watcher, &ScanWatcher::started, &pictures_->link(),
            &ViewLink::show_all);
    series_tables_ = workbench.lab.series_table_written.add(
        [this](const Series& series, const SeriesTable& table) {
            // Later, since the banner that was clicked may be gone while the table is open.
            const auto show = [this, table] {
                QMetaObject::invokeMethod(
                    this, [this, table] { show_series_table(this, table); }, Qt::QueuedConnection);
            };
            workbench_.notices.show(
                {"series",
                 Notice::Level::note,
                 "The series' results are in " + path_text(series.table_file()) + '.',
                 {{"Show the table", "A row for each scan", show}}});
        });
}

QWidget* ScanPage::make_recipe_column() {
    auto* run = new RunPanel(workbench_);
    connect(run, &RunPanel::start_asked, this, &ScanPage::start);
    connect(run, &RunPanel::queue_asked, this, &ScanPage::add_to_queue);
    connect(run, &RunPanel::series_asked, this, &ScanPage::add_series);
    return as_widget(
        make_column({Growing{make_scrolling(new RecipePanel(workbench_.model))}, run}));
}

QWidget* ScanPage::make_picture_column() {
    auto* progress = new ProgressPanel(workbench_);
    connect(progress, &ProgressPanel::review_asked, this, &ScanPage::review_asked);
    return as_widget(make_column({make_row({Growing{title_}, unregularised_}), Growing{pictures_},
                                  night_, warnings_, progress}));
}

void ScanPage::start() {
    workbench_.notices.attempt([this] {
        commit_forms(window());
        workbench_.lab.scans.start(workbench_.model.settings(),
                                   new_session_folder(workbench_.sessions_folder()),
                                   journal_->notes().toStdString());
    });
}

void ScanPage::add_to_queue() {
    workbench_.notices.attempt([this] {
        commit_forms(this);
        const Settings& settings = workbench_.model.settings();
        const ScanEstimate estimate = estimate_scan(settings, *workbench_.services.codecs);
        // While a scan runs, the notes on screen are its own.
        const bool scanning = workbench_.lab.scans.is_active();
        workbench_.lab.queue.add(
            {settings, scanning ? "" : journal_->notes().toStdString(), estimate.duration_s});
        if (scanning) {
            workbench_.lab.run_queue();
        }
        journal_->show_queue();
    });
}

void ScanPage::add_series() {
    workbench_.notices.attempt([this] {
        commit_forms(this);
        SeriesDialog dialog(workbench_.model.settings(), *workbench_.services.codecs, this);
        if (dialog.exec() == QDialog::Accepted) {
            commit_forms(&dialog);
            const bool scanning = workbench_.lab.scans.is_active();
            workbench_.lab.queue_series(workbench_.model.settings(), dialog.series(),
                                        scanning ? "" : journal_->notes().toStdString());
            if (scanning) {
                workbench_.lab.run_queue();
            }
            journal_->show_queue();
        }
    });
}

void ScanPage::showEvent(QShowEvent* /*event*/) {
    show_result();
}

void ScanPage::show_result() {
    if (!isVisible()) {
        return;
    }
    const ScanRunner& scans = workbench_.lab.scans;
    const Result* result = workbench_.scan_watcher.result().get();
    if (result == nullptr) {
        pictures_->set_layers(empty_layers(scans.has_scan() ? "Waiting for the first counts"
                                                            : "Press Start to take a scan"));
    } else {
        pictures_->set_layers(result_layers(*result, pixel_size_m(scans.settings())));
    }

    QString title = scans.has_scan() ? describe_recipe(scans.settings()) : QString();
    QString warnings;
    if (result != nullptr) {
        title += "  ·  " + qt(method_name(result->method));
        title += is_simulated(scans.settings()) ? "  ·  simulated" : "";
        warnings = lines_text(result->warnings);
    }
    title_->setText(title);
    night_->show_result(result);
    warnings_->setText(warnings);
    warnings_->setVisible(!warnings.isEmpty());
    unregularised_->setVisible(scans.has_scan() &&
                               read_reconstruction_options(scans.settings()).method ==
                                   Method::regularised);
}

void ScanPage::dragEnterEvent(QDragEnterEvent* event) {
    event->setAccepted(!dropped_file(*event).isEmpty());
}

void ScanPage::dropEvent(QDropEvent* event) {
    workbench_.notices.attempt([&] {
        const std::string file = dropped_file(*event).toStdString();
        Settings tried = workbench_.model.settings();
        tried.set("scan.object", file);
        load_object(tried, *workbench_.services.codecs);
        workbench_.model.set("scan.object", file);
        event->acceptProposedAction();
    });
}

}  // namespace ghostphase::ui
