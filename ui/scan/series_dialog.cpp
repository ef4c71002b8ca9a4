#include "ui/scan/series_dialog.hpp"

#include <QBoxLayout>
#include <QComboBox>
#include <QLabel>
#include <QLineEdit>
#include <QPushButton>

#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "ui/control/recipes.hpp"
#include "ui/qt_text.hpp"
#include "ui/theme.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/setting_editor.hpp"
#include "ui/widgets/settings_form.hpp"
#include "ui/widgets/text_table.hpp"

namespace ghostphase::ui {
namespace {

Settings series_choices() {
    auto schema = std::make_shared<Schema>();
    schema->add({
        {.key = "series.repeats",
         .label = "Repeats",
         .type = SettingType::integer,
         .default_value = 1.0,
         .minimum = 1,
         .maximum = 999,
         .help = "How often to take them all. Each simulated scan has noise of its own."},
        {.key = "series.analysis",
         .label = "Measure by",
         .type = SettingType::path,
         .help = "The analysis.json of a session on which you have drawn areas. Their phases and "
                 "heights then join the table."},
    });
    return Settings(schema);
}

}  // namespace

SeriesDialog::SeriesDialog(Settings recipe, const FileCodecs& codecs, QWidget* parent)
    : QDialog(parent),
      recipe_(std::move(recipe)),
      codecs_(codecs),
      choices_(series_choices()),
      verdict_(make_paragraph()),
      queue_(make_button("Add to queue", "As one entry. Its table grows with each scan.",
                         [this] { accept(); })) {
    setWindowTitle("A series of scans");
    verdict_->setObjectName("series verdict");
    set_role(queue_, "primary");
    QBoxLayout* axes = make_column({add_axis_row(), add_axis_row()});
    QPushButton* more = make_button("Another setting", "Every combination is taken",
                                    [this, axes] { axes->addLayout(add_axis_row()); });
    auto* form = new SettingsForm(choices_);
    form->add("series.repeats");
    form->add("series.analysis")->set_placeholder("nothing");
    QPushButton* cancel = make_button("Cancel", "Close without a series", [this] { reject(); });
    setLayout(make_page(as_widget(
        make_column({make_paragraph("Based on " + describe_recipe(recipe_) + '.', "muted"), axes,
                     make_row({more, Stretch{}}), form, Growing{verdict_},
                     make_row({Stretch{}, cancel, queue_})}))));
    resize(em(44), em(22));

    connect(&choices_, &SettingsModel::changed, this, &SeriesDialog::estimate);
    connect(&estimator_, &BackgroundTask::failed, this, [this](const QString& message) {
        set_role(verdict_, "error");
        verdict_->setText(message);
    });
    estimate();
}

QLayout* SeriesDialog::add_axis_row() {
    const AxisRow row{make_combo_box("A setting to vary"), new QLineEdit};
    const QString number = QString::number(rows_.size() + 1);
    row.key->setObjectName("series key " + number);
    row.key->addItem("nothing");
    for (const SettingSpec& spec : recipe_.schema().specs()) {
        if (!spec.names_device) {
            row.key->addItem(qt(spec.key));
            row.key->setItemData(row.key->count() - 1, plain_tooltip(qt(spec.help)),
                                 Qt::ToolTipRole);
        }
    }
    row.values->setObjectName("series values " + number);
    row.values->setPlaceholderText("0.5, 1, 2");
    row.values->setToolTip("Its values, with decimal points, and commas between them");
    connect(row.key, &QComboBox::currentIndexChanged, this, &SeriesDialog::estimate);
    connect(row.values, &QLineEdit::textChanged, this, &SeriesDialog::estimate);
    rows_.push_back(row);
    return make_row(
        {make_label("Vary"), Growing{row.key}, make_label("over"), Growing{row.values}});
}

Series SeriesDialog::series() const {
    Series series{.repeats = choices_.settings().integer("series.repeats"),
                  .analysis = choices_.settings().file("series.analysis").value_or(Path())};
    for (const AxisRow& row : rows_) {
        if (row.key->currentIndex() > 0) {
            series.axes.push_back(parse_series_axis(recipe_, row.key->currentText().toStdString(),
                                                    row.values->text().toStdString()));
        }
    }
    return series;
}

void SeriesDialog::estimate() {
    queue_->setEnabled(false);
    try {
        estimator_.run([this, series = series()](const std::stop_token&) {
            const double duration_s = estimate_series_s(series, recipe_, codecs_);
            return [this, duration_s, scans = series.size()] {
                set_role(verdict_, "");
                verdict_->setText(QString("%1 scan%2, of %3 in all")
                                      .arg(scans)
                                      .arg(scans == 1 ? "" : "s", qt(format_duration(duration_s))));
                queue_->setEnabled(true);
            };
        });
    } catch (const InputError& error) {
        estimator_.cancel();
        set_role(verdict_, "error");
        verdict_->setText(error.what());
    }
}

void show_series_table(QWidget* parent, const SeriesTable& table) {
    QDialog dialog(parent);
    dialog.setWindowTitle("The series so far");
    auto* view = new TextTable("series table", "A row for each scan");
    view->set_rows(table.as_text());
    QPushButton* close = make_button("Close", "Back to the scans", [&dialog] { dialog.accept(); });
    dialog.setLayout(
        make_page(as_widget(make_column({Growing{view}, make_row({Stretch{}, close})}))));
    dialog.resize(em(80), em(30));
    dialog.exec();
}

}  // namespace ghostphase::ui
