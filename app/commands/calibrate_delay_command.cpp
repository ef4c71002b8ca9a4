#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "app/bench_options.hpp"
#include "app/calibration_report.hpp"
#include "app/console.hpp"
#include "app/output_path.hpp"
#include "app/runtime.hpp"
#include "app/tag_options.hpp"
#include "core/calibration/delay.hpp"
#include "core/counting/histogram_file.hpp"
#include "drivers/counters/counter_driver.hpp"
#include "drivers/files/library_codecs.hpp"
#include "drivers/open_bench.hpp"

namespace ghostphase {
namespace {

DelaySearch read_search(const Arguments& arguments) {
    DelaySearch search{.centre_ps = arguments.number("--centre-ps", -1e9, 1e9).value_or(0),
                       .span_ps = arguments.number("--span-ps", 100, 2e9)};
    if (const auto dwell_s = arguments.number("--dwell-s", 1e-3, 1e5)) {
        search.duration_s = search.step_dwell_s = *dwell_s;
    }
    search.step_ps = arguments.number("--step-ps", 1, 1e9).value_or(search.step_ps);
    return search;
}

DelayCalibration search_file(const Arguments& arguments, const DelaySearch& search,
                             const Progress& progress) {
    DelayHistogram histogram(search.histogram_range());
    const TagFileSummary file = read_tag_file(
        *arguments.path("--tags"), read_tag_file_options(arguments), histogram, progress);
    histogram.end_gate();
    DelayCalibration found = find_delay_peak(histogram.curve());
    found.warnings.insert(found.warnings.begin(), file.warnings.begin(), file.warnings.end());
    return found;
}

DelayCalibration measure(const Arguments& arguments, const Settings& settings) {
    const DelaySearch search = read_search(arguments);
    const bool uses_bench = !arguments.has("--tags");
    if (uses_bench == arguments.has("--channels")) {
        throw InputError(
            "--tags and --channels go together. The bench's own channels are the settings "
            "bench.counter.channel_a and channel_b.");
    }
    Runtime runtime(uses_bench && bench_needs_screens(settings) ? Runtime::Screens::needed
                                                                : Runtime::Screens::none);
    Bench bench = uses_bench ? open_bench(settings, library_codecs()) : Bench();
    print_warnings(bench.warnings);
    DelayCalibration found;
    runtime.run_with_progress("Looking for the pair peak", [&](const Progress& progress) {
        found = uses_bench ? measure_delay(bench, settings, open_counter, search, progress)
                           : search_file(arguments, search, progress);
    });
    return found;
}

ExitStatus run_calibrate_delay(const Arguments& arguments) {
    Settings settings = read_settings(arguments);
    read_output_path(arguments, "--out", {"--tags", "--scan"});
    const auto histogram_path =
        read_output_path(arguments, "--histogram", {"--out", "--tags", "--bench", "--scan"});
    const DelayCalibration found = measure(arguments, settings);
    if (histogram_path) {
        write_histogram(*histogram_path, found.curve);
    }

    Calibration calibration{found.peak.has_value(), found.verdict, found.warnings};
    auto json = nlohmann::ordered_json::object();
    if (found.peak) {
        apply_delay_peak(settings, *found.peak);
        for (const char* key : {"bench.counter.delay_ps", "bench.counter.window_ps"}) {
            calibration.changes.emplace_back(key, settings.value(key));
        }
        json["delay_ps"] = found.peak->delay_ps;
        if (found.peak->window_ps) {
            json["window_ps"] = *found.peak->window_ps;
        }
        json["pairs"] = found.peak->pairs;
        json["accidentals"] = found.peak->accidentals;
    }
    return finish_calibration(arguments, settings, calibration, json);
}

}  // namespace

Command calibrate_delay_command() {
    const std::vector<Option> options{
        {"--out", "BENCH.json", "The bench file to write, with the delay and window found", true},
        {"--dwell-s", "S", "How long to count tags (5), or at each step of a sweep (0.5)"},
        {"--centre-ps", "PS", "The middle of the delays searched (0)"},
        {"--span-ps", "PS", "Their full width (2000000; in a sweep 200000)"},
        {"--step-ps", "PS", "The step of a sweep, for a counter without tags (5000)"},
        {"--histogram", "FILE", "Write the pairs at each delay to this CSV file"},
        {"--tags", "FILE", "Search this time-tag file, and leave the bench alone"}};
    return {.name = "calibrate delay",
            .help = "Find the pair peak, and propose the counter's delay and window",
            .options = with_bench_options(with_tag_file_options(options, false)),
            .run = run_calibrate_delay};
}

}  // namespace ghostphase
