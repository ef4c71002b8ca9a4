#include "ui/review/figure_dialog.hpp"

#include <QBoxLayout>
#include <QLabel>
#include <QListWidget>
#include <QPushButton>

#include "core/analysis/session_zip.hpp"
#include "core/base/error.hpp"
#include "ui/control/settings_model.hpp"
#include "ui/figures/analysis_figure.hpp"
#include "ui/qt_text.hpp"
#include "ui/theme.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/setting_editor.hpp"
#include "ui/widgets/settings_form.hpp"

namespace ghostphase::ui {
namespace {

constexpr auto panels_key = "review.figure.panels";

Figure figure_on_screen(const Analysis& analysis) {
    return analysis.terms.empty() ? analysis_figure(analysis) : terms_figure(analysis);
}

}  // namespace

FigureDialog::FigureDialog(Analysis analysis, SettingsModel& choices, QWidget* parent)
    : QDialog(parent),
      analysis_(std::move(analysis)),
      choices_(choices),
      panels_(new QListWidget),
      panel_form_(new SettingsForm(choices)),
      preview_(make_label()),
      verdict_(make_paragraph({}, "error")),
      save_(make_button("Save…", "As PDF, SVG or PNG. In the first two, text stays text.",
                        [this] { ask_for_file(); })) {
    setWindowTitle("Export a figure");
    set_role(save_, "primary");
    preview_->setObjectName("figure preview");
    preview_->setAlignment(Qt::AlignCenter);
    preview_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    verdict_->setObjectName("figure verdict");
    QWidget* form = make_form();
    form->setFixedWidth(em(24));
    QPushButton* cancel = make_button("Cancel", "Close without saving", [this] { reject(); });
    setLayout(
        make_page(as_widget(make_column({Growing{as_widget(make_row({form, Growing{preview_}}))},
                                         make_row({Growing{verdict_}, cancel, save_})}))));
    resize(em(80), em(50));

    connect(&choices, &SettingsModel::changed, this, &FigureDialog::draw_preview);
    connect(&painter_, &BackgroundTask::failed, this, [this](const QString& message) {
        preview_->clear();
        verdict_->setText(message);
        save_->setEnabled(false);
    });
    list_panels();
}

QWidget* FigureDialog::make_form() {
    panels_->setObjectName("figure panels");
    panels_->setToolTip(
        "Tick the panels, and drag them into order. Click one for its label and range.");
    panels_->setDragDropMode(QAbstractItemView::InternalMove);
    connect(panels_, &QListWidget::itemChanged, this, &FigureDialog::take_panels);
    connect(panels_->model(), &QAbstractItemModel::rowsMoved, this, &FigureDialog::take_panels);
    connect(panels_, &QListWidget::currentRowChanged, panel_form_, &SettingsForm::apply_filter);

    auto* general = new SettingsForm(choices_);
    for (const SettingSpec& spec : specs_below(choices_.settings().schema(), "review.figure.")) {
        const bool is_of_panel =
            is_below(spec.key, "review.figure.label") || is_below(spec.key, "review.figure.range");
        if (spec.key != panels_key) {
            (is_of_panel ? panel_form_ : general)->add(spec)->set_placeholder("automatic");
        }
    }
    panel_form_->show_only([this](const SettingSpec& spec, const Settings&) {
        const QListWidgetItem* item = panels_->currentItem();
        return item != nullptr && qt(spec.key).endsWith('.' + item->data(Qt::UserRole).toString());
    });
    QPushButton* reset =
        make_button("As on screen", "The panels that the Review page shows", [this] {
            choices_.set(panels_key, {});
            list_panels();
        });
    QWidget* of_panels = as_widget(make_column({Growing{panels_}, panel_form_, reset}));
    of_panels->setEnabled(analysis_.terms.empty());
    return as_widget(make_column({Growing{of_panels}, general}));
}

void FigureDialog::list_panels() {
    const std::vector<std::string> available = available_panels(analysis_);
    const auto is_gone = [&](const std::string& name) {
        return std::ranges::count(available, name) == 0;
    };
    if (std::ranges::any_of(choices_.settings().text_list(panels_key), is_gone)) {
        choices_.set(panels_key, {});
    }
    analysis_.request.choices = choices_.settings();
    std::vector<std::string> names = chosen_panels(analysis_);
    const auto ticked = std::ssize(names);
    for (const std::string& name : available) {
        if (std::ranges::count(names, name) == 0) {
            names.push_back(name);
        }
    }
    {
        const QSignalBlocker blocker(panels_);
        panels_->clear();
        for (const std::string& name : names) {
            auto* item = new QListWidgetItem(qt(name).replace('_', ' '), panels_);
            item->setData(Qt::UserRole, qt(name));
            item->setCheckState(panels_->count() <= ticked ? Qt::Checked : Qt::Unchecked);
        }
    }
    panels_->setCurrentRow(0);
}

void FigureDialog::take_panels() {
    std::vector<std::string> names;
    for (int row = 0; row < panels_->count(); ++row) {
        if (panels_->item(row)->checkState() == Qt::Checked) {
            names.push_back(panels_->item(row)->data(Qt::UserRole).toString().toStdString());
        }
    }
    choices_.set(panels_key, names.empty() ? SettingValue() : names);
    if (names.empty()) {
        // Not at once: the item that was unticked is still at work.
        QMetaObject::invokeMethod(this, &FigureDialog::list_panels, Qt::QueuedConnection);
    }
}

Figure FigureDialog::figure() const {
    return figure_on_screen(analysis_);
}

void FigureDialog::resizeEvent(QResizeEvent* /*event*/) {
    // Once the layout has given the preview its room.
    QMetaObject::invokeMethod(this, &FigureDialog::draw_preview, Qt::QueuedConnection);
}

void FigureDialog::draw_preview() {
    analysis_.request.choices = choices_.settings();
    const double ratio = devicePixelRatioF();
    painter_.run_next([this, ratio, analysis = analysis_,
                       room = preview_->size() * ratio](const std::stop_token&) {
        QImage image = preview_figure(figure_on_screen(analysis), room.width(), room.height());
        image.setDevicePixelRatio(ratio);
        return [this, image] {
            preview_->setPixmap(QPixmap::fromImage(image));
            verdict_->clear();
            save_->setEnabled(true);
        };
    });
}

void FigureDialog::ask_for_file() {
    try {
        commit_forms(this);
        check_figure(figure());
    } catch (const InputError& error) {
        verdict_->setText(error.what());
        return;
    }
    const QString name = qt(as_file_name(analysis_.request.main->name)).replace('.', '_');
    file_ = path_of(
        ask_file_to_save(this, "Export the figure", name, "PDF (*.pdf);;SVG (*.svg);;PNG (*.png)"));
    if (!file_.empty()) {
        accept();
    }
}

}  // namespace ghostphase::ui
