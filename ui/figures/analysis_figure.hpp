#pragma once

#include "core/analysis/analysis.hpp"
#include "ui/figures/figure.hpp"

// An analysis on paper, as its choices below `review.figure.` have it. Each throws InputError for
// choices that do not fit.
namespace ghostphase::ui {

/// The names of the panels that this analysis has.
std::vector<std::string> available_panels(const Analysis& analysis);
/// Those that were chosen, or else those that the Review page shows.
std::vector<std::string> chosen_panels(const Analysis& analysis);

Figure analysis_figure(const Analysis& analysis);
/// The path on the picture, with the phase and the amplitude along it.
Figure profile_figure(const Analysis& analysis, const Profile& profile);
Figure terms_figure(const Analysis& analysis);

}  // namespace ghostphase::ui
