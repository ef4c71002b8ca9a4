#pragma once

#include "core/reconstruction/result.hpp"
#include "core/reconstruction/spectrum.hpp"

namespace ghostphase {

/// What is wrong with each pixel of a field, alike for all of them.
struct PixelError {
    Symmetric noise;  ///< the covariance of a pixel
    /// The mean squared error that is not noise: missing masks, or an artefact. It counts towards
    /// the overall figure only, since nobody knows in which pixels it lies. Nothing if unknown.
    std::optional<double> systematic = 0.0;
    /// A damped field lacks the power of its error, where an undamped one has it added.
    bool is_damped = false;
};

/// Sets `phase_sigma_rad` and `estimated_error_rad` for `result.field`.
void add_error_bars(Result& result, const PixelError& error);

/// The RMS error of a phase whose amplitude is `signal_to_noise` times the noise of a quadrature.
double rms_phase_error_rad(double signal_to_noise);

/// 0 for mask 0, and k for the Hadamard masks that first resolve 2^k × 2^k blocks.
int resolution_level(int mask, int size);

/// The mean squared error of a pixel for want of the Hadamard masks not yet measured, judged from
/// the measured ones of each resolution. Nothing while those are too few.
std::optional<double> missing_mask_error(std::span<const int> masks,
                                         std::span<const Coefficient> coefficients, int size,
                                         double noise_scale);

/// For a table of Hadamard masks: the variance of a reading, if the finest masks are only noise.
std::optional<double> noise_of_finest_masks(const Spectrum& spectrum, int size);

}  // namespace ghostphase
