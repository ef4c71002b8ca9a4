#pragma once

#include <nlohmann/json_fwd.hpp>

#include "core/formats/file_codecs.hpp"
#include "core/settings/settings.hpp"

namespace ghostphase {

struct SeriesAxis {
    std::string key;
    std::vector<SettingValue> values;
};

/// A scan for every combination of the axes' values, and all of that `repeats` times over. Repeats
/// are whole rounds, so that a slow drift does not pass for an effect of a setting.
struct Series {
    std::vector<SeriesAxis> axes;
    int repeats = 1;
    /// Begins the path of each session and of the table: a folder with its /, or a name's start.
    std::string stem{};
    /// An analysis.json to measure each scan by; may be empty.
    Path analysis{};
    int next = 0;  ///< the first scan that has not been started

    int combinations() const;
    int size() const { return combinations() * repeats; }
    /// Of scan `index`, counted from 0: the value of each axis.
    std::vector<SettingValue> values(int index) const;
    /// `base` with those values, a name that tells them, and in a simulation a seed of its own.
    Settings settings(Settings base, int index) const;
    Path folder(int index) const;
    Path table_file() const { return to_path(stem + "series.csv"); }
};

/// `values` are as --set takes them, with commas between; or a JSON list. Throws InputError.
SeriesAxis parse_series_axis(const Settings& base, std::string_view key, std::string_view values);

/// The bench time of all its scans. Throws InputError, naming the scan, if one cannot be taken.
double estimate_series_s(const Series& series, const Settings& base, const FileCodecs& codecs);

nlohmann::ordered_json series_to_json(const Series& series);
Series series_from_json(const nlohmann::ordered_json& json, const Settings& base);

}  // namespace ghostphase
