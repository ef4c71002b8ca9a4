#pragma once

#include "core/review/three_terms.hpp"
#include "ui/figures/figure.hpp"

namespace ghostphase::ui {

PicturePanel phase_panel(const std::string& title, const ComplexImage& field);
PicturePanel amplitude_panel(const std::string& title, const ComplexImage& field,
                             const std::string& units);
PicturePanel signed_panel(const std::string& title, const RealImage& values,
                          const std::string& units);

/// One row for each step: the correlation image and its terms.
Figure three_terms_figure(const std::vector<ThreeTerms>& terms, bool photon_counts = true);

}  // namespace ghostphase::ui
