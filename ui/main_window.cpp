#include "ui/main_window.hpp"

#include <QBoxLayout>
#include <QCloseEvent>
#include <QGuiApplication>
#include <QMenuBar>
#include <QPushButton>
#include <QScreen>
#include <QSplitter>
#include <QStackedWidget>
#include <QTabBar>

#include "core/holograms/slm_settings.hpp"
#include "ui/align/align_page.hpp"
#include "ui/control/workbench.hpp"
#include "ui/qt_text.hpp"
#include "ui/review/review_page.hpp"
#include "ui/scan/scan_notices.hpp"
#include "ui/scan/scan_page.hpp"
#include "ui/script_switch.hpp"
#include "ui/settings_menu.hpp"
#include "ui/setup/setup_page.hpp"
#include "ui/theme.hpp"
#include "ui/widgets/banner.hpp"
#include "ui/widgets/bench_badge.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/curve_plot.hpp"

namespace ghostphase::ui {
namespace {

bool is_slm_screen(const QScreen& screen, const Settings& settings) {
    return std::ranges::any_of(std::array{Arm::a, Arm::b}, [&](Arm arm) {
        return uses_monitor(settings, arm) &&
               qt(settings.text(slm_key(arm) + ".screen")) == screen.name();
    });
}

/// Sizes are in pixels, so each font size keeps its own.
QString layout_key(const QSplitter& splitter) {
    return QString("layout-%1/%2").arg(em(1)).arg(splitter.objectName());
}

}  // namespace

MainWindow::MainWindow(Workbench& workbench)
    : workbench_(workbench),
      tabs_(new QTabBar),
      review_(new ReviewPage(workbench)),
      shade_(new QWidget(this)) {
    setWindowTitle("ghostphase");
    tabs_->setObjectName("pages");
    tabs_->setProperty("role", "pages");
    tabs_->setDrawBase(false);
    tabs_->setUsesScrollButtons(false);
    auto* scan = new ScanPage(workbench);
    auto* pages = new QStackedWidget;
    const auto add_page = [&](QWidget* page, const QString& name, const QString& help) {
        pages->addWidget(page);
        const int index = tabs_->addTab(name);
        tabs_->setTabToolTip(index, QString("%1 (Ctrl+%2)").arg(help).arg(index + 1));
    };
    add_page(new SetupPage(workbench), "Set up", "Choose the screens and the counter");
    add_page(new AlignPage(workbench), "Align", "Watch the rates, and calibrate");
    add_page(scan, "Scan", "Take a picture");
    add_page(review_, "Review", "Look at sessions and tables, and export figures");
    connect(tabs_, &QTabBar::currentChanged, pages, &QStackedWidget::setCurrentIndex);

    QBoxLayout* column =
        make_column({make_top_bar(), new Banner(workbench.notices), Growing{pages}});
    column->setSpacing(0);
    setCentralWidget(as_widget(column));
    add_menus();
    new ScanNotices(workbench, this);

    connect(scan, &ScanPage::review_asked, this,
            [this] { open_session(workbench_.lab.scans.folder()); });
    connect(&workbench.scan_watcher, &ScanWatcher::started, this, [this] {
        if (!workbench_.lab.queue.is_on()) {
            show_page(Page::scan);
        }
    });
    connect(&workbench, &Workbench::bench_changed, this, [this] {
        // A hologram that stayed on this window's own screen could never be taken down.
        if (workbench_.lab.keeper.is_free() &&
            is_slm_screen(*screen(), workbench_.model.settings())) {
            workbench_.lab.keeper.release_screens();
        }
    });
    for (const CurvePlot* plot : findChildren<CurvePlot*>()) {
        connect(plot, &CurvePlot::failed, &workbench.notices, &Notices::show_error);
    }
    apply_style_sheet();
    show_page(Page::scan);
    restore_layout();
}

QWidget* MainWindow::make_top_bar() {
    shade_->setObjectName("shade");
    shade_->setStyleSheet("background: rgba(0, 0, 0, 68%)");
    shade_->setAttribute(Qt::WA_TransparentForMouseEvents);
    QPushButton* dim =
        make_button("Dim", "Darken the window, to keep its light off the detectors", [] {});
    set_shortcut(dim, "Ctrl+D");
    dim->setCheckable(true);
    dim->setChecked(workbench_.preferences.value("dim").toBool());
    shade_->setVisible(dim->isChecked());
    connect(dim, &QPushButton::toggled, this, [this](bool on) {
        shade_->setVisible(on);
        shade_->raise();
        workbench_.preferences.setValue("dim", on);
    });

    auto* bar = new QFrame;
    bar->setProperty("role", "top");
    QBoxLayout* row = make_row({tabs_, Stretch{}});
    row->addWidget(new BenchBadge(workbench_), 0, Qt::AlignVCenter);
    row->addWidget(dim);
    row->setContentsMargins(0, 0, em(0.9), 0);
    bar->setLayout(row);
    return bar;
}

void MainWindow::add_menus() {
    QMenu* file = menuBar()->addMenu("&File");
    file->addAction("&Open session…", QKeySequence::Open, this, [this] {
        show_page(Page::review);
        review_->ask_for_session();
    });
    file->addSeparator();
    add_settings_actions(*file, workbench_);
    file->addAction(new ScriptSwitch(workbench_, this));
    file->addSeparator();
    file->addAction("&Quit", QKeySequence("Ctrl+Q"), this, &QWidget::close);

    QMenu* view = menuBar()->addMenu("&View");
    for (int i = 0; i < tabs_->count(); ++i) {
        view->addAction(tabs_->tabText(i), QKeySequence(QString("Ctrl+%1").arg(i + 1)), this,
                        [this, i] { tabs_->setCurrentIndex(i); });
    }
    view->addSeparator();
    view->addAction("&Full screen", QKeySequence("F11"), this,
                    [this] { setWindowState(windowState() ^ Qt::WindowFullScreen); });
}

void MainWindow::show_page(Page page) {
    tabs_->setCurrentIndex(static_cast<int>(page));
}

void MainWindow::open_session(const Path& folder) {
    show_page(Page::review);
    review_->open_session(folder);
}

void MainWindow::restore_layout() {
    const QSettings& preferences = workbench_.preferences;
    if (!restoreGeometry(preferences.value("geometry").toByteArray())) {
        const QSize room = screen()->availableSize();
        const QSize wanted(em(140), em(76));
        resize(wanted.boundedTo(room - QSize(0, em(3))));  // the title bar needs room too
        if (wanted.width() > room.width()) {
            setWindowState(Qt::WindowMaximized);
        }
    }
    const Settings& settings = workbench_.model.settings();
    const QScreen* now = QGuiApplication::screenAt(geometry().center());
    for (const QScreen* desk : QGuiApplication::screens()) {
        if (now != nullptr && is_slm_screen(*now, settings) && !is_slm_screen(*desk, settings)) {
            setGeometry(desk->availableGeometry());
            break;
        }
    }
    for (QSplitter* splitter : findChildren<QSplitter*>()) {
        restore_splitter(*splitter, preferences.value(layout_key(*splitter)).toByteArray());
    }
    tabs_->setCurrentIndex(preferences.value("page", tabs_->currentIndex()).toInt());
}

void MainWindow::save_layout() {
    QSettings& preferences = workbench_.preferences;
    preferences.setValue("geometry", saveGeometry());
    preferences.setValue("page", tabs_->currentIndex());
    for (const QSplitter* splitter : findChildren<QSplitter*>()) {
        preferences.setValue(layout_key(*splitter), splitter->saveState());
    }
}

bool MainWindow::may_close() {
    if (workbench_.lab.scans.has_unsaved_counts()) {
        return confirm(this, "Some counts are not on disk. They are lost if you close now.",
                       "Lose them and close", "Keep open");
    }
    return !workbench_.lab.scans.is_measuring() ||
           confirm(this,
                   "A scan is running. If you close, it stops; its counts are kept, and it can be "
                   "resumed at the next start.",
                   "Stop and close", "Keep scanning");
}

void MainWindow::closeEvent(QCloseEvent* event) {
    event->setAccepted(may_close());
    if (event->isAccepted()) {
        workbench_.server.reset();
        workbench_.lab.queue.set_on(false);
        workbench_.lab.scans.abandon();
        save_layout();
        emit closed();
    }
}

void MainWindow::resizeEvent(QResizeEvent* /*event*/) {
    shade_->setGeometry(rect());
    shade_->raise();
}

}  // namespace ghostphase::ui
