#pragma once

#include <QDialog>

#include "core/judging/verdict.hpp"

class QLabel;
class QLineEdit;

namespace ghostphase::ui {

/// Lists the rows that are left out and why, and takes the user's own choices.
class RowsDialog : public QDialog {
public:
    /// With `offers_retake`, a further button applies the choices and asks for a resume.
    RowsDialog(const Verdict& verdict, const HandChoices& choices, bool offers_retake,
               QWidget* parent);

    /// Once it has been accepted.
    const HandChoices& choices() const { return choices_; }
    bool wants_retake() const { return wants_retake_; }

private:
    void restore(const RowSet& rows);
    bool read_fields();

    HandChoices choices_;
    bool wants_retake_ = false;
    QLineEdit* left_out_;
    QLineEdit* restored_;
    QLabel* problem_;
};

}  // namespace ghostphase::ui
