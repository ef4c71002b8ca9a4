#pragma once

#include <vector>

#include "core/model/coefficient_map.hpp"
#include "core/reconstruction/coefficient.hpp"

namespace ghostphase {

/// The coefficients of F·R for one reference pattern R, turned so that c_0 is real and positive.
struct Spectrum {
    int reference = 0;
    double a = 1;  ///< |c_0|; kept above 0 even in the dark
    /// The turn that was applied to what the steps gave. Not 1 against an outside beam.
    Complex turn = 1;
    bool dark = false;
    /// Whether a mask of all ones was measured. If not, `a` is a guess from the mean rate.
    bool has_open_mask = false;
    bool has_sine = false;                  ///< whether some step looks at the imaginary part
    std::span<const TalliedMask> masks;     ///< of the tally, which must outlive this
    std::vector<Coefficient> coefficients;  ///< one for each of `masks`

    /// Masks shown without any reference, to probe their power, do not count.
    std::size_t measured_masks() const;
    std::vector<int> mask_numbers() const;
    std::vector<Complex> values() const;
};

/// One for each reference pattern that has records, in rising order.
std::vector<Spectrum> solve_spectra(const ScanData& data, const Tally& tally);

/// The one that says most: the bright one with the most masks. `spectra` must not be empty.
const Spectrum& main_spectrum(const std::vector<Spectrum>& spectra);

/// Where the counter gave no estimate, finds the background from the counts and enters it in the
/// readings. A wrong background shifts every coefficient alike, which no real picture does.
/// It stays 0 unless the shift is clear, or if the steps cancel it anyway.
void fit_background(const ScanData& data, Tally& tally);

}  // namespace ghostphase
