#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "app/bench_options.hpp"
#include "app/console.hpp"
#include "app/output_path.hpp"
#include "app/runtime.hpp"
#include "app/user_folders.hpp"
#include "core/lab/check_history.hpp"
#include "core/lab/lab.hpp"
#include "drivers/open_bench.hpp"

namespace ghostphase {
namespace {

/// Beside that of the check before, if there is one.
std::string describe_spectrum(const CheckReport& report) {
    const std::vector<SpiralRate>& spectrum = report.checks.front().spiral;
    const std::vector<SpiralRate> before =
        report.checks.size() > 1 ? report.checks[1].spiral : std::vector<SpiralRate>();
    const double peak_hz = std::ranges::max(spectrum, {}, &SpiralRate::rate_hz).rate_hz;
    std::string text =
        fmt::format("Spiral spectrum\ncharge     pairs/s{}", before.empty() ? "" : "      before");
    for (const SpiralRate& rate : spectrum) {
        const auto earlier = std::ranges::find(before, rate.charge, &SpiralRate::charge);
        const std::string then =
            earlier == before.end() ? "" : fmt::format("{:.1f}", earlier->rate_hz);
        const long bar = peak_hz > 0 ? std::lround(40 * std::max(rate.rate_hz, 0.0) / peak_hz) : 0;
        text += fmt::format("\n{:6}{:12.1f}{:>{}}  {}", rate.charge, rate.rate_hz, then,
                            before.empty() ? 0 : 12, std::string(bar, '#'));
    }
    return text;
}

ExitStatus run_check(const Arguments& arguments) {
    const Settings settings = settings_for_check(read_settings(arguments));
    CheckOptions options;
    options.dwell_s = arguments.number("--dwell-s", 1e-3, 1e4).value_or(options.dwell_s);
    options.most_charge = arguments.integer("--most-charge", 1, 50).value_or(options.most_charge);
    const Path history = read_output_path(arguments, "--history", {"--bench", "--scan"})
                             .value_or(check_history_file(config_folder()));
    Runtime runtime(settings);
    Lab lab(driver_services(), runtime.poster());
    const auto loan = lab.keeper.borrow("the morning's check", settings);
    print_warnings(loan->bench.warnings);
    SourceCheck check;
    runtime.run_with_progress("Checking", [&](const Progress& progress) {
        check = measure_source(loan->bench, options, progress);
    });
    check.bench = name_bench(lab.services, settings);

    const CheckReport report = record_check(history, check);
    nlohmann::ordered_json json = check_to_json(check);
    json["simulated"] = loan->bench.counts_are_simulated;
    json["earlier"] = nlohmann::ordered_json::array();
    for (const SourceCheck& earlier : std::span(report.checks).subspan(1)) {
        json["earlier"].push_back(check_to_json(earlier));
    }
    json["warnings"] = report.warnings;
    print_warnings(report.warnings);
    print_report(arguments,
                 fmt::format("{}\n\n{}\n\n{}", check.bench, format_table(report.table()),
                             describe_spectrum(report)),
                 json);
    return ExitStatus::done;
}

}  // namespace

Command check_command() {
    return {
        "check", "Measure the source's rates and spiral spectrum, beside earlier days",
        with_bench_options(
            {{"--dwell-s", "S", "How long to count at each charge (1); open, five times that"},
             {"--most-charge", "L", "The spectrum runs from -L to L (5)"},
             {"--history", "FILE", "Where checks are kept (default: with the window's benches)"}}),
        run_check};
}

}  // namespace ghostphase
