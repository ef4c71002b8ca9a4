#include "ui/review/session_details.hpp"

#include <QBoxLayout>
#include <QClipboard>
#include <QDialog>
#include <QGuiApplication>
#include <QPlainTextEdit>
#include <QPushButton>
#include <QStackedWidget>
#include <QTabBar>

#include "core/analysis/wording.hpp"
#include "core/session/catalogue.hpp"
#include "ui/qt_text.hpp"
#include "ui/theme.hpp"
#include "ui/widgets/controls.hpp"

namespace ghostphase::ui {

void show_session_details(QWidget* parent, const Source& session, const Analysis* analysis) {
    QDialog dialog(parent);
    dialog.setWindowTitle(qt(session.name));
    auto* tabs = new QTabBar;
    tabs->setProperty("role", "pages");
    tabs->setDrawBase(false);
    auto* pages = new QStackedWidget;
    const auto add = [&](const QString& title, const QString& tooltip, const std::string& text) {
        auto* page = new QPlainTextEdit;
        page->setPlainText(qt(text));
        page->setObjectName(title);
        page->setReadOnly(true);
        pages->addWidget(page);
        tabs->setTabToolTip(tabs->addTab(title), tooltip);
    };
    add("Rates", "When it ran, on which devices, and at which rates",
        describe_run(*session.info, session.data));
    add("Settings", "Every setting that it was taken with", list_settings(session.info->settings));
    add("Log", "What happened during the scan", read_log_end(session.folder));
    if (analysis != nullptr) {
        add("Methods", "A paragraph for a paper, with the present analysis",
            methods_paragraph(*analysis));
    }
    QObject::connect(tabs, &QTabBar::currentChanged, pages, &QStackedWidget::setCurrentIndex);
    QPushButton* copy = make_button("Copy", "Copy this text", [pages] {
        const auto* page = qobject_cast<QPlainTextEdit*>(pages->currentWidget());
        QGuiApplication::clipboard()->setText(page->toPlainText());
    });
    QPushButton* close =
        make_button("Close", "Back to the picture", [&dialog] { dialog.accept(); });
    dialog.setLayout(make_page(
        as_widget(make_column({tabs, Growing{pages}, make_row({Stretch{}, copy, close})}))));
    dialog.resize(em(56), em(36));
    dialog.exec();
}

}  // namespace ghostphase::ui
