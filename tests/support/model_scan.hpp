#pragma once

#include <functional>
#include <optional>
#include <string_view>

#include "core/measurement/scan_data.hpp"

namespace ghostphase::test {

/// Counts straight from the measurement formula, without a bench or a fast transform.
struct ModelScan {
    std::vector<Step> steps;
    MaskSet masks{.size = 16};
    std::shared_ptr<const ExplicitMasks> explicit_masks;
    std::vector<int> order;  ///< empty for one mask per pixel, in natural order
    int monitor_every = 0;
    double dwell_s = 1;
    double rate_hz = 1e4;
    double background_hz = 100;
    bool reports_background = true;
    std::optional<unsigned> noise_seed;  ///< without it, the unrounded means
    /// Efficiency against time. The pump shows in the singles of arm A; the coupling does not.
    std::function<double(double)> pump;
    std::function<double(double)> coupling;

    /// `field` is envelope × object, with an envelope that sums to 1.
    ScanData of(const ComplexImage& field) const;
    /// Adds the same gates to `data`, under one of its reference patterns.
    void append(ScanData& data, const ComplexImage& field, int reference = 0) const;
};

ModelScan model_scan(std::string_view protocol, int size = 16);

/// A built-in object in the standard beam.
ComplexImage lit_object(std::string_view name, int size);
/// With amplitude and phase, and without any symmetry.
ComplexImage lopsided_field(int width, int height);

/// The largest |found/scale - truth|, as a share of the largest |truth|, once Σ truth is made real.
double field_error(const ComplexImage& found, const ComplexImage& truth, double scale = 100);

}  // namespace ghostphase::test
