#pragma once

#include "core/analysis/analysis.hpp"
#include "core/pictures/colour_map.hpp"

// What the screen and a figure both draw of an analysis.
namespace ghostphase {

struct Panel {
    std::string name;  ///< one of `panel_names`
    std::string title;
    std::string unit;
    RealImage values;  ///< NaN is blank
    ColourMap map = ColourMap::grey;
    ColourRange range{};
    RealImage sigma{};  ///< may be empty
};

/// Every picture that the analysis has. Those of two scans share their colour ranges.
std::vector<Panel> picture_panels(const Analysis& analysis);
/// The pictures that the Review page has a place for, in its order. Counts without a phase lack
/// some.
std::vector<std::string> shown_pictures(const Analysis& analysis);

struct ProfilePlot {
    struct Curve {
        std::string label;
        std::vector<double> y;
        std::vector<double> sigma;  ///< may be empty
        bool is_simulated = false;
    };

    std::string title;
    std::string x_label;
    std::string y_label;
    std::vector<double> x{};
    std::vector<Curve> curves{};
};

/// The phase in its most worked-up form, or else the amplitude.
ProfilePlot profile_plot(const Analysis& analysis, const Profile& profile, bool of_phase);
/// Whether the choices ask for a section of the phase, and there is one.
bool plots_phase(const Analysis& analysis);

}  // namespace ghostphase
