#pragma once

#include "core/model/coefficient_map.hpp"

namespace ghostphase {

class PanelGates;

/// One gate as the model sees it, or the sum of several that count alike.
struct Gate {
    int reference = 0;
    int mask = 0;
    Step step;
    /// Its place in `ScanData::records`, which says when it was taken and what was shown before it;
    /// -1 if it has none.
    int record = -1;
    double exposure_s = 0;  ///< the dwell, weighted by the drift of the bench's efficiency
    double background = 0;  ///< in counts
    double scatter = 0;     ///< of its pairs beyond shot noise, as a share. A model sets it

    /// For `light` in √(counts/s).
    double mean_counts(Complex light) const { return std::norm(light) * exposure_s + background; }
    double count_variance(double mean) const {
        return mean + std::pow(scatter * (mean - background), 2);
    }
};

/// The gates of `data` in the order taken, with neither drift nor background.
std::vector<Gate> gates_of(const ScanData& data);

/// Whether two records get the same light from any field, so that their counts may be added up.
bool count_alike(const ScanData& data, int record, int other_record);

/// What each gate should count, given a field: the one statement of the measurement that planner,
/// fit and error bars go by. The simulator never uses it, and so stays a check.
///
/// A gate's light, α·c_0 + β·e^{iφ}·c_j, is linear in the field. Its square is the rate. Whatever
/// the bench does differently from gate to gate belongs here.
///
/// Results are in the order of the gates given. That may be any, but gates of one reference and
/// step are quickest side by side. One thread at a time uses a model; `data` must outlive it.
class GateModel {
public:
    /// `coarsening` is the side of the field's pixels, in those of the scan. Every gate must be
    /// one that `resolves`.
    GateModel(const ScanData& data, std::vector<Gate> gates, int coarsening = 1);
    static bool resolves(const ScanData& data, int mask, int coarsening);

    const std::vector<Gate>& gates() const { return gates_; }
    /// |∂ light / ∂ pixel|² for the part that the mask passes: β² on a perfect bench.
    float sensitivity(std::size_t gate) const { return sensitivities_[gate]; }

    /// In double precision, for a field in √(counts/s) on the scan's own grid.
    std::vector<double> mean_counts(const ComplexImage& field) const;
    /// For a field in units of `pixel_unit`. Only the coefficients are in single precision.
    ComplexVector light(const Planes& field, double pixel_unit);

    /// The solver's inner loop: `light` has one entry for each gate. With a response it leaves out
    /// the smaller terms of `light`, and so gives the slopes and not the residuals.
    void forward(const Planes& field, Planes& light);
    /// field += factor · the adjoint of `forward`
    void add_adjoint(const Planes& light, float factor, Planes& field);

private:
    /// light = open · c_0 + masked · the coefficient in `slot`. No counter sees the phase of the
    /// whole, so `open` can be real.
    struct Coupling {
        int slot = 0;
        float open = 0;
        std::complex<float> masked;
    };

    struct Reference {
        int number = 0;
        CoefficientMap map;
        Planes coefficients;  ///< working space
        /// The first gate and the end of each run that shares a step.
        std::vector<std::pair<int, int>> runs;
        std::shared_ptr<PanelGates> panel;  ///< null on a perfect bench
    };

    void couple(Reference& reference, const ResponseSpan* response);
    /// In the phase of the couplings, for the gates that have a panel's terms.
    void set_panel_light(const ComplexImage& field, ComplexVector& light) const;

    const ScanData* data_;
    std::vector<Gate> gates_;
    std::vector<Coupling> couplings_;
    std::vector<float> sensitivities_;
    /// What makes each `open` real. Empty on a perfect bench.
    ComplexVector turns_;
    std::vector<Reference> references_;
};

}  // namespace ghostphase
