#include "ui/align/align_controller.hpp"

#include <QScopedValueRollback>

#include "core/base/geometry.hpp"
#include "core/counting/delay_histogram.hpp"
#include "core/holograms/hologram_renderer.hpp"
#include "core/holograms/slm_settings.hpp"
#include "core/lab/source_check.hpp"
#include "ui/align/calibration_plots.hpp"
#include "ui/align/rates_panel.hpp"
#include "ui/control/workbench.hpp"

namespace ghostphase::ui {
namespace {

using Transmission = Complex (*)(FieldPoint);

const std::vector<std::pair<std::string, Transmission>>& patterns() {
    static const std::vector<std::pair<std::string, Transmission>> all = {
        {"grating", [](FieldPoint) { return Complex(1); }},
        {"dark", [](FieldPoint) { return Complex(0); }},
        {"π step, left to right", [](FieldPoint at) { return Complex(at.x < 0 ? 1 : -1); }},
        {"π step, top to bottom", [](FieldPoint at) { return Complex(at.y > 0 ? 1 : -1); }},
    };
    return all;
}

std::vector<std::string> alignment_pattern_names() {
    std::vector<std::string> names;
    for (const auto& pattern : patterns()) {
        names.push_back(pattern.first);
    }
    names.emplace_back("vortex");
    return names;
}

Pattern alignment_pattern(const Settings& choices, const std::string& arm, int field_px) {
    const std::string name = choices.text("align.pattern_" + arm);
    const auto found = std::ranges::find(patterns(), name, [](auto& item) { return item.first; });
    if (found == patterns().end()) {
        return vortex_pattern(choices.integer("align.charge_" + arm), field_px);
    }
    return found == patterns().begin() ? Pattern() : still_pattern(sample_field(2, found->second));
}

void declare_watching_choices(Schema& schema) {
    schema.add({
        {.key = "align.tone",
         .label = "Tone",
         .type = SettingType::choice,
         .default_value = "off",
         .choices = {"off", "coincidences", "singles A", "singles B"},
         .help = "A tone whose pitch follows this rate. “Reset peaks” takes it back to 440 Hz."},
        {.key = "align.trace_s",
         .label = "Traces show",
         .unit = "s",
         .default_value = 60.0,
         .minimum = 2,
         .maximum = longest_trace_s,
         .help = "How far the traces reach back. The mouse wheel over a trace changes it too."},
        {.key = "align.zoom",
         .label = "Zoom in on the rates",
         .type = SettingType::flag,
         .default_value = false,
         .help = "The traces span only the rates that they hold, so that a small gain shows."},
    });
}

Settings default_choices() {
    auto schema = std::make_shared<Schema>();
    schema->add({.key = "align.gate_s",
                 .label = "Gate",
                 .unit = "s",
                 .default_value = 0.2,
                 .minimum = 0.02,
                 .maximum = 60,
                 .help = "How long each reading counts. Longer is steadier, shorter is quicker."});
    for (const auto& [key, label] : {std::pair{"align.pattern_a", "SLM A shows"},
                                     std::pair{"align.pattern_b", "SLM B shows"}}) {
        schema->add({.key = key,
                     .label = label,
                     .type = SettingType::choice,
                     .default_value = "grating",
                     .choices = alignment_pattern_names(),
                     .help = "With a π step or a vortex on one SLM, the coincidences are lowest "
                             "when that hologram is centred on the beam."});
    }
    for (const auto& [key, charge] : {std::pair{"align.charge_a", 1.0}, {"align.charge_b", -1.0}}) {
        schema->add({.key = key,
                     .label = "Its charge",
                     .type = SettingType::integer,
                     .default_value = charge,
                     .minimum = -100,
                     .maximum = 100,
                     .help = "The vortex's turns of phase. Pairs pass when the two SLMs' charges "
                             "are opposite."});
    }
    declare_watching_choices(*schema);
    schema->add({.key = "align.span_ns",
                 .label = "Span",
                 .unit = "ns",
                 .default_value = 50.0,
                 .minimum = 0.1,
                 .maximum = 1e5,
                 .help = "The range of delays that the histogram shows, around the set delay."});
    return Settings(schema);
}

std::shared_ptr<DelayHistogram> make_histogram(const Settings& bench, double span_ns) {
    constexpr double bins = 400;
    const double delay_ps = bench.optional_number(delay_key).value_or(0);
    return std::make_shared<DelayHistogram>(
        HistogramRange{delay_ps, span_ns * 1e3, std::max(1.0, span_ns * 1e3 / bins)});
}

}  // namespace

AlignController::AlignController(Workbench& workbench)
    : workbench_(workbench), choices_(default_choices()) {
    restart_.setSingleShot(true);
    restart_.setInterval(std::chrono::milliseconds(100));
    connect(&restart_, &QTimer::timeout, this,
            [this] { workbench_.notices.attempt([this] { start(); }); });
    connect(&workbench, &Workbench::bench_wanted, this, &AlignController::stop);
    connect(&workbench.model, &SettingsModel::changed, this, &AlignController::follow_bench);
    connect(&choices_, &SettingsModel::changed, this, [this](const QString& key) {
        if (key != "align.tone" && key != "align.trace_s" && key != "align.zoom") {
            take_choices();
        }
        if (key == "align.span_ns" && is_counting()) {
            restart_.start();
        }
    });
    connect(&counting_, &BackgroundTask::failed, this, [this](const QString& message) {
        workbench_.notices.show_error(message + "\nPut this right, then start counting again.");
        stop();
    });
}

AlignController::~AlignController() {
    blockSignals(true);
    stop();
}

void AlignController::start() {
    const Settings settings = with_simulator_pace(workbench_.model.settings(), 1);
    auto histogram = make_histogram(settings, choices_.settings().number("align.span_ns"));
    loan_ = workbench_.lab.keeper.borrow("aligning", settings);
    const Bench& bench = loan_->bench;
    histogram_ = bench.counter->set_tag_sink(histogram.get()) ? histogram : nullptr;
    wishes_.slms = {bench.slm_a, bench.slm_b};
    take_choices();
    counting_.run([this, &bench, sink = histogram_.get()](const std::stop_token& stop) {
        count_gates(bench, sink, stop);
        return nullptr;
    });
    emit state_changed();
}

void AlignController::stop() {
    restart_.stop();
    if (is_counting()) {
        counting_.cancel_and_wait();
        wishes_.slms = {};
        loan_.reset();
        emit state_changed();
    }
}

void AlignController::count_gates(const Bench& bench, DelayHistogram* histogram,
                                  const std::stop_token& stop) {
    int shown_version = -1;
    while (!stop.stop_requested()) {
        const Wishes wishes = [this] {
            const std::scoped_lock lock(mutex_);
            return wishes_;
        }();
        if (std::exchange(shown_version, wishes.version) != wishes.version) {
            for (std::size_t arm = 0; arm < wishes.slms.size(); ++arm) {
                const Slm& slm = wishes.slms.at(arm);
                slm.display->show(slm.prepare(wishes.patterns.at(arm)), stop);
            }
        }
        // A bridge may answer at once, and would flood the window.
        const double due_s = clock_.now_s() + wishes.gate_s;
        const Counts counts = bench.settle_and_count(wishes.gate_s, stop);
        if (histogram != nullptr) {
            histogram->end_gate();
        }
        QMetaObject::invokeMethod(
            this, [this, counts, time_s = clock_.now_s()] { emit counted(time_s, counts); },
            Qt::QueuedConnection);
        clock_.wait(std::max(0.0, due_s - clock_.now_s()), stop);
    }
}

void AlignController::take_choices() {
    const Settings& chosen = choices_.settings();
    const Settings& bench = workbench_.model.settings();
    const int field_px =
        std::min(bench.integer("bench.slm_a.field_px"), bench.integer("bench.slm_b.field_px"));
    const std::scoped_lock lock(mutex_);
    wishes_.patterns = {alignment_pattern(chosen, "a", field_px),
                        alignment_pattern(chosen, "b", field_px)};
    wishes_.gate_s = chosen.number("align.gate_s");
    ++wishes_.version;
}

void AlignController::follow_bench(const QString& key) {
    if (key.startsWith("bench") && is_counting() && !is_nudging_) {
        restart_.start();
    }
}

void AlignController::nudge(int arm, int right_px, int down_px) {
    if (!is_counting()) {
        return;
    }
    SlmProfile profile = wishes_.slms.at(arm).renderer->profile();
    profile.centre_px = {profile.centre_px.x + right_px, profile.centre_px.y + down_px};
    const auto renderer = std::make_shared<HologramRenderer>(profile);
    {
        const std::scoped_lock lock(mutex_);
        wishes_.slms.at(arm).renderer = renderer;
        ++wishes_.version;
    }
    const QScopedValueRollback nudging(is_nudging_, true);
    workbench_.model.set(slm_key(static_cast<Arm>(arm)) + ".centre_px",
                         std::vector<double>{1.0 * profile.centre_px.x, 1.0 * profile.centre_px.y});
}

}  // namespace ghostphase::ui
