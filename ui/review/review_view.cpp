#include "ui/review/review_view.hpp"

#include <QBoxLayout>
#include <QLabel>
#include <QLineF>
#include <QSlider>
#include <QSplitter>
#include <cmath>

#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "ui/pictures/picture_grid.hpp"
#include "ui/pictures/result_layers.hpp"
#include "ui/qt_text.hpp"
#include "ui/review/review_choices.hpp"
#include "ui/review/review_controller.hpp"
#include "ui/review/review_pictures.hpp"
#include "ui/theme.hpp"
#include "ui/widgets/controls.hpp"

namespace ghostphase::ui {
namespace {

constexpr auto lit_circle_key = "review.picture.circle";

QPointF place_of(PicturePoint point, const ComplexImage& picture) {
    return {(point.column + 0.5) / picture.width(), (point.row + 0.5) / picture.height()};
}

QPointF pixel_of(QPointF place, const ComplexImage& picture) {
    return {place.x() * picture.width() - 0.5, place.y() * picture.height() - 0.5};
}

/// A mark is named by the choice that it sets.
Mark circle_mark(const char* key, const Circle& circle, const ComplexImage& picture) {
    // On the diagonal, the rim's handle stays on the picture even for a large circle.
    const double reach = circle.radius_px / std::sqrt(2.0);
    return {.name = key,
            .shape = Mark::Shape::circle,
            .first = place_of(circle.centre, picture),
            .second = place_of({circle.centre.column + reach, circle.centre.row - reach}, picture),
            .dashed = key == std::string_view(lit_circle_key),
            .movable = true};
}

double to_tenths(double value) {
    return std::round(value * 10) / 10;
}

QString moment_text(const ReviewOutcome& outcome) {
    const ReviewSource& source = *outcome.request.main;
    const std::size_t shown = outcome.request.records;
    QString text = rounded_number(static_cast<double>(shown)) + " measurements";
    if (source.info && shown > 0) {
        text += ", " + qt(format_duration(source.data.records[shown - 1].time_s));
    }
    const Result& result = outcome.main.result;
    if (result.estimated_error_rad && result.has_phase && !result.dark_reference) {
        text += ", ± " + rounded_number(*result.estimated_error_rad, 2) + " rad";
    }
    return text;
}

}  // namespace

ReviewView::ReviewView(ReviewController& controller)
    : controller_(controller),
      title_(make_read_out("heading")),
      activity_(make_label({}, "muted")),
      pictures_(new PictureGrid),
      section_(new CurvePlot("Cross-section", {})),
      warnings_(make_paragraph()),
      replay_(new QSlider(Qt::Horizontal)),
      moment_(make_label({}, "muted")) {
    pictures_->setObjectName("reviewed pictures");
    title_->setObjectName("review title");
    warnings_->setObjectName("review warnings");
    replay_->setObjectName("replay");
    replay_->setToolTip("Drag, or use the arrow keys, to see the picture as it formed");
    moment_->setMinimumWidth(em(23));
    moment_->setAlignment(Qt::AlignRight | Qt::AlignVCenter);
    setLayout(make_column(
        {make_row({Growing{title_}, activity_}),
         Growing{make_splitter("review rows", Qt::Vertical, {{pictures_}, {section_, 15}})},
         warnings_, make_row({make_label("Replay"), Growing{replay_}, moment_})}));

    connect(&controller, &ReviewController::outcome_changed, this, &ReviewView::show_outcome);
    connect(&controller, &ReviewController::busy_changed, this,
            [this] { activity_->setText(controller_.is_busy() ? "Working…" : ""); });
    connect(&controller, &ReviewController::opened, this, [this] {
        const QSignalBlocker blocker(replay_);
        const int records = static_cast<int>(controller_.source()->data.records.size());
        replay_->setRange(std::min(1, records), records);
        replay_->setSingleStep(std::max(1, records / 200));
        replay_->setPageStep(std::max(1, records / 10));
        replay_->setValue(records);
        pictures_->link().show_all();
    });
    connect(replay_, &QSlider::valueChanged, &controller, &ReviewController::replay);
    connect(pictures_, &PictureGrid::mark_moved, this, &ReviewView::follow_mark);
    show_outcome();
}

void ReviewView::show_outcome() {
    const auto outcome = controller_.outcome();
    QString problem = controller_.problem();
    PlotContent plot;
    pictures_->set_marks({});
    if (outcome) {
        const int compared_columns = outcome->second ? 3 : 0;
        pictures_->set_layers(review_layers(*outcome),
                              outcome->terms.empty() ? compared_columns : 4);
        try {
            plot = section_plot(*outcome);
            show_marks();
        } catch (const InputError& error) {
            problem = error.what();
        }
    } else {
        pictures_->set_layers(empty_layers(
            controller_.source() ? "" : "Choose a session on the left, or import a table"));
    }
    section_->setVisible(!plot.curves.empty());
    section_->set_content(std::move(plot));

    const QString warnings = outcome ? lines_text(outcome->warnings) : QString();
    set_role(warnings_, problem.isEmpty() ? "warning" : "error");
    warnings_->setText(problem.isEmpty() ? warnings : problem);
    warnings_->setVisible(!warnings_->text().isEmpty());
    replay_->setEnabled(controller_.source() != nullptr);
    moment_->setText(outcome ? moment_text(*outcome) : QString());
    show_title();
}

void ReviewView::show_title() {
    const auto describe = [](const ReviewSource& source, const Reviewed& reviewed) {
        const bool simulated = source.info && source.info->simulated;
        return source.name + "  ·  " + qt(method_name(reviewed.result.method)) +
               (simulated ? "  ·  simulated" : "");
    };
    QString title;
    if (const auto outcome = controller_.outcome()) {
        title = describe(*outcome->request.main, outcome->main);
        if (!outcome->terms.empty()) {
            title = outcome->request.main->name + "  ·  the correlation image and its three terms";
        } else if (outcome->second) {
            title = "1: " + title + "\n2: " + describe(*outcome->request.second, *outcome->second);
        }
    }
    title_->setText(title);
}

void ReviewView::show_marks() {
    const ReviewOutcome& outcome = *controller_.outcome();
    if (!outcome.terms.empty()) {
        return;
    }
    const ComplexImage& picture = outcome.main.result.field;
    const SectionPath path =
        chosen_section(outcome.request.choices, picture.width(), picture.height());
    std::vector<Mark> marks;
    if (path.shape == SectionPath::Shape::line) {
        marks.push_back({.name = "review.section.line",
                         .first = place_of(path.from, picture),
                         .second = place_of(path.to, picture),
                         .movable = true});
    } else if (path.shape == SectionPath::Shape::circle) {
        marks.push_back(circle_mark("review.section.circle", path.circle, picture));
    }
    if (outcome.main.lit_circle) {
        marks.push_back(circle_mark(lit_circle_key, *outcome.main.lit_circle, picture));
    }
    pictures_->set_marks(marks);
}

void ReviewView::follow_mark(const Mark& mark) {
    const auto outcome = controller_.outcome();
    if (!outcome) {
        return;
    }
    const ComplexImage& picture = outcome->main.result.field;
    QLineF line(pixel_of(mark.first, picture), pixel_of(mark.second, picture));
    if (const auto crop = chosen_review(outcome->request.choices).crop;
        crop && mark.name == lit_circle_key) {
        line.translate(crop->left, crop->top);
    }
    std::vector<double> numbers = {line.x1(), line.y1(), line.x2(), line.y2()};
    if (mark.shape == Mark::Shape::circle) {
        numbers = {line.x1(), line.y1(), std::max(1.0, line.length())};
    }
    std::ranges::transform(numbers, numbers.begin(), to_tenths);
    controller_.choices().set(mark.name.toStdString(), numbers);
}

void ReviewView::crop_to_view() {
    const auto outcome = controller_.outcome();
    if (!outcome) {
        return;
    }
    const ComplexImage& picture = outcome->main.result.field;
    const CropBox earlier = chosen_review(outcome->request.choices).crop.value_or(CropBox());
    const QRectF part = pictures_->link().visible();
    const QRect box = QRectF(part.x() * picture.width(), part.y() * picture.height(),
                             part.width() * picture.width(), part.height() * picture.height())
                          .toAlignedRect() &
                      QRect(0, 0, picture.width(), picture.height());
    const bool shows_all = part.width() == 1;
    controller_.choices().set(
        "review.picture.crop",
        shows_all ? SettingValue()
                  : std::vector<double>{1.0 * earlier.left + box.x(), 1.0 * earlier.top + box.y(),
                                        1.0 * box.width(), 1.0 * box.height()});
    pictures_->link().show_all();
}

}  // namespace ghostphase::ui
