#include "core/lab/calibration_kinds.hpp"

#include <fmt/core.h>
#include <random>

#include "core/base/calendar.hpp"
#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/lab/calibrate_all.hpp"

namespace ghostphase {
namespace {

std::vector<SettingSpec> delay_options() {
    return {
        {.key = "dwell_s",
         .unit = "s",
         .minimum = 1e-3,
         .maximum = 1e5,
         .help = "How long to count tags (5), or at each step of a sweep (0.5)"},
        {.key = "centre_ps",
         .unit = "ps",
         .minimum = -1e9,
         .maximum = 1e9,
         .help = "The middle of the delays searched (the bench's delay)"},
        {.key = "span_ps",
         .unit = "ps",
         .minimum = 100,
         .maximum = 2e9,
         .help = "Their full width (2000000; in a sweep 200000)"},
        {.key = "step_ps",
         .unit = "ps",
         .minimum = 1,
         .maximum = 1e9,
         .help =
             "The step of a sweep, for a counter without tags (5000, or half a narrower window)"}};
}

CalibrationOutcome find_delay(const CalibrationJob& job) {
    return delay_outcome(measure_delay(job.bench, job.settings, job.services.open_counter,
                                       read_delay_search(job.settings, job.options), job.progress),
                         job.settings);
}

SettingSpec sweep_dwell_option() {
    return {.key = "dwell_s",
            .unit = "s",
            .minimum = 1e-3,
            .maximum = 1e4,
            .help = "The shortest gate; in weak light it grows up to 8 times (0.5)"};
}

SettingSpec one_slm_option() {
    return {.key = "slm",
            .type = SettingType::choice,
            .choices = {"a", "b"},
            .help = "Measure only this SLM"};
}

SettingSpec response_budget_option() {
    return {.key = "budget_s",
            .unit = "s",
            .minimum = 1,
            .maximum = 1e6,
            .help = "The bench time for the response; in weak light give more (840)"};
}

CalibrationOptions read_slm_options(const Settings& given) {
    CalibrationOptions options;
    if (given.is_given("dwell_s")) {
        options.dwell_s = given.number("dwell_s");
    }
    if (given.is_given("budget_s")) {
        options.budget_s = given.number("budget_s");
    }
    if (given.is_given("slm")) {
        options.arms = {given.text("slm") == "a" ? Arm::a : Arm::b};
    }
    return options;
}

auto on_slms(decltype(&calibrate_beam) calibrate) {
    return [calibrate](const CalibrationJob& job) {
        return CalibrationOutcome{
            calibrate(job.bench, job.settings, job.progress, read_slm_options(job.options))};
    };
}

}  // namespace

const std::vector<CalibrationKind>& calibration_kinds() {
    static const std::vector<CalibrationKind> kinds = {
        {"delay", "Delay", "Find the pair peak, and propose the counter's delay and window",
         delay_options(), find_delay, nullptr},
        {"beam",
         "Beam",
         "Find the beam on each SLM, and the flip and scale between the arms",
         {sweep_dwell_option()},
         on_slms(calibrate_beam)},
        {"phase",
         "Phase",
         "Measure each SLM's phase response and its grey for 2π",
         {sweep_dwell_option(), one_slm_option()},
         on_slms(calibrate_phase)},
        {"settle",
         "Settling",
         "Measure how long the SLMs take to settle",
         {one_slm_option()},
         on_slms(calibrate_settle)},
        {"response",
         "Response",
         "Measure blur, rotation, wavefront and the panels' flaws, for scans to undo",
         {response_budget_option()},
         on_slms(calibrate_response)},
        {"all",
         "All",
         "Run every calibration in order, then scan a known object and report its true error",
         {response_budget_option()},
         calibrate_all},
    };
    return kinds;
}

const CalibrationKind& calibration_kind(std::string_view name) {
    std::vector<std::string> names;
    for (const CalibrationKind& kind : calibration_kinds()) {
        if (kind.name == name) {
            return kind;
        }
        names.push_back(kind.name);
    }
    throw InputError(
        fmt::format("\"{}\" is not a calibration. Choose one of: {}.", excerpt(name), join(names)));
}

Settings CalibrationKind::default_options() const {
    auto schema = std::make_shared<Schema>();
    schema->add(options);
    return Settings(schema);
}

void adopt_calibration(Settings& settings, const Calibration& calibration, const Path& folder) {
    const std::string name =
        fmt::format("{}_{:08x}.json", local_now("%Y-%m-%d_%H%M%S"), std::random_device()());
    apply_calibration(settings, calibration, folder / name);
}

DelaySearch read_delay_search(const Settings& settings, const Settings& options) {
    const double set_delay_ps = settings.optional_number("bench.counter.delay_ps").value_or(0);
    DelaySearch search{.centre_ps = options.optional_number("centre_ps").value_or(set_delay_ps),
                       .span_ps = options.optional_number("span_ps"),
                       .pump_rate_hz = settings.optional_number("bench.counter.pump_rate_hz")};
    if (const auto dwell_s = options.optional_number("dwell_s")) {
        search.duration_s = search.step_dwell_s = *dwell_s;
    }
    search.step_ps = options.optional_number("step_ps").value_or(search.step_ps);
    return search;
}

CalibrationOutcome delay_outcome(DelayCalibration found, const Settings& settings) {
    Calibration calibration{found.peak.has_value(), found.verdict, found.warnings};
    if (found.peak) {
        Settings changed = settings;
        apply_delay_peak(changed, *found.peak);
        for (const SettingSpec& spec : settings.schema().specs()) {
            if (spec.key == "bench.counter.delay_ps" || spec.key == "bench.counter.window_ps" ||
                changed.value(spec.key) != settings.value(spec.key)) {
                calibration.changes.emplace_back(spec.key, changed.value(spec.key));
            }
        }
    }
    return {std::move(calibration), std::move(found)};
}

}  // namespace ghostphase
