#include "ui/align/delay_panel.hpp"

#include <QBoxLayout>
#include <QPushButton>
#include <cmath>

#include "core/counting/delay_histogram.hpp"
#include "ui/align/align_controller.hpp"
#include "ui/align/calibration_plots.hpp"
#include "ui/control/workbench.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/curve_plot.hpp"
#include "ui/widgets/setting_editor.hpp"
#include "ui/widgets/settings_form.hpp"

namespace ghostphase::ui {
namespace {

constexpr double ps_per_ns = 1e3;
/// Drawn where the window is left to the driver, until it is dragged.
constexpr double nominal_window_ps = 1000;

}  // namespace

DelayPanel::DelayPanel(Workbench& workbench, AlignController& controller)
    : workbench_(workbench),
      controller_(controller),
      plot_(new CurvePlot("Delay histogram", "A counter with time tags shows its delays here.")) {
    plot_->setToolTip(plot_->toolTip() +
                      "<p>Drag the band to set the delay, and its edges to set the window.</p>");
    auto* bench = new SettingsForm(workbench.model);
    bench->add(delay_key)->set_placeholder("default");
    bench->add(window_key)->set_placeholder("default");
    auto* span = new SettingsForm(controller.choices());
    span->add("align.span_ns");
    QPushButton* clear = make_button("Clear", "Start the histogram afresh", [this] {
        if (DelayHistogram* histogram = controller_.histogram()) {
            histogram->clear();
        }
    });
    setLayout(make_column(
        {Growing{plot_}, make_row({Growing{bench}, Growing{as_widget(make_column(
                                                       {span, make_row({Stretch{}, clear})}))}})}));

    connect(&controller, &AlignController::counted, this, &DelayPanel::show_histogram);
    connect(&workbench.model, &SettingsModel::changed, this, &DelayPanel::show_window);
    connect(plot_, &CurvePlot::band_dragged, this, &DelayPanel::set_window);
    show_window();
}

void DelayPanel::show_histogram() {
    const DelayHistogram* histogram = controller_.histogram();
    if (histogram == nullptr) {
        plot_->set_hint(
            "This counter gives no time tags, so there is no histogram. "
            "“Delay” under Calibrate may still find the peak.");
        plot_->set_content({});
        return;
    }
    plot_->set_content(delay_plot(histogram->curve()));
}

void DelayPanel::show_window() {
    const Settings& settings = workbench_.model.settings();
    plot_->set_band(CurvePlot::Band{
        settings.optional_number(delay_key).value_or(0) / ps_per_ns,
        settings.optional_number(window_key).value_or(nominal_window_ps) / ps_per_ns});
}

void DelayPanel::set_window(double centre_ns, double width_ns) {
    workbench_.notices.attempt([&] {
        workbench_.model.set(delay_key, std::round(centre_ns * ps_per_ns));
        workbench_.model.set(window_key, std::max(1.0, std::round(width_ns * ps_per_ns)));
    });
    show_window();
}

}  // namespace ghostphase::ui
