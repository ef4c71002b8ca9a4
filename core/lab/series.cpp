#include "core/lab/series.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>
#include <set>

#include "core/analysis/saved_analysis.hpp"
#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/bench/bench_settings.hpp"
#include "core/measurement/objects.hpp"
#include "core/scan/scan.hpp"
#include "core/settings/settings_file.hpp"

namespace ghostphase {
namespace {

constexpr int most_series_scans = 999;

/// At the commas outside brackets and quotes.
std::vector<std::string> list_items(std::string_view text) {
    std::vector<std::string> items(1);
    int depth = 0;
    bool is_quoted = false;
    for (const char letter : text) {
        is_quoted = is_quoted != (letter == '"');
        depth += is_quoted ? 0 : (letter == '[') - (letter == ']');
        if (letter == ',' && depth == 0 && !is_quoted) {
            items.emplace_back();
        } else {
            items.back() += letter;
        }
    }
    return items;
}

bool holds_lists(const SettingSpec& spec) {
    return spec.type == SettingType::integer_pair || spec.type == SettingType::number_list ||
           spec.type == SettingType::text_list;
}

void check_axes(const Series& series) {
    double scans = series.repeats;
    std::set<std::string> keys;
    for (const SeriesAxis& axis : series.axes) {
        scans *= static_cast<double>(axis.values.size());
        if (!keys.insert(axis.key).second) {
            throw InputError(axis.key + " is varied twice. Give all its values in one list.");
        }
    }
    if (scans < 1 || scans > most_series_scans) {
        throw InputError(
            fmt::format("This series has {:.0f} scans, and may have 1 to {}. Split it.", scans,
                        most_series_scans));
    }
}

}  // namespace

int Series::combinations() const {
    int count = 1;
    for (const SeriesAxis& axis : axes) {
        count *= static_cast<int>(axis.values.size());
    }
    return count;
}

std::vector<SettingValue> Series::values(int index) const {
    std::vector<SettingValue> chosen(axes.size());
    auto rest = static_cast<std::size_t>(index);
    for (std::size_t i = axes.size(); i-- > 0;) {
        chosen[i] = axes[i].values[rest % axes[i].values.size()];
        rest /= axes[i].values.size();
    }
    return chosen;
}

Settings Series::settings(Settings base, int index) const {
    const std::vector<SettingValue> chosen = values(index);
    std::vector<std::string> words;
    constexpr std::string_view seed_key = "bench.simulator.seed";
    int seed_shift = index;
    for (std::size_t i = 0; i < axes.size(); ++i) {
        const std::string& key = axes[i].key;
        base.set(key, chosen[i]);
        const auto* text = std::get_if<std::string>(&chosen[i]);
        if (key != "scan.name") {
            words.push_back(
                key.substr(key.rfind('.') + 1) + ' ' +
                (text != nullptr ? to_utf8(to_path(*text).filename()) : describe_value(chosen[i])));
        }
        // Seeds that were asked for are kept in the first round.
        seed_shift = key == seed_key ? index / combinations() * 1'000'003 : seed_shift;
    }
    if (repeats > 1) {
        words.push_back(fmt::format("repeat {}", index / combinations() + 1));
    }
    if (const std::string name = base.text("scan.name"); !name.empty()) {
        words.insert(words.begin(), name);
    }
    base.set("scan.name", join(words));
    if (is_simulated(base)) {
        base.set(seed_key, std::fmod(base.number(seed_key) + seed_shift, 0x1p53));
    }
    return base;
}

Path Series::folder(int index) const {
    return to_path(fmt::format("{}{:03}", stem, index + 1));
}

SeriesAxis parse_series_axis(const Settings& base, std::string_view key, std::string_view values) {
    const SettingSpec& spec = base.schema().at(trim(key));
    if (spec.names_device) {
        throw InputError(spec.key + " names a device, and a series stays on one bench.");
    }
    values = trim(values);
    std::vector<std::string> items = list_items(values);
    const bool is_wrapped = items.size() == 1 && values.starts_with('[') && values.ends_with(']');
    if (is_wrapped && (!holds_lists(spec) || trim(values.substr(1)).starts_with('['))) {
        items = list_items(values.substr(1, values.size() - 2));
    }
    SeriesAxis axis{spec.key, {}};
    for (const std::string& item : items) {
        if (trim(item).empty()) {
            throw InputError(spec.key +
                             " lacks a value. List them with commas between, as in 1,2,5.");
        }
        Settings tried = base;
        apply_assignment(tried, fmt::format("{}={}", spec.key, trim(item)));
        axis.values.push_back(tried.value(spec.key));
    }
    return axis;
}

double estimate_series_s(const Series& series, const Settings& base, const FileCodecs& codecs) {
    check_axes(series);
    if (!series.analysis.empty()) {
        read_analysis(series.analysis);
    }
    double round_s = 0;
    for (int index = 0; index < series.combinations(); ++index) {
        const Settings settings = series.settings(base, index);
        try {
            load_object(settings, codecs);
            round_s += estimate_scan(settings, codecs).duration_s;
        } catch (const InputError& error) {
            throw InputError(fmt::format("Scan {} of the series ({}): {}", index + 1,
                                         settings.text("scan.name"), error.what()));
        }
    }
    return round_s * series.repeats;
}

nlohmann::ordered_json series_to_json(const Series& series) {
    auto axes = nlohmann::ordered_json::object();
    for (const SeriesAxis& axis : series.axes) {
        for (const SettingValue& value : axis.values) {
            axes[axis.key].push_back(value_to_json(value));
        }
    }
    return {{"vary", axes},
            {"repeats", series.repeats},
            {"stem", series.stem},
            {"analysis", to_utf8(series.analysis)},
            {"next", series.next}};
}

Series series_from_json(const nlohmann::ordered_json& json, const Settings& base) {
    Series series{.repeats = json.at("repeats").get<int>(),
                  .stem = json.at("stem").get<std::string>(),
                  .analysis = to_path(json.value("analysis", "")),
                  .next = std::max(json.value("next", 0), 0)};
    for (const auto& entry : json.at("vary").items()) {
        SeriesAxis& axis = series.axes.emplace_back(SeriesAxis{entry.key(), {}});
        for (const auto& value : entry.value()) {
            Settings tried = base;
            apply_json(tried, axis.key, value, {});
            axis.values.push_back(tried.value(axis.key));
        }
    }
    check_axes(series);
    return series;
}

}  // namespace ghostphase
