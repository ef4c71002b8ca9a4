#pragma once

#include <QString>
#include <functional>
#include <initializer_list>
#include <variant>

class QBoxLayout;
class QCheckBox;
class QComboBox;
class QLabel;
class QLayout;
class QPushButton;
class QSplitter;
class QWidget;

// The window's small parts, made in one place so that each has a tooltip and the same look.
namespace ghostphase::ui {

/// Chooses among the looks that the theme defines.
void set_role(QWidget* widget, const char* role);

/// Never reads its text as markup.
QLabel* make_label(const QString& text = {}, const char* role = "");
/// A label that wraps, and whose text can be copied.
QLabel* make_paragraph(const QString& text = {}, const char* role = "");
/// A label of one line that is cut off rather than widen the window.
QLabel* make_read_out(const char* role = "");

QPushButton* make_button(const QString& text, const QString& tooltip,
                         const std::function<void()>& on_click);
QCheckBox* make_check_box(const QString& text, const QString& tooltip,
                          const std::function<void(bool)>& on_click);
/// Ignores the wheel, so that scrolling a form changes no setting.
QComboBox* make_combo_box(const QString& tooltip);
/// Sets the key and names it in the tooltip.
void set_shortcut(QPushButton* button, const QString& keys);

/// Takes up the spare room in a row or a column.
struct Stretch {};
/// A part that takes the spare room itself.
struct Growing {
    QWidget* widget;
    int share = 1;
};
using LayoutPart = std::variant<QWidget*, QLayout*, Growing, Stretch>;
QBoxLayout* make_row(std::initializer_list<LayoutPart> parts);
QBoxLayout* make_column(std::initializer_list<LayoutPart> parts);
QWidget* as_widget(QLayout* layout, double margin_em = 0);

/// `content` with the margins of a page.
QLayout* make_page(QWidget* content);
QWidget* make_card(QLayout* content);
/// Scrolls vertically only.
QWidget* make_scrolling(QWidget* content);
/// Hides `content` until its title is clicked.
QWidget* make_fold(const QString& title, QWidget* content);

/// A pane's starting size; 0 for the one that takes the rest.
struct Pane {
    QWidget* widget;
    double size_em = 0;
};
/// The window remembers each splitter by its name.
QSplitter* make_splitter(const QString& name, Qt::Orientation orientation,
                         std::initializer_list<Pane> panes);
/// With no saved state it sets the panes' own sizes again, as the style sheet may allow less.
void restore_splitter(QSplitter& splitter, const QByteArray& state);

/// Empty if the user cancels. A name without an ending gets that of the chosen filter.
QString ask_file_to_save(QWidget* parent, const QString& title, const QString& suggestion,
                         const QString& filters);

/// A question that blocks the window, though never a scan. True if `action` was chosen.
bool confirm(QWidget* parent, const QString& question, const QString& action,
             const QString& refusal = "Cancel");

}  // namespace ghostphase::ui
