#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

#include "core/base/files.hpp"
#include "core/judging/night.hpp"
#include "core/reconstruction/result.hpp"

namespace ghostphase {

inline constexpr auto night_file_name = "night.svg";

/// How the night is laid out, in the window and in the file alike.
struct NightPlot {
    struct Line {
        std::string name;
        const std::vector<double>* values;
    };
    struct Panel {
        std::string label;
        std::vector<Line> lines;
        double low = 0;
        double high = 1;
    };

    /// It refers to `night`.
    explicit NightPlot(const Night& night);

    std::vector<Panel> panels;
    std::string time_label;
    double time_unit_s = 1;
    double end_s = 1;
};

/// Writes night.svg, or removes an earlier one if this result has no night. Throws Fault(disk).
void write_night_file(const Path& folder, const Result& result);

/// Adds `verdict` and `left_out` to summary.json.
void summarise_verdict(const Result& result, nlohmann::ordered_json& summary);

}  // namespace ghostphase
