#include <QAbstractButton>
#include <QAbstractSlider>
#include <QComboBox>
#include <QLabel>
#include <QLineEdit>
#include <QScrollArea>
#include <QScrollBar>
#include <QSplitter>
#include <QTabBar>
#include <QTest>

#include "tests/ui/window_fixture.hpp"
#include "ui/theme.hpp"

namespace ghostphase::test {
namespace {

using Quality = WindowFixture;

constexpr std::array pages = {Page::set_up, Page::align, Page::scan, Page::review};

std::string describe(const QWidget* widget) {
    return (widget->metaObject()->className() + (' ' + widget->objectName()) + ' ' +
            widget->property("text").toString())
        .toStdString();
}

bool is_control(const QWidget* widget) {
    const QObject* owner = widget->parent();
    if (owner->inherits("QComboBox") || owner->inherits("QTabBar") || owner->inherits("QMenuBar") ||
        owner->inherits("QTableView") || widget->window()->windowType() == Qt::Popup) {
        return false;
    }
    return std::ranges::any_of(
        std::array{"QAbstractButton", "QComboBox", "QLineEdit", "QSlider", "QPlainTextEdit",
                   "QListWidget", "ghostphase::ui::PictureView", "ghostphase::ui::CurvePlot"},
        [widget](const char* kind) { return widget->inherits(kind); });
}

TEST_F(Quality, EveryControlHasATooltipAndIsReachedByTab) {
    int controls = 0;
    for (const QWidget* widget : window->findChildren<QWidget*>()) {
        if (is_control(widget)) {
            ++controls;
            EXPECT_FALSE(widget->toolTip().isEmpty()) << describe(widget);
            EXPECT_NE(widget->focusPolicy() & Qt::TabFocus, 0) << describe(widget);
        }
    }
    EXPECT_GT(controls, 100);
}

TEST_F(Quality, EverySettingHasAControlThatShowsItsUnit) {
    for (const SettingSpec& spec : services.schema->specs()) {
        if (spec.key.ends_with(".display") || spec.key.ends_with(".screen")) {
            continue;  // one list sets both
        }
        const auto* unit = find<QWidget>(QString::fromStdString(spec.key))->findChild<QLabel*>();
        EXPECT_EQ(unit != nullptr ? unit->text().toStdString() : "", spec.unit) << spec.key;
    }
}

TEST_F(Quality, NoLabelReadsMarkup) {
    workbench->notices.show_error("<img src=x>");
    for (const QLabel* label : window->findChildren<QLabel*>()) {
        EXPECT_EQ(label->textFormat(), Qt::PlainText) << describe(label);
    }
}

TEST_F(Quality, EveryPageFitsALaptopEvenUnfolded) {
    ASSERT_EQ(window->width(), 1366);
    workbench->notices.show_error(QString("/a/very/long/path").repeated(20));
    for (QAbstractButton* fold : window->findChildren<QAbstractButton*>()) {
        if (fold->property("role") == "fold") {
            fold->setChecked(true);
        }
    }
    for (const Page page : pages) {
        window->show_page(page);
        QCoreApplication::processEvents();
        EXPECT_LE(window->minimumSizeHint().width(), 1366);
        EXPECT_LE(window->minimumSizeHint().height(), 700);
        for (const QScrollArea* area : window->findChildren<QScrollArea*>()) {
            const auto fits = [area] { return area->horizontalScrollBar()->maximum() == 0; };
            EXPECT_TRUE(!area->isVisible() || QTest::qWaitFor(fits))
                << "a form is cut off on page " << static_cast<int>(page);
        }
    }
}

TEST_F(Quality, AtTheFirstStartTheSideColumnsHaveTheirOwnWidths) {
    // The order in which Qt styles the widgets differs from one window to the next.
    for (int start = 0; start < 8; ++start) {
        const QList<int> widths = find<QSplitter>("scan columns")->sizes();
        EXPECT_EQ(widths.front(), ui::em(24));
        EXPECT_EQ(widths.back(), ui::em(19.5));
        restart();
    }
}

TEST_F(Quality, TheLayoutAndTheDimModeAreRemembered) {
    const int bright = window->grab().toImage().pixelColor(2, 300).lightness();
    press(Qt::Key_D, Qt::ControlModifier);
    find<QSplitter>("scan columns")->setSizes({400, 600, 300});
    const int moved = find<QSplitter>("scan columns")->sizes().front();
    press(Qt::Key_2, Qt::ControlModifier);
    window->close();

    restart();
    EXPECT_EQ(find<QTabBar>("pages")->currentIndex(), 1);
    window->show_page(Page::scan);
    EXPECT_LT(window->grab().toImage().pixelColor(2, 300).lightness(), bright / 2);
    EXPECT_EQ(find<QSplitter>("scan columns")->sizes().front(), moved);
}

}  // namespace
}  // namespace ghostphase::test
