#include "ui/night/rows_dialog.hpp"

#include <QBoxLayout>
#include <QLabel>
#include <QLineEdit>
#include <QListWidget>
#include <QPushButton>

#include "core/base/error.hpp"
#include "ui/qt_text.hpp"
#include "ui/theme.hpp"
#include "ui/widgets/controls.hpp"

namespace ghostphase::ui {
namespace {

/// One item for each run of rows with one reason. Its data are those rows, as text.
QListWidget* list_of_runs(const std::vector<LeftOut>& rows) {
    auto* list = new QListWidget;
    list->setObjectName("rows left out");
    list->setToolTip("The rows of counts.csv that the picture does not use");
    list->setSelectionMode(QAbstractItemView::ExtendedSelection);
    for (std::size_t first = 0, end = 0; first < rows.size(); first = end) {
        RowSet run;
        for (; end < rows.size() && rows[end].reason == rows[first].reason &&
               rows[end].index - rows[first].index <= end - first;
             ++end) {
            run.add(rows[end].index);
        }
        auto* item = new QListWidgetItem(qt(run.describe() + ": " + rows[first].reason), list);
        item->setData(Qt::UserRole, qt(run.text()));
    }
    return list;
}

QLineEdit* make_rows_field(const QString& name, const RowSet& rows) {
    auto* field = new QLineEdit;
    field->setObjectName(name);
    field->setAccessibleName(name);
    field->setMaxLength(1 << 20);
    field->setText(qt(rows.text()));
    field->setPlaceholderText("7, 100-104");
    field->setToolTip("Rows of counts.csv, by their index");
    return field;
}

}  // namespace

RowsDialog::RowsDialog(const Verdict& verdict, const HandChoices& choices, bool offers_retake,
                       QWidget* parent)
    : QDialog(parent),
      choices_(choices),
      left_out_(make_rows_field("Leave out", choices.left_out)),
      restored_(make_rows_field("Restore", choices.restored)),
      problem_(make_paragraph({}, "error")) {
    setWindowTitle("Rows that are left out");
    problem_->setObjectName("rows problem");
    QListWidget* list = list_of_runs(verdict.left_out);
    QPushButton* restore_selected =
        make_button("Restore selected", "Use the selected rows all the same", [this, list] {
            for (const QListWidgetItem* item : list->selectedItems()) {
                restore(RowSet::parse(item->data(Qt::UserRole).toString().toStdString(), ""));
            }
        });
    const auto apply = [this](bool retakes) {
        wants_retake_ = retakes;
        if (read_fields()) {
            accept();
        }
    };
    QPushButton* retake =
        make_button("Apply and retake", "Measure what is left out again, on the present bench",
                    [=] { apply(true); });
    QPushButton* done = make_button(
        "Apply", "Make the picture with these rows. No count is changed.", [=] { apply(false); });
    QPushButton* cancel = make_button("Cancel", "Change nothing", [this] { reject(); });
    setLayout(make_page(as_widget(
        make_column({make_paragraph(qt(verdict.line)), Growing{list},
                     make_row({make_label("Leave out"), Growing{left_out_}, make_label("Restore"),
                               Growing{restored_}}),
                     problem_, make_row({restore_selected, Stretch{}, cancel, retake, done})}))));
    retake->setVisible(offers_retake);
    done->setDefault(true);
    resize(em(52), em(24));
}

void RowsDialog::restore(const RowSet& rows) {
    if (read_fields()) {
        choices_.add({.restored = rows});
        left_out_->setText(qt(choices_.left_out.text()));
        restored_->setText(qt(choices_.restored.text()));
    }
}

bool RowsDialog::read_fields() {
    try {
        HandChoices typed;
        typed.add({RowSet::parse(left_out_->text().toStdString(), "Leave out"),
                   RowSet::parse(restored_->text().toStdString(), "Restore")});
        choices_ = typed;
        problem_->clear();
        return true;
    } catch (const InputError& error) {
        problem_->setText(error.what());
        return false;
    }
}

}  // namespace ghostphase::ui
