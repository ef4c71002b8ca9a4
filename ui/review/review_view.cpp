#include "ui/review/review_view.hpp"

#include <QBoxLayout>
#include <QLabel>
#include <QSlider>
#include <QSplitter>

#include "core/analysis/wording.hpp"
#include "core/base/text.hpp"
#include "ui/night/night_view.hpp"
#include "ui/pictures/picture_grid.hpp"
#include "ui/pictures/result_layers.hpp"
#include "ui/qt_text.hpp"
#include "ui/review/review_controller.hpp"
#include "ui/review/review_marks.hpp"
#include "ui/review/review_pictures.hpp"
#include "ui/theme.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/curve_plot.hpp"

namespace ghostphase::ui {
namespace {

QString moment_text(const Analysis& outcome) {
    const Source& source = *outcome.request.main;
    const std::size_t shown = outcome.counts->records.size();
    QString text = rounded_number(static_cast<double>(shown)) + " measurements";
    if (source.info && shown > 0) {
        text += ", " + qt(format_duration(elapsed_s(*outcome.counts)));
    }
    const Result& result = outcome.main.result;
    if (result.estimated_error_rad && result.has_phase && !result.dark_reference) {
        text += ", ± " + rounded_number(*result.estimated_error_rad, 2) + " rad";
    }
    return text;
}

}  // namespace

ReviewView::ReviewView(ReviewController& controller, QWidget* rows_button)
    : controller_(controller),
      title_(make_read_out("heading")),
      activity_(make_label({}, "muted")),
      pictures_(new PictureGrid),
      sections_{new CurvePlot("Cross-section", {}), new CurvePlot("Second cross-section", {})},
      plots_(as_widget(make_row({sections_[0], sections_[1]}))),
      night_(new NightView("review", rows_button)),
      findings_(make_paragraph()),
      warnings_(make_paragraph()),
      replay_(new QSlider(Qt::Horizontal)),
      moment_(make_label({}, "muted")) {
    pictures_->setObjectName("reviewed pictures");
    title_->setObjectName("review title");
    warnings_->setObjectName("review warnings");
    findings_->setObjectName("review findings");
    replay_->setObjectName("replay");
    replay_->setToolTip("Drag, or use the arrow keys, to see the picture as it formed");
    moment_->setMinimumWidth(em(23));
    moment_->setAlignment(Qt::AlignRight | Qt::AlignVCenter);
    setLayout(make_column(
        {make_row({Growing{title_}, activity_}),
         Growing{make_splitter("review rows", Qt::Vertical, {{pictures_}, {plots_, 15}})},
         findings_, night_, warnings_,
         make_row({make_label("Replay"), Growing{replay_}, moment_})}));

    connect(&controller, &ReviewController::outcome_changed, this, &ReviewView::show_outcome);
    connect(&controller, &ReviewController::busy_changed, this,
            [this] { activity_->setText(controller_.is_busy() ? "Working…" : ""); });
    connect(&controller, &ReviewController::opened, this, [this] {
        const QSignalBlocker blocker(replay_);
        const int records =
            controller_.source() ? static_cast<int>(controller_.source()->data.records.size()) : 0;
        replay_->setRange(std::min(1, records), records);
        replay_->setSingleStep(std::max(1, records / 200));
        replay_->setPageStep(std::max(1, records / 10));
        replay_->setValue(records);
        pictures_->link().show_all();
    });
    connect(replay_, &QSlider::valueChanged, &controller, &ReviewController::replay);
    marks_ = new ReviewMarks(controller, *pictures_);  // last, so that it marks the new pictures
    show_outcome();
}

void ReviewView::show_outcome() {
    const auto outcome = controller_.outcome();
    const QString problem = controller_.problem();
    if (outcome) {
        const int compared_columns = outcome->comparison ? 3 : 0;
        pictures_->set_layers(review_layers(*outcome),
                              outcome->terms.empty() ? compared_columns : 4);
    } else {
        pictures_->set_layers(empty_layers(
            controller_.source() ? "" : "Choose a session on the left, or import a table"));
    }
    const bool has_picture =
        outcome && outcome->terms.empty() && !outcome->main.result.dark_reference;
    const std::size_t profiles = has_picture ? outcome->profiles.size() : 0;
    for (std::size_t i = 0; i < sections_.size(); ++i) {
        sections_.at(i)->set_content(i < profiles ? section_plot(*outcome, outcome->profiles[i])
                                                  : PlotContent());
        sections_.at(i)->setVisible(i < profiles);
    }
    plots_->setVisible(profiles > 0);
    night_->show_result(outcome ? &outcome->main.result : nullptr);
    // Numbers that no longer follow the choices must not stand there to be copied.
    findings_->setText(has_picture && problem.isEmpty() ? lines_text(describe_findings(*outcome))
                                                        : QString());
    findings_->setVisible(!findings_->text().isEmpty());

    const QString warnings = outcome ? lines_text(outcome->all_warnings()) : QString();
    set_role(warnings_, problem.isEmpty() ? "warning" : "error");
    warnings_->setText(problem.isEmpty() ? warnings : problem);
    warnings_->setVisible(!warnings_->text().isEmpty());
    replay_->setEnabled(controller_.source() != nullptr);
    moment_->setText(outcome ? moment_text(*outcome) : QString());
    show_title();
}

void ReviewView::show_title() {
    const auto describe = [](const Source& source, const Reviewed& reviewed) {
        return qt(source.name) + "  ·  " + qt(method_name(reviewed.result.method)) +
               (source.is_simulated() ? "  ·  simulated" : "");
    };
    QString title;
    if (const auto outcome = controller_.outcome()) {
        title = describe(*outcome->request.main, outcome->main);
        if (!outcome->terms.empty()) {
            title =
                qt(outcome->request.main->name) + "  ·  the correlation image and its three terms";
        } else if (outcome->comparison) {
            title = "1: " + title +
                    "\n2: " + describe(*outcome->request.second, outcome->comparison->second);
        }
    }
    title_->setText(title);
}

}  // namespace ghostphase::ui
