#pragma once

#include <vector>

#include "core/measurement/scan_data.hpp"

namespace ghostphase {

/// The correlation image of one step, and the three terms that add up to it, in counts/s.
struct ThreeTerms {
    Step step;
    RealImage correlation;
    RealImage partial_image;  ///< what is wanted
    RealImage artefact;       ///< from the object's power spectrum
    RealImage spike;          ///< left by subtracting the mean; in pixel (0, 0) for Hadamard masks
};

/// One for each step of the scan's main reference pattern, uncropped; none before the first mask.
std::vector<ThreeTerms> three_terms(const ScanData& data, bool correct_drift = true);

}  // namespace ghostphase
