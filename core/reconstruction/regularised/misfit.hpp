#pragma once

#include "core/model/gate_model.hpp"
#include "core/reconstruction/spectrum.hpp"

namespace ghostphase {

class Nuisance;

/// What the fit works from.
struct Evidence {
    const ScanData& data;
    const Tally& tally;
    const std::vector<Spectrum>& spectra;  ///< not empty

    /// Whether the readings follow Poisson's law, or are the means of such.
    bool has_counts() const { return tally.noise != Noise::unknown && !data.explicit_masks; }
    /// |c_0| under the brightest reference. A fitted field of all 1 sums to this.
    double unit() const;
};

/// How badly a field explains the readings: half the sum of their squared residuals, each in units
/// of its noise, linearised about one field at a time.
///
/// Counts are fitted as they are. Of a table only the coefficients are trusted, since its readings
/// may have any offset or an outside reference beam; their noise is taken to be 1.
/// The readings of one step under one reference share an unknown offset, which takes up errors in
/// background and reference power. They would otherwise pile up in pixel (0, 0). On a bench with a
/// response, `Nuisance` takes the offsets' place.
class Misfit {
public:
    Misfit(const Evidence& evidence, int coarsening);

    /// A field of even modulus that the main reference pattern would flatten.
    Planes first_guess() const;
    /// Moves the point of linearisation to `field`, and returns minus the gradient there.
    /// Readings without a reference beam fit many fields, so they can be left out at first.
    Planes linearise(const Planes& field, bool only_fringes = false);

    /// result += factor · Hessian · change
    void add_curvature(const Planes& change, float factor, Planes& result);
    /// What unit noise in the readings would add to the gradient.
    Planes noise_gradient(SplitMix64& random);
    /// Its name in release 0.1.0.
    Planes noise_pull(SplitMix64& random) { return noise_gradient(random); }

    /// The mean of the Hessian's diagonal: 1 / the variance of a pixel's quadrature.
    double information() const { return information_; }
    /// The share of it that lies in the masks of half the resolution: a quarter if all are alike.
    double coarse_share() const;
    double squared_residuals() const { return squared_residuals_; }
    std::size_t reading_count() const { return values_.size(); }
    /// For a table: the variance of a reading if the finest masks saw nothing but noise.
    double variance_of_finest() const;

private:
    /// The readings from `first` to `end`, which share an offset.
    struct Series {
        int reference = 0;
        int first = 0;
        int end = 0;
        double offset_variance = 0;
        double offset_share = 0;  ///< 1 / (Σ offset_slope² + 1 / offset_variance)
    };

    std::vector<Gate> list_counts(const Evidence& evidence);
    std::vector<Gate> list_coefficients(const Evidence& evidence);
    void allow_for_nuisance(const Evidence& evidence);
    double offset_variance(double reference_amplitude) const;
    void linearise_counts(const Planes& field, bool only_fringes);
    /// Sets the values to what `change` adds to the readings.
    void read_changes(const Planes& change);
    /// Takes the offsets out of the values, and adds `factor` times their adjoint.
    void spread(float factor, Planes& result);

    const ScanData* data_;
    bool has_counts_;
    int coarsening_;
    int width_;
    int height_;
    double pixel_unit_;  ///< √(counts/s) of a pixel of value 1
    int main_reference_;
    std::vector<Series> series_;
    // These have one entry for each gate of the model.
    std::vector<double> readings_;
    /// A reading, in units of its noise, rises by Re(conj(slope) · light).
    std::vector<float> slopes_re_;
    std::vector<float> slopes_im_;
    std::vector<float> offset_slopes_;
    GateModel model_;
    std::vector<float> values_;           ///< working space: residuals, or changes of the readings
    Planes light_;                        ///< working space
    std::shared_ptr<Nuisance> nuisance_;  ///< null on a perfect bench
    double information_ = 0;
    double squared_residuals_ = 0;
};

}  // namespace ghostphase
