#include "core/lab/check_history.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <fstream>
#include <nlohmann/json.hpp>

#include "core/base/system_file.hpp"
#include "core/base/text.hpp"
#include "core/bench/bench_settings.hpp"
#include "core/reconstruction/statistics.hpp"

namespace ghostphase {
namespace {

std::optional<double> per_second(std::optional<double> counts, const Counts& gate) {
    return counts ? std::optional(*counts / gate.dwell_s) : std::nullopt;
}

SourceCheck check_from_json(const nlohmann::ordered_json& json) {
    const auto dwell_s = json.at("dwell_s").get<double>();
    const auto number = [&](const char* key, double factor) {
        const auto found = json.find(key);
        return found == json.end() || found->is_null()
                   ? std::nullopt
                   : std::optional(found->get<double>() * factor);
    };
    SourceCheck check{json.at("time").get<std::string>(),
                      json.at("bench").get<std::string>(),
                      {dwell_s, json.at("coincidences_hz").get<double>() * dwell_s,
                       number("singles_a_hz", dwell_s), number("singles_b_hz", dwell_s),
                       number("accidentals_hz", dwell_s)}};
    for (const auto& rate : json.at("spiral_spectrum")) {
        check.spiral.push_back({rate.at("charge").get<int>(), rate.at("rate_hz").get<double>(),
                                rate.at("sigma_hz").get<double>()});
    }
    check.crosstalk = number("crosstalk", 1);
    return check;
}

std::vector<SourceCheck> thinned(const std::vector<SourceCheck>& newest_first) {
    constexpr std::size_t latest = 3;
    constexpr std::size_t most = 10;
    const auto day = [](const SourceCheck& check) { return check.time.substr(0, 10); };
    std::vector<SourceCheck> kept;
    for (const SourceCheck& check : newest_first) {
        if (kept.size() < most && (kept.size() < latest || day(check) != day(kept.back()))) {
            kept.push_back(check);
        }
    }
    return kept;
}

void warn_of_decline(const SourceCheck& check, CheckReport& earlier) {
    if (!check.crosstalk) {
        earlier.warnings.emplace_back(
            "There are no pairs above the accidentals. Check the laser, the fibres and "
            "bench.counter.delay_ps.");
        return;
    }
    if (*check.crosstalk > 0.05) {
        earlier.warnings.push_back(fmt::format(
            "A vortex on one SLM alone leaves {:.0f} % of the pairs, so a hologram is off the "
            "beam's centre, or a sample is in the arm. Calibrate the beam.",
            100 * *check.crosstalk));
    }
    const auto compare = [&](const char* what, const char* remedy, auto value_of) {
        constexpr double clear_fall = 0.8;
        std::vector<double> values;
        for (const SourceCheck& other : earlier.checks) {
            if (const std::optional<double> value = value_of(other)) {
                values.push_back(*value);
            }
        }
        const double usual = median(std::move(values));
        if (const std::optional<double> now = value_of(check);
            now && usual > 0 && *now < clear_fall * usual) {
            earlier.warnings.push_back(fmt::format("{} is {:.0f} % below this bench's usual. {}",
                                                   what, 100 * (1 - *now / usual), remedy));
        }
    };
    compare("The pair rate", "If the efficiencies have held, check the pump.",
            [](const SourceCheck& one) { return one.true_pairs_hz(); });
    compare("The efficiency of arm A", "Check its fibre's coupling.",
            [](const SourceCheck& one) { return heralding_of(one.open).arm_a; });
    compare("The efficiency of arm B", "Check its fibre's coupling.",
            [](const SourceCheck& one) { return heralding_of(one.open).arm_b; });
    compare("The spiral spectrum's width", "Check the crystal's angle and the imaging.",
            [](const SourceCheck& one) { return one.spiral_width(); });
}

}  // namespace

std::string name_bench(const LabServices& services, const Settings& settings) {
    std::vector<std::string> parts;
    for (const DeviceName& device : services.name_devices(settings)) {
        parts.push_back(device.description);
    }
    if (is_simulated(settings)) {
        parts.push_back("The " + settings.text("bench.simulator.mode") + " simulation");
    }
    return join(parts, "; ");
}

std::vector<std::vector<std::string>> CheckReport::table() const {
    std::vector<std::vector<std::string>> rows = {{"Time (UTC)", "Coinc./s", "Singles A/s",
                                                   "Singles B/s", "Eff. A %", "Eff. B %",
                                                   "Coinc./acc.", "Spiral width", "Crosstalk %"}};
    const auto cell = [](std::optional<double> value, int decimals, double factor = 1) {
        return value ? fmt::format("{:.{}f}", *value * factor, decimals) : "-";
    };
    for (const SourceCheck& check : checks) {
        std::string time = check.time.substr(0, 16);
        std::ranges::replace(time, 'T', ' ');
        const Counts& open = check.open;
        const Heralding heralding = heralding_of(open);
        const bool is_wide = check.crosstalk && !check.spiral.empty() && !check.spiral_width();
        rows.push_back({time, cell(per_second(open.coincidences, open), 1),
                        cell(per_second(open.singles_a, open), 0),
                        cell(per_second(open.singles_b, open), 0), cell(heralding.arm_a, 2, 100),
                        cell(heralding.arm_b, 2, 100), cell(check.ratio_to_accidentals(), 1),
                        is_wide ? fmt::format("over {}", 2 * check.spiral.back().charge)
                                : cell(check.spiral_width(), 1),
                        cell(check.crosstalk, 1, 100)});
    }
    return rows;
}

CheckReport read_checks(const Path& file, const std::string& bench) {
    CheckReport report;
    std::ifstream stream(file, std::ios::binary);
    int number = 0;
    for (std::string line; std::getline(stream, line);) {
        ++number;
        try {
            if (!trim(line).empty()) {
                SourceCheck check = check_from_json(nlohmann::ordered_json::parse(line));
                if (check.bench == bench) {
                    report.checks.push_back(std::move(check));
                }
            }
        } catch (const nlohmann::ordered_json::exception&) {
            report.warnings = {fmt::format(
                "{}: line {} is no check, and is passed over. Delete it.", to_utf8(file), number)};
        }
    }
    std::ranges::reverse(report.checks);
    report.checks = thinned(report.checks);
    return report;
}

CheckReport record_check(const Path& file, const SourceCheck& check) {
    CheckReport report = read_checks(file, check.bench);
    warn_of_decline(check, report);
    report.checks.insert(report.checks.begin(), check);
    try {
        make_folder(file.parent_path());
        // A crash or an editor may have left the last line open.
        std::ifstream end(file, std::ios::binary);
        const bool is_open = end.seekg(-1, std::ios::end) && end.get() != '\n';
        const std::string line =
            check_to_json(check).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
        SystemFile(file).append((is_open ? "\n" : "") + line + '\n');
    } catch (const Fault& fault) {
        report.warnings.push_back(std::string("This check is not kept. ") + fault.what());
    }
    return report;
}

nlohmann::ordered_json check_to_json(const SourceCheck& check) {
    const auto number = [](std::optional<double> value) {
        return value ? nlohmann::ordered_json(*value) : nlohmann::ordered_json();
    };
    const Counts& open = check.open;
    auto spectrum = nlohmann::ordered_json::array();
    for (const SpiralRate& rate : check.spiral) {
        spectrum.push_back(
            {{"charge", rate.charge}, {"rate_hz", rate.rate_hz}, {"sigma_hz", rate.sigma_hz}});
    }
    return {{"time", check.time},
            {"bench", check.bench},
            {"dwell_s", open.dwell_s},
            {"coincidences_hz", open.coincidences / open.dwell_s},
            {"singles_a_hz", number(per_second(open.singles_a, open))},
            {"singles_b_hz", number(per_second(open.singles_b, open))},
            {"accidentals_hz", number(per_second(open.accidentals, open))},
            {"heralding_a", number(heralding_of(open).arm_a)},
            {"heralding_b", number(heralding_of(open).arm_b)},
            {"coincidences_over_accidentals", number(check.ratio_to_accidentals())},
            {"spiral_spectrum", spectrum},
            {"spiral_width", number(check.spiral_width())},
            {"crosstalk", number(check.crosstalk)}};
}

}  // namespace ghostphase
