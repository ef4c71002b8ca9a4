#pragma once

#include "core/reconstruction/spectrum.hpp"

namespace ghostphase {

/// The variance of a typical reading over what shot noise explains, as far as that shows without a
/// prior: in the repeats of mask 0, and in the grain of the picture. It is 1 unless the excess is
/// clear.
/// A method that `uses_response` has allowed for the scatter that is in it.
double excess_variance(const ScanData& data, const Tally& tally, const Spectrum& main,
                       bool uses_response = false);

/// Tells the user of such an excess, which the error bars allow for.
std::string scatter_warning(double variance_ratio);
bool is_scatter_warning(std::string_view warning);

}  // namespace ghostphase
