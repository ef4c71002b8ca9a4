#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/calibration/calibration.hpp"
#include "core/calibration/delay.hpp"
#include "core/lab/lab_services.hpp"

namespace ghostphase {

/// What a calibration works with.
struct CalibrationJob {
    Bench& bench;              ///< it may close the counter
    const Settings& settings;  ///< the user's own
    const Settings& options;   ///< of its kind
    const LabServices& services;
    Progress progress;
    /// If set, a calibration of several stages gives it what it has so far after each.
    std::function<void(const Calibration&)> keep{};
};

/// Only a calibration of several stages can have found something without being complete.
enum class CalibrationEnd { complete, interrupted, failed };

struct CalibrationOutcome {
    Calibration calibration;
    std::optional<DelayCalibration> delay{};  ///< from the search for the delay alone
    double bench_time_s = 0;
    CalibrationEnd end = CalibrationEnd::complete;
};

/// One calibration. Its command, its button and its route all come from this.
struct CalibrationKind {
    std::string name;   ///< "beam"
    std::string label;  ///< "Beam"
    std::string help;
    /// Numbers and choices. The key "dwell_s" is the command's --dwell-s.
    std::vector<SettingSpec> options;
    /// Runs off the main thread. Throws InputError, Fault or Cancelled.
    std::function<CalibrationOutcome(const CalibrationJob&)> run;
    /// Gives the settings to open the bench with; null for the user's own.
    std::function<Settings(Settings)> bench_settings = settings_for_calibration;

    Settings default_options() const;
};

const std::vector<CalibrationKind>& calibration_kinds();

/// Throws InputError for an unknown name.
const CalibrationKind& calibration_kind(std::string_view name);

/// Makes the changes. Any tables go into `folder` under new names, so that no other bench loses
/// the one that it points to. Throws Fault(disk).
void adopt_calibration(Settings& settings, const Calibration& calibration, const Path& folder);

// The two ends of the kind "delay", which also serve a search in a file of tags.
DelaySearch read_delay_search(const Settings& settings, const Settings& options);
CalibrationOutcome delay_outcome(DelayCalibration found, const Settings& settings);

}  // namespace ghostphase
