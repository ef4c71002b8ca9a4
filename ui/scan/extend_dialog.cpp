#include "ui/scan/extend_dialog.hpp"

#include <QInputDialog>

#include "core/base/error.hpp"
#include "ui/control/workbench.hpp"
#include "ui/qt_text.hpp"

namespace ghostphase::ui {

void ask_to_extend(QWidget* parent, Workbench& workbench, const Path& session) {
    const QString typed = QInputDialog::getText(
        parent, "Extend the scan", "Bench time to add (s):", QLineEdit::Normal, "1000");
    double extra_s = 0;
    const auto read = [&] {
        extra_s = parse_typed_number(typed);
        if (extra_s <= 0) {
            throw InputError("The time to add must be more than 0 s.");
        }
    };
    if (!typed.isEmpty() && workbench.notices.attempt(read)) {
        workbench.resume(session, extra_s);
    }
}

}  // namespace ghostphase::ui
