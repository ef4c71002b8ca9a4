#pragma once

#include "core/reconstruction/reconstruct.hpp"
#include "core/reconstruction/spectrum.hpp"

namespace ghostphase {

/// The `regularised` method's part of `reconstruct`. Nothing if the fit fails, or if there is
/// nothing to fit: no records, or a dark reference.
std::optional<Result> regularised_result(const ScanData& data, const Tally& tally,
                                         const std::vector<Spectrum>& spectra,
                                         const ReconstructionOptions& options,
                                         const Result* earlier, const std::stop_token& stop);

}  // namespace ghostphase
