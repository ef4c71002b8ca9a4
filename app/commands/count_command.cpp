#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "app/console.hpp"
#include "app/output_path.hpp"
#include "app/runtime.hpp"
#include "app/tag_options.hpp"
#include "core/base/text.hpp"
#include "core/counting/histogram_file.hpp"
#include "core/counting/pair_counter.hpp"
#include "core/settings/settings_file.hpp"

namespace ghostphase {
namespace {

double effective_window_ps(const CoincidenceWindow& window, const TagFileSummary& file) {
    return effective_window_ps(window, file.sync_period_ps ? 1 : file.tick_ps);
}

HistogramRange read_histogram_range(const Arguments& arguments, const CoincidenceWindow& window) {
    const double span_ps = arguments.number("--span-ps", 1, max_delay_ps)
                               .value_or(std::clamp(4 * window.window_ps, 2e5, max_delay_ps));
    return {.centre_ps = window.delay_ps,
            .span_ps = span_ps,
            .bin_ps = arguments.number("--bin-ps", 1, max_delay_ps).value_or(span_ps / 2000)};
}

void add_warnings(const CoincidenceWindow& window, const CoincidenceTotals& totals,
                  TagFileSummary& file) {
    if (totals.late_tags > 0) {
        file.warnings.push_back(
            fmt::format("{} tags are far out of order, so pairs may be missing. The file may be "
                        "damaged, or several recordings joined together.",
                        totals.late_tags));
    }
    if (effective_window_ps(window, file) == 0) {
        file.warnings.push_back(fmt::format(
            "The window falls between two ticks of {} ps, so it can hold no pair. Widen it.",
            file.tick_ps));
    }
}

std::string summarise(const TagFileSummary& file, const TagFileOptions& options,
                      const CoincidenceWindow& window, const CoincidenceTotals& totals) {
    const auto line = [&](const std::string& label, auto count) {
        const double rate_hz = static_cast<double>(count) / file.duration_s();
        return fmt::format("\n{:<24}{:>12}", label, format_number(static_cast<double>(count))) +
               (file.duration_s() > 0 ? fmt::format("{:>14.1f} /s", rate_hz) : "");
    };
    return fmt::format("{}: {} records over {:.6g} s, in ticks of {} ps", file.format, file.records,
                       file.duration_s(), file.tick_ps) +
           fmt::format("\nWindow {} ps ({} ps in whole ticks), delay {} ps", window.window_ps,
                       effective_window_ps(window, file), window.delay_ps) +
           line(fmt::format("Singles A (channel {})", options.channel_a), totals.singles_a) +
           line(fmt::format("Singles B (channel {})", options.channel_b), totals.singles_b) +
           line("Coincidences", totals.coincidences) +
           line("Accidentals", totals.mean_accidentals());
}

nlohmann::ordered_json to_json(const TagFileSummary& file, const CoincidenceWindow& window,
                               const CoincidenceTotals& totals) {
    const auto tag_time = [&](std::int64_t time_ps) {
        return file.tags > 0 ? nlohmann::ordered_json(time_ps) : nlohmann::ordered_json();
    };
    return {{"singles_a", totals.singles_a},
            {"singles_b", totals.singles_b},
            {"coincidences", totals.coincidences},
            {"accidentals", value_to_json(totals.mean_accidentals())},
            {"duration_s", file.duration_s()},
            {"effective_window_ps", effective_window_ps(window, file)},
            {"format", file.format},
            {"tick_ps", file.tick_ps},
            {"records", file.records},
            {"overflow_records", file.overflow_records},
            {"first_tag_ps", tag_time(file.first_tag_ps)},
            {"last_tag_ps", tag_time(file.last_tag_ps)},
            {"steps_back", file.steps_back},
            {"largest_step_back_ps", file.largest_step_back_ps},
            {"warnings", file.warnings}};
}

ExitStatus count(const Arguments& arguments) {
    const TagFileOptions options = read_tag_file_options(arguments);
    const CoincidenceWindow window = read_window(arguments, 0);
    const auto histogram_path = read_output_path(arguments, "--histogram", {"FILE"});
    PairCounter counter(window);
    std::optional<DelayHistogram> histogram;
    if (histogram_path) {
        histogram.emplace(read_histogram_range(arguments, window));
    } else if (arguments.has("--bin-ps") || arguments.has("--span-ps")) {
        throw InputError("--bin-ps and --span-ps shape the histogram. Add --histogram FILE.");
    }

    TagSplitter sinks(counter, histogram ? &*histogram : nullptr);
    TagFileSummary file;
    Runtime(Runtime::Screens::none).run_with_progress("Counting", [&](const Progress& progress) {
        file = read_tag_file(*arguments.path("FILE"), options, sinks, progress);
    });
    const CoincidenceTotals totals = counter.finish();
    add_warnings(window, totals, file);

    std::string summary = summarise(file, options, window, totals);
    auto json = to_json(file, window, totals);
    json["pump_rate_hz"] = nullptr;
    if (const auto rate_hz = counter.pump_rate_hz()) {
        summary += fmt::format("\nPulsed at {:.6g} MHz: the accidentals are the mean of {} teeth.",
                               *rate_hz / 1e6, totals.delayed_windows);
        json["pump_rate_hz"] = *rate_hz;
    }
    if (histogram_path) {
        histogram->end_gate();
        const DelayCurve curve = histogram->curve();
        write_histogram(*histogram_path, curve);
        summary += fmt::format("\nHistogram of {} bins of {} ps: {}", curve.pairs.size(),
                               curve.bin_ps, to_utf8(*histogram_path));
        json["bin_ps"] = curve.bin_ps;
    }
    print_warnings(file.warnings);
    print_report(arguments, summary, json);
    return ExitStatus::done;
}

}  // namespace

Command count_command() {
    auto options = with_window_options(with_tag_file_options(
        {{.name = "FILE",
          .help =
              "A PicoQuant file of T2 or T3 records, a qutools binary file or a Swabian raw dump",
          .required = true}},
        true));
    options.insert(
        options.end(),
        {{"--histogram", "FILE", "Write the histogram of delays, centred on D, to this CSV file"},
         {"--span-ps", "PS", "The histogram's full width (200000, or four windows if wider)"},
         {"--bin-ps", "PS", "The width of its bins, rounded to whole ticks (span / 2000)"}});
    return {.name = "count",
            .help = "Count the singles and coincidences of a time-tag file",
            .options = options,
            .run = count};
}

}  // namespace ghostphase
