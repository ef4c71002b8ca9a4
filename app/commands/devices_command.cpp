#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "app/bench_options.hpp"
#include "app/console.hpp"
#include "app/output_path.hpp"
#include "app/runtime.hpp"
#include "core/bench/bench_settings.hpp"
#include "core/lab/counter_trial.hpp"
#include "drivers/counters/counter_search.hpp"
#include "drivers/displays/screens.hpp"
#include "drivers/open_bench.hpp"

namespace ghostphase {
namespace {

using Json = nlohmann::ordered_json;

struct Listing {
    std::string heading;
    std::string lines{};
    Json json = Json::array();

    std::string text() const { return heading + "\n" + (lines.empty() ? "  none\n" : lines); }
};

Listing screen_listing() {
    Listing listing{"Screens (bench.slm_a.screen, bench.slm_b.screen)"};
    for (const ScreenInfo& screen : list_screens()) {
        listing.lines += "  " + describe_screen(screen) + '\n';
        listing.json.push_back({{"name", screen.name},
                                {"size_px", {screen.size_px.width, screen.size_px.height}},
                                {"refresh_hz", screen.refresh_hz},
                                {"maker", screen.maker},
                                {"model", screen.model},
                                {"serial", screen.serial},
                                {"primary", screen.is_primary}});
    }
    return listing;
}

void add(Listing& listing, const FoundCounter& counter) {
    const std::string driver = counter.driver.empty() ? "" : fmt::format("{:17}", counter.driver);
    listing.lines += fmt::format("  {}{}{}{}\n", driver, counter.port,
                                 counter.description.empty() ? "" : "  ", counter.description);
    if (!counter.note.empty()) {
        listing.lines += "    " + counter.note + "\n";
    }
    Json entry = {{"port", counter.port}, {"description", counter.description}};
    if (!counter.driver.empty()) {
        entry["driver"] = counter.driver;
        entry["note"] = counter.note;
    }
    listing.json.push_back(entry);
}

ExitStatus test_counter(const Arguments& arguments, const Settings& settings) {
    const Path file = read_output_path(arguments, "--out", {"--bench", "--scan"})
                          .value_or(CounterTrial::usual_report_name());
    Runtime runtime(Runtime::Screens::none);
    const LabServices services = driver_services();
    BenchKeeper keeper(services);
    CounterTrial trial(keeper, settings);
    runtime.run_with_progress("Testing the counter",
                              [&](const Progress& progress) { trial.run(progress); });
    Json json{{"passed", trial.has_passed()},
              {"simulated", is_simulated(settings)},
              {"report", to_utf8(file)},
              {"checks", Json::array()}};
    for (const CounterCheck& check : trial.checks()) {
        json["checks"].push_back(
            {{"name", check.name},
             {"passed", check.outcome == CounterCheck::Outcome::not_tested
                            ? Json()
                            : Json(check.outcome == CounterCheck::Outcome::passed)},
             {"detail", check.detail}});
    }
    if (is_simulated(settings)) {
        print_warnings({"The simulated counter was tested. Name your bench file with --bench."});
    }
    trial.save_report(file);
    print_report(arguments,
                 fmt::format("{}\nWrote {}, with the counter's traffic. Please send it to us.",
                             trial.summary(), to_utf8(file)),
                 json);
    return trial.has_passed() ? ExitStatus::done : ExitStatus::fault;
}

ExitStatus run_devices(const Arguments& arguments) {
    const Settings settings = read_settings(arguments);
    if (arguments.has("--test")) {
        return test_counter(arguments, settings);
    }
    if (arguments.has("--out")) {
        throw InputError("--out names the report of a test. Add --test.");
    }
    const bool with_screens = has_screen();
    const Runtime runtime(with_screens ? Runtime::Screens::needed : Runtime::Screens::none);
    const Listing screens =
        with_screens ? screen_listing() : Listing{"Screens", "  none: no desktop can be reached\n"};
    Listing counters{"Counters (bench.counter.driver, bench.counter.port)"};
    Listing ports{"Other serial ports (not probed; a DE2 unit or an Abacus may be among them)"};
    for (const FoundCounter& counter : list_counters(settings)) {
        add(counter.driver.empty() ? ports : counters, counter);
    }
    std::string summary = screens.text() + counters.text() + ports.text();
    summary.pop_back();
    print_report(
        arguments, summary,
        {{"screens", screens.json}, {"counters", counters.json}, {"serial_ports", ports.json}});
    return ExitStatus::done;
}

}  // namespace

Command devices_command() {
    return {.name = "devices",
            .help = "List the screens and counters that are attached, or test the counter",
            .options = with_bench_options(
                {{"--test", "", "Test the bench's counter in steady light, and save a report"},
                 {"--out", "FILE", "That report (counter-test-DATE-TIME.txt)"}}),
            .run = run_devices};
}

}  // namespace ghostphase
