#include "app/calibration_commands.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <nlohmann/json.hpp>

#include "app/bench_options.hpp"
#include "app/calibration_report.hpp"
#include "app/console.hpp"
#include "app/output_path.hpp"
#include "app/runtime.hpp"
#include "app/tag_options.hpp"
#include "core/base/text.hpp"
#include "core/counting/histogram_file.hpp"
#include "core/lab/lab.hpp"
#include "drivers/open_bench.hpp"

namespace ghostphase {
namespace {

Option option_for(const SettingSpec& spec) {
    Option option{.name = "--" + spec.key,
                  .value_name = spec.unit.empty() ? "N" : spec.unit,
                  .help = spec.help,
                  .choices = spec.choices};
    std::ranges::replace(option.name, '_', '-');
    std::ranges::transform(option.value_name, option.value_name.begin(),
                           [](unsigned char letter) { return std::toupper(letter); });
    if (!spec.choices.empty()) {
        option.value_name = join(spec.choices, "|");
    }
    return option;
}

Settings read_calibration_options(const Arguments& arguments, const CalibrationKind& kind) {
    Settings options = kind.default_options();
    for (const SettingSpec& spec : kind.options) {
        if (const std::string name = option_for(spec).name; arguments.has(name)) {
            options.set(spec.key, spec.choices.empty() ? SettingValue(*arguments.number(
                                                             name, spec.minimum, spec.maximum))
                                                       : SettingValue(*arguments.text(name)));
        }
    }
    return options;
}

CalibrationOutcome calibrate_bench(const Arguments& arguments, const CalibrationKind& kind,
                                   const Settings& settings, CalibrationReport& report) {
    const Settings options = read_calibration_options(arguments, kind);
    Runtime runtime(settings);
    Lab lab(driver_services(), runtime.poster());
    const Subscription warnings = lab.keeper.opened.add(print_warnings);
    const Subscription end = lab.calibrations.finished.add([&] { runtime.wake(); });
    lab.calibrations.start(kind, settings, options,
                           [&](const Calibration& so_far) { report.save(so_far); });

    ProgressBar bar("Calibrating");
    runtime.serve_while([&] {
        if (Runtime::interrupted()) {
            lab.calibrations.stop();
        }
        bar.show(lab.calibrations.share_done());
        return lab.calibrations.is_active();
    });
    if (lab.calibrations.failure()) {
        std::rethrow_exception(lab.calibrations.failure());
    }
    return *lab.calibrations.outcome();
}

CalibrationOutcome search_tag_file(const Arguments& arguments, const CalibrationKind& kind,
                                   const Settings& settings) {
    const DelaySearch search =
        read_delay_search(settings, read_calibration_options(arguments, kind));
    DelayCalibration found;
    Runtime(Runtime::Screens::none)
        .run_with_progress("Looking for the pair peak", [&](const Progress& progress) {
            TagFileSummary file;
            found = search_tags(search, [&](TagSink& sink) {
                file = read_tag_file(*arguments.path("--tags"), read_tag_file_options(arguments),
                                     sink, progress);
            });
            found.warnings.insert(found.warnings.begin(), file.warnings.begin(),
                                  file.warnings.end());
        });
    return delay_outcome(std::move(found), settings);
}

void write_curves(const Path& file, const std::vector<CalibrationCurve>& curves) {
    std::string text = "curve,x_label,y_label,x,y,fit\n";
    for (const CalibrationCurve& curve : curves) {
        for (std::size_t i = 0; i < curve.x.size(); ++i) {
            text += fmt::format("\"{}\",{},{},{},{},{}\n", curve.title, curve.x_label,
                                curve.y_label, curve.x[i], curve.y[i],
                                curve.fit.empty() ? "" : fmt::format("{}", curve.fit[i]));
        }
    }
    replace_file(file, text);
}

ExitStatus run_calibration(const Arguments& arguments, const CalibrationKind& kind) {
    const Settings settings = read_settings(arguments);
    if (arguments.has("--tags") != arguments.has("--channels")) {
        throw InputError(
            "--tags and --channels go together. The bench's own channels are the settings "
            "bench.counter.channel_a and channel_b.");
    }
    read_output_path(arguments, "--out", {"--tags", "--scan"});
    const std::vector<std::string> others = {"--out", "--tags", "--bench", "--scan"};
    const auto curves_file = read_output_path(arguments, "--curves", others);
    const auto histogram_file = read_output_path(arguments, "--histogram", others);

    CalibrationReport report(arguments, settings);
    const CalibrationOutcome outcome = arguments.has("--tags")
                                           ? search_tag_file(arguments, kind, settings)
                                           : calibrate_bench(arguments, kind, settings, report);
    if (histogram_file) {
        write_histogram(*histogram_file, outcome.delay->curve);
    }
    const ExitStatus status = report.finish(outcome);
    if (curves_file) {
        write_curves(*curves_file, outcome.calibration.curves);
    }
    return status;
}

std::vector<Option> command_options(const CalibrationKind& kind) {
    std::vector<Option> options = {
        {"--out", "BENCH.json", "The bench file to write, with the values found", true}};
    std::ranges::transform(kind.options, std::back_inserter(options), option_for);
    if (kind.name != "delay") {
        options.push_back(
            {"--curves", "FILE", "Write what was counted and fitted to this CSV file"});
        return options;
    }
    options.push_back({"--histogram", "FILE", "Write the pairs at each delay to this CSV file"});
    options.push_back({"--tags", "FILE", "Search this time-tag file, and leave the bench alone"});
    return with_tag_file_options(options, false);
}

}  // namespace

std::vector<Command> calibration_commands() {
    std::vector<Command> commands;
    for (const CalibrationKind& kind : calibration_kinds()) {
        commands.push_back(
            {"calibrate " + kind.name, kind.help, with_bench_options(command_options(kind)),
             [&kind](const Arguments& arguments) { return run_calibration(arguments, kind); }});
    }
    return commands;
}

}  // namespace ghostphase
