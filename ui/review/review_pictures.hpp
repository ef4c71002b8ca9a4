#pragma once

#include "core/analysis/analysis.hpp"
#include "ui/pictures/picture_layer.hpp"
#include "ui/widgets/plot_content.hpp"

// What the Review page shows of an analysis.
namespace ghostphase::ui {

/// The four pictures, two scans side by side, or the three terms.
std::vector<PictureLayer> review_layers(const Analysis& analysis);
PlotContent section_plot(const Analysis& analysis, const Profile& profile);

}  // namespace ghostphase::ui
