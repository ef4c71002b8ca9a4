#pragma once

#include <string>
#include <utility>
#include <vector>

#include "core/base/progress.hpp"
#include "core/bench/bench.hpp"
#include "core/holograms/arm.hpp"
#include "core/settings/settings.hpp"

namespace ghostphase {

struct CalibrationOptions {
    /// The shortest gate of a sweep. Where the light is weak, a sweep counts up to 8 times longer.
    double dwell_s = 0.5;
    /// The SLMs whose phase or settling is measured. The beam always takes both.
    std::vector<Arm> arms{Arm::a, Arm::b};
    /// The bench time that the response may take, settling included.
    double budget_s = 840;
};

/// What was counted, in order of `x`.
struct CalibrationCurve {
    std::string title;
    std::string x_label;
    std::string y_label;
    std::vector<double> x{};
    std::vector<double> y{};
    std::vector<double> fit{};  ///< at each `x`; empty if nothing was fitted
};

struct Measured {
    double value = 0;
    double uncertainty = 0;  ///< one standard deviation
};

/// The outcome of aligning the SLMs. It changes nothing until it is applied.
struct Calibration {
    /// If false, `summary` says why, and there are neither changes nor tables.
    bool found = false;
    std::string summary{};  ///< lines for the user, with no line end after the last
    std::vector<std::string> warnings{};
    std::vector<CalibrationCurve> curves{};
    /// By names that carry their unit: "slm_a.waist_x_px".
    std::vector<std::pair<std::string, Measured>> results{};
    /// An empty value unsets its key.
    std::vector<std::pair<std::string, SettingValue>> changes{};

    struct PhaseTable {
        Arm arm;
        std::vector<double> phase_by_grey_rad;
        bool is_needed;  ///< the response is too curved for `grey_2pi` alone
    };
    std::vector<PhaseTable> phase_tables{};
};

/// The settings to open the bench with. The ideal simulated bench has no beam or panel to measure,
/// so the optical one takes its place. Pass the user's own settings to the calibrations.
Settings settings_for_calibration(Settings settings);

// Each uses counts only and needs none of the others first. They throw Fault and Cancelled.

/// Centre and waist on each SLM by knife edge, then flip, scale and register from coincidences.
Calibration calibrate_beam(const Bench& bench, const Settings& settings, const Progress& progress,
                           const CalibrationOptions& options = {});
/// The phase response and the grey for 2π, from a swept binary grating.
Calibration calibrate_phase(const Bench& bench, const Settings& settings, const Progress& progress,
                            const CalibrationOptions& options = {});
/// Each display's delay and time constant, and the settling time that follows.
Calibration calibrate_settle(const Bench& bench, const Settings& settings, const Progress& progress,
                             const CalibrationOptions& options = {});

/// Blur, register, wavefront, and how each panel departs from its holograms, from known patterns on
/// both SLMs. It needs the other three first.
Calibration calibrate_response(const Bench& bench, const Settings& settings,
                               const Progress& progress, const CalibrationOptions& options = {});

/// Makes the changes, and writes the phase tables beside `bench_file`, named after it. It does not
/// write that file itself. Returns the tables' paths. Throws Fault(disk).
std::vector<Path> apply_calibration(Settings& settings, const Calibration& calibration,
                                    const Path& bench_file);

}  // namespace ghostphase
