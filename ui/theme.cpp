#include "ui/theme.hpp"

#include <QApplication>
#include <QFontInfo>
#include <QLayout>
#include <QPalette>
#include <QRegularExpression>
#include <QWidget>
#include <algorithm>
#include <cmath>

namespace ghostphase::ui {
namespace {

// Widgets choose their look by the property `role`.
constexpr auto style_sheet = R"(
QToolTip { color: @text; background: @control; border: 1px solid @line; padding: 0.3em; }
QTabWidget::pane { border: none; border-top: 1px solid @line; }
QTabBar::tab { color: @muted; padding: 0.45em 0.9em; border: none;
               border-bottom: 0.17em solid transparent; }
QTabBar::tab:hover { color: @text; }
QTabBar::tab:selected { color: @text; border-bottom-color: @blue; }
QTabBar::tab:selected:focus { color: @blue; }
QTabBar[role="pages"] { font-size: 1.17em; }
QTabBar[role="pages"]::tab { padding: 0.55em 1.5em; }
QPushButton { background: @control; border: 1px solid @line; border-radius: 0.33em;
              padding: 0.38em 0.85em; outline: none; }
QPushButton:hover { background: @line; }
QPushButton:focus { border-color: @blue; }
QPushButton:checked { background: #27476B; border-color: #3D6BA0; }
QPushButton[role="primary"] { background: #2F6DB5; border-color: #2F6DB5; color: white;
                              font-weight: bold; }
QPushButton[role="primary"]:hover { background: #3B7DCB; }
QPushButton[role="primary"]:focus { border-color: @text; }
QPushButton:disabled { background: #202227; border-color: #2A2D33; color: #5E636D; }
QPushButton[role="fold"] { background: none; border: none; color: @muted; text-align: left;
                           padding: 0.4em 0; }
QPushButton[role="fold"]:hover, QPushButton[role="fold"]:focus { color: @blue; }
QLineEdit { background: @canvas; border: 1px solid @line; border-radius: 0.25em;
            padding: 0.2em 0.25em; }
QLineEdit:focus { border-color: @blue; }
QLineEdit[role="invalid"] { border-color: @red; }
QPlainTextEdit, QListView, QTableView { background: @canvas; border: 1px solid #24272D; }
QPlainTextEdit:focus, QListView:focus, QTableView:focus { border-color: #3D6BA0; }
QCheckBox { spacing: 0.5em; }
QCheckBox::indicator, QListView::indicator {
    width: 0.5em; height: 0.5em; border: 0.3em solid @line; border-radius: 0.25em;
    background: @canvas; }
QCheckBox::indicator:checked, QListView::indicator:checked { background: white; border-color: #2F6DB5; }
QCheckBox::indicator:disabled { background: #202227; border-color: #2A2D33; }
QCheckBox:focus { color: @blue; outline: none; }
QProgressBar { background: @control; border: none; border-radius: 0.2em; max-height: 0.45em; }
QProgressBar::chunk { background: #3B7DCB; border-radius: 0.2em; }
QSlider::groove:horizontal { background: @control; height: 0.4em; border-radius: 0.2em; }
QSlider::handle:horizontal { background: @muted; width: 1em; margin: -0.33em 0;
                             border-radius: 0.45em; }
QSlider::handle:horizontal:focus { background: @blue; }
QSlider::handle:horizontal:disabled { background: @line; }
QScrollArea { border: none; }
QScrollBar { background: none; }
QScrollBar:vertical { width: 0.7em; }
QScrollBar:horizontal { height: 0.7em; }
QScrollBar::handle { background: @line; border-radius: 0.25em; min-height: 2em; min-width: 0.5em; }
QScrollBar::add-line, QScrollBar::sub-line { width: 0; height: 0; }
QScrollBar::add-page, QScrollBar::sub-page { background: none; }
QSplitter::handle { background: @window; }
QSplitter::handle:hover { background: @line; }
QLabel[role="heading"] { font-weight: bold; font-size: 1.08em; }
QLabel[role="muted"] { color: @muted; }
QLabel[role="error"] { color: @red; }
QLabel[role="warning"] { color: @amber; }
QLabel[role="good"] { color: @green; }
QLabel[role="simulated"], QLabel[role="real"] { font-weight: bold; border-radius: 0.33em;
                                                padding: 0.3em 0.8em; }
QLabel[role="simulated"] { background: #43361A; color: @amber; }
QLabel[role="real"] { background: #1B3D2A; color: @green; }
QFrame[role="top"] { border-bottom: 1px solid @control; }
QFrame[role="card"] { background: #1F2227; border-radius: 0.5em; }
QFrame[role="note"] { background: #1E3047; border-left: 0.3em solid @blue; }
QFrame[role="caution"] { background: #3B3019; border-left: 0.3em solid @amber; }
QFrame[role="fault"] { background: #46231F; border-left: 0.3em solid @red; }
)";

QString resolved_style_sheet() {
    QString sheet = style_sheet;
    for (const auto& [name, colour] :
         {std::pair{"@canvas", colours::canvas}, std::pair{"@window", colours::window},
          std::pair{"@control", colours::control}, std::pair{"@line", colours::line},
          std::pair{"@text", colours::text}, std::pair{"@muted", colours::muted},
          std::pair{"@blue", colours::blue}, std::pair{"@amber", colours::amber},
          std::pair{"@green", colours::green}, std::pair{"@red", colours::red}}) {
        sheet.replace(name, QColor(colour).name());
    }
    // Qt's own em is a line's height, and it is not allowed for font sizes.
    const QRegularExpression length(R"(([\d.]+)em\b)");
    for (auto match = length.match(sheet); match.hasMatch(); match = length.match(sheet)) {
        sheet.replace(match.capturedStart(), match.capturedLength(),
                      QString::number(em(match.captured(1).toDouble())) + "px");
    }
    return sheet;
}

QPalette dark_palette() {
    QPalette palette(QColor{colours::control}, QColor{colours::window});
    for (const auto role : {QPalette::WindowText, QPalette::Text, QPalette::ButtonText}) {
        palette.setColor(role, colours::text);
        palette.setColor(QPalette::Disabled, role, QColor(0x5E, 0x63, 0x6D));
    }
    palette.setColor(QPalette::Base, colours::canvas);
    palette.setColor(QPalette::AlternateBase, colours::window);
    palette.setColor(QPalette::PlaceholderText, QColor(0x74, 0x7A, 0x86));
    palette.setColor(QPalette::Highlight, QColor(0x2F, 0x5D, 0x95));
    palette.setColor(QPalette::HighlightedText, Qt::white);
    return palette;
}

}  // namespace

void apply_dark_theme(int screen_height_px) {
    constexpr int font_sizes_per_screen = 90;
    QFont font = QApplication::font();
    font.setPixelSize(
        std::max(QFontInfo(font).pixelSize(), screen_height_px / font_sizes_per_screen));
    QApplication::setStyle("Fusion");
    QApplication::setFont(font);
    QApplication::setPalette(dark_palette());
}

void apply_style_sheet() {
    if (!qApp->styleSheet().isEmpty()) {
        return;
    }
    qApp->setStyleSheet(resolved_style_sheet());
    // Until a window is shown, its layouts keep the sizes that they found without the sheet.
    // Qt restyles in no set order, so a parent may have asked a child that was still unstyled.
    for (QWidget* widget : QApplication::allWidgets()) {
        widget->updateGeometry();
    }
    for (const QWidget* window : QApplication::topLevelWidgets()) {
        for (QLayout* layout : window->findChildren<QLayout*>()) {
            layout->invalidate();
        }
    }
}

int em(double count) {
    return static_cast<int>(std::lround(count * QFontInfo(QApplication::font()).pixelSize()));
}

}  // namespace ghostphase::ui
