#pragma once

#include <vector>

#include "core/judging/gate_physics.hpp"
#include "core/judging/survey.hpp"
#include "core/measurement/scan_data.hpp"

namespace ghostphase {

/// One count beside what the gates before it foretold. A count that the counter lacks is 0 of 0.
struct Forecast {
    double count = 0;
    double mean = 0;
    double variance = 1;

    bool is_given() const { return mean > 0; }
    double excess() const { return count - mean; }
    double sigma() const { return std::sqrt(variance); }
    bool is_within(double sigmas) const { return squared(excess()) <= squared(sigmas) * variance; }
};

struct GateForecast {
    Forecast singles_a;
    Forecast singles_b;
    Forecast pairs;
    double dwell_s = 1;
};

/// The factors by which the true rate can be off its forecast, going by one count.
struct FactorRange {
    double least = 0;
    double most = 1e300;

    bool holds(double factor) const { return least <= factor && factor <= most; }
    bool is_empty() const { return least > most; }
    void narrow(const FactorRange& other) {
        least = std::max(least, other.least);
        most = std::min(most, other.most);
    }
};

/// What the next gate should count, learnt from the sound gates so far in constant time for each.
/// The scatter is learnt too, so a bench that jitters or loses light at edges widens its own
/// limits.
class Expectation {
public:
    /// The gates of one reference pattern and step; those of mask 0 are a series of their own.
    /// Rates are for the pump as it was in the survey.
    struct Series {
        Step step;
        bool is_open = false;
        int gates = 0;
        double singles_b_hz = 0;
        double singles_b_variance = 0;  ///< relative, beyond shot noise
        double edge_density = 0;
        double pairs_hz = 0;
        double pairs_scatter = 0;  ///< relative: to the bench, the picture is noise
    };

    Expectation(const Survey& survey, const ScanData& data);

    /// The calls below are about the gate last given here.
    GateForecast foretell(const Record& record);
    /// `pairs_too` is false while the coincidences may have jumped.
    void learn(const Record& record, const GateForecast& gate, bool pairs_too);
    /// An unlikely count has come back the same.
    void believe(const Record& record, const GateForecast& gate);

    FactorRange range_of_arm_a(const GateForecast& gate) const;
    /// With `any_beam`, a mask may pass anything from none of the beam to all.
    FactorRange range_of_arm_b(const Record& record, const GateForecast& gate,
                               bool any_beam = false) const;
    /// How far the mask's balance may move arm B's count.
    double swing_of_arm_b(const Record& record, const GateForecast& gate) const;
    const Series& series() const { return references_[reference_].series[series_]; }
    /// The coincidence rate of the open mask now; 0 if it has not been measured.
    double open_hz() const { return references_[reference_].open_pairs_hz * pump_; }

    /// The bench has changed for good.
    void scale(double singles_a, double singles_b, double pairs);

    const Survey& survey() const { return survey_; }
    double coarseness(int mask) const { return shapes_.coarseness(mask, beam_sequency_); }
    double brightest_hz() const { return brightest_hz_ * pump_; }
    double background_hz() const { return background_hz_; }
    /// The relative scatter of arm A's singles beyond shot noise.
    double jitter() const { return std::sqrt(std::max(jitter_variance_, 0.0)); }
    bool arm_b_follows() const { return survey_.depth.value_or(0) > 0.2; }

private:
    struct Reference {
        std::vector<Series> series;
        double open_pairs_hz = 0;
        double open_singles_b_hz = 0;
    };

    Series& select(const Record& record);
    void guess(const Record& record, Series& series) const;
    void learn_open_mask(const Record& record, const GateForecast& gate);
    void learn_arm_b(const Record& record, const GateForecast& gate, Series& series);
    double swing(const Step& step) const;

    Survey survey_;
    MaskShapes shapes_;
    std::vector<Reference> references_;
    std::size_t reference_ = 0;
    std::size_t series_ = 0;
    double pump_ = 1;           ///< arm A's singles, as a share of the survey's
    double pump_variance_ = 0;  ///< of that estimate
    double jitter_variance_ = 0;
    double open_singles_b_hz_ = 0;
    double brightest_hz_ = 0;
    double background_hz_ = 0;
    double beam_sequency_ = 3.5;
};

}  // namespace ghostphase
