#pragma once

#include <optional>
#include <stop_token>

#include "core/reconstruction/spectrum.hpp"

namespace ghostphase {

/// A spectrum with the coefficients that lost rows would have given. It can only be moved, since
/// `spectrum` points into `masks`.
struct FilledSpectrum {
    std::unique_ptr<std::vector<TalliedMask>> masks;
    Spectrum spectrum;
    std::size_t filled = 0;
    double squared_error = 0;  ///< of all that was filled in, summed
};

/// Takes what rows that were lost or left out would have measured from the regularised fit. How
/// well that does is tried on measured masks of the same resolution, which a second fit is denied.
/// Nothing if there is no such gap among Hadamard masks, or if the fit fails.
std::optional<FilledSpectrum> fill_gaps(const ScanData& data, const Tally& tally,
                                        const std::vector<Spectrum>& spectra,
                                        const std::stop_token& stop);

}  // namespace ghostphase
