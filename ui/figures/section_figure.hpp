#pragma once

#include "core/review/sections.hpp"
#include "ui/figures/figure.hpp"

namespace ghostphase::ui {

struct NamedSection {
    std::string name;
    Section section;
    /// Drawn as a line, with the phases of curves that resemble it unwrapped to lie near it.
    bool is_expected = false;
};

/// All sections are of one path, which is a circle or else a line.
PlotPanel phase_section_panel(const std::string& title, const std::vector<NamedSection>& sections,
                              bool is_circle);

}  // namespace ghostphase::ui
