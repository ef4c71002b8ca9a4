#pragma once

#include "app/command.hpp"
#include "core/lab/calibration_kinds.hpp"

namespace ghostphase {

/// Where every `calibrate` puts what it finds: the bench file named by --out.
class CalibrationReport {
public:
    CalibrationReport(const Arguments& arguments, Settings settings)
        : arguments_(arguments), given_(settings), applied_(std::move(settings)) {}

    /// Applies it to the settings as given, and writes the bench. Throws Fault(disk).
    void save(const Calibration& calibration);
    /// Saves it if something was found, and prints the outcome.
    ExitStatus finish(const CalibrationOutcome& outcome);

private:
    const Arguments& arguments_;
    Settings given_;
    Settings applied_;
    std::vector<std::string> written_;
    std::vector<std::string> warnings_;
};

}  // namespace ghostphase
