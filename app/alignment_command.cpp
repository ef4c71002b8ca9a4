#include "app/alignment_command.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "app/bench_options.hpp"
#include "app/calibration_report.hpp"
#include "app/console.hpp"
#include "app/output_path.hpp"
#include "app/runtime.hpp"
#include "drivers/files/library_codecs.hpp"
#include "drivers/open_bench.hpp"

namespace ghostphase {
namespace {

CalibrationOptions read_options(const Arguments& arguments) {
    CalibrationOptions options;
    options.dwell_s = arguments.number("--dwell-s", 1e-3, 1e4).value_or(options.dwell_s);
    if (const auto slm = arguments.text("--slm")) {
        options.arms = {*slm == "a" ? Arm::a : Arm::b};
    }
    return options;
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

ExitStatus run(const Arguments& arguments, Calibrator calibrate) {
    const Settings settings = read_settings(arguments);
    const CalibrationOptions options = read_options(arguments);
    read_output_path(arguments, "--out", {"--scan"});
    const auto curves_file =
        read_output_path(arguments, "--curves", {"--out", "--bench", "--scan"});

    Runtime runtime(settings);
    const Bench bench = open_bench(settings_for_calibration(settings), library_codecs());
    print_warnings(bench.warnings);
    const double start_s = bench.clock->now_s();
    Calibration calibration;
    runtime.run_with_progress("Calibrating", [&](const Progress& progress) {
        calibration = calibrate(bench, settings, progress, options);
    });

    nlohmann::ordered_json details{{"results", nlohmann::ordered_json::object()},
                                   {"bench_time_s", bench.clock->now_s() - start_s}};
    for (const auto& [name, result] : calibration.results) {
        details["results"][name] = {{"value", result.value}, {"uncertainty", result.uncertainty}};
    }
    const ExitStatus status = finish_calibration(arguments, settings, calibration, details);
    if (curves_file) {
        write_curves(*curves_file, calibration.curves);
    }
    return status;
}

}  // namespace

Option sweep_dwell_option() {
    return {"--dwell-s", "S", "The shortest gate; in weak light it grows up to 8 times (0.5)"};
}

Option one_slm_option() {
    return {.name = "--slm",
            .value_name = "a|b",
            .help = "Measure only this SLM",
            .choices = {"a", "b"}};
}

Command alignment_command(std::string name, std::string help, std::vector<Option> options,
                          Calibrator calibrate) {
    options.insert(options.begin(),
                   {"--out", "BENCH.json", "The bench file to write, with the values found", true});
    options.push_back({"--curves", "FILE", "Write what was counted and fitted to this CSV file"});
    return {std::move(name), std::move(help), with_bench_options(std::move(options)),
            [calibrate](const Arguments& arguments) { return run(arguments, calibrate); }};
}

}  // namespace ghostphase
