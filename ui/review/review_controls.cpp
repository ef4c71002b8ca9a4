#include "ui/review/review_controls.hpp"

#include <QAbstractItemView>
#include <QBoxLayout>
#include <QComboBox>
#include <QFileDialog>
#include <QLabel>
#include <QPushButton>
#include <functional>

#include "ui/qt_text.hpp"
#include "ui/review/review_controller.hpp"
#include "ui/review/review_marks.hpp"
#include "ui/review/session_browser.hpp"
#include "ui/theme.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/setting_editor.hpp"
#include "ui/widgets/settings_form.hpp"

namespace ghostphase::ui {

ReviewControls::ReviewControls(ReviewController& controller, const SessionBrowser& browser,
                               ReviewMarks& marks)
    : controller_(controller),
      browser_(browser),
      more_(make_session_list("more sessions",
                              "Further scans of the same sample, to fit together with this one. "
                              "Choose one again to take it out.",
                              &ReviewController::combine_with)),
      second_(make_session_list("second session", "A second session, to show beside this one",
                                &ReviewController::compare_with)),
      flat_(make_session_list("flat field",
                              "A scan of a blank object. Dividing by it takes out the beam's shape "
                              "and the phase of the optics.",
                              &ReviewController::use_flat_field)) {
    SettingsForm* sources = make_form("review.method");
    sources->add("review.view");
    sources->add_row("Flat field", flat_);
    sources->add_row("Fit with", more_);
    sources->add_row("Compare with", second_);
    QPushButton* repeat = make_button(
        "As the last session", "Take over the flat field and all choices from the session before",
        [this] { controller_.repeat_last_analysis(); });
    repeat->setEnabled(false);
    connect(&controller, &ReviewController::opened, repeat,
            [this, repeat] { repeat->setEnabled(controller_.has_last_analysis()); });
    QWidget* processing = make_processing(marks);
    setLayout(make_column(
        {sources, repeat, make_fold("Assumptions", make_form("review.fit.")), processing}));
    connect(&controller.choices(), &SettingsModel::changed, this, [this, processing] {
        const bool shows_pictures =
            controller_.choices().settings().text("review.view") == "pictures";
        for (QWidget* control : std::initializer_list<QWidget*>{processing, second_, flat_}) {
            control->setEnabled(shows_pictures);
        }
    });

    connect(&browser, &SessionBrowser::listed, this, &ReviewControls::list_sessions);
    connect(&controller, &ReviewController::sources_changed, this, &ReviewControls::list_sessions);
    list_sessions();
}

QWidget* ReviewControls::make_processing(ReviewMarks& marks) {
    QPushButton* draw = make_button(
        "Draw an area",
        "Then drag across a picture. Phases and heights count from the first area, so draw that "
        "one on the substrate.",
        [&marks] { marks.draw_area(); });
    QPushButton* remove = make_button("Remove last", "Take the last area away", [this] {
        std::vector<double> numbers = controller_.choices().settings().number_list("review.areas");
        numbers.resize(numbers.empty() ? 0 : (numbers.size() - 1) / 4 * 4);
        controller_.choices().set("review.areas", numbers.empty() ? SettingValue() : numbers);
    });
    SettingsForm* picture = make_form("review.picture.");
    picture->add_row({},
                     make_button("Crop to the zoomed view",
                                 "Zoom in on a picture first. Without zoom, this undoes the crop.",
                                 [&marks] { marks.crop_to_view(); }));
    return as_widget(
        make_column({make_label("Measure", "heading"), make_form("review.phase."),
                     make_form("review.sample."), make_form("review.areas"),
                     make_row({draw, remove}), make_label("Cross-section", "heading"),
                     make_form("review.section."), make_label("Picture", "heading"), picture}));
}

SettingsForm* ReviewControls::make_form(const std::string& prefix) {
    auto* form = new SettingsForm(controller_.choices());
    for (const SettingSpec& spec : specs_below(controller_.choices().settings().schema(), prefix)) {
        const bool is_extra = spec.key.ends_with(".crop") || spec.key.ends_with(".areas") ||
                              spec.key.ends_with(".refractive_index");
        const char* unset = spec.unit == "px" ? "automatic" : "as scanned";
        unset = spec.key.ends_with(".medium_index") ? "1" : unset;
        form->add(spec)->set_placeholder(is_extra ? "none" : unset);
    }
    form->show_only(review_choice_applies);
    return form;
}

QComboBox* ReviewControls::make_session_list(const QString& name, const QString& tooltip, Use use) {
    QComboBox* list = make_combo_box(tooltip);
    list->setObjectName(name);
    list->view()->setMinimumWidth(em(26));
    connect(list, &QComboBox::activated, this, [this, list, use](int index) {
        QString folder = list->currentData().toString();
        if (index == list->count() - 1) {
            folder = QFileDialog::getExistingDirectory(this, "Choose a session");
            if (folder.isEmpty()) {
                list_sessions();
                return;
            }
        }
        std::invoke(use, controller_, path_of(folder));
    });
    return list;
}

void ReviewControls::list_sessions() {
    fill(more_, controller_.combined());
    fill(second_, {controller_.second()});
    fill(flat_, {controller_.flat_field()});
}

void ReviewControls::fill(QComboBox* list, std::vector<SharedSource> chosen) {
    std::erase(chosen, nullptr);
    list->clear();
    list->addItem("none", QString());
    for (const SessionBrowser::Entry& entry : browser_.entries()) {
        list->addItem(entry.title(), path_text(entry.session.folder));
        list->setItemData(list->count() - 1, plain_tooltip(entry.tooltip()), Qt::ToolTipRole);
    }
    for (const SharedSource& source : chosen) {
        if (list->findData(path_text(source->folder)) < 0) {
            list->addItem(qt(source->name), path_text(source->folder));
        }
        const int index = list->findData(path_text(source->folder));
        list->setCurrentIndex(index);
        if (list == more_) {
            const bool is_last = source == chosen.back() && chosen.size() > 1;
            list->setItemText(index, (is_last ? QString("✓ %1 scans; ").arg(chosen.size()) : "✓ ") +
                                         list->itemText(index));
        }
    }
    list->addItem("Another folder…");
}

}  // namespace ghostphase::ui
