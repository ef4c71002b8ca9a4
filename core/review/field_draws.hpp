#pragma once

#include <memory>

#include "core/reconstruction/reconstruct.hpp"

namespace ghostphase {

/// The pictures that a scan would give if it were taken again, were its result the truth. Whatever
/// is worked out from a picture scatters among these as it would among true repeats, so they carry
/// the pixels' correlation and the method's own bias. One thread at a time.
class FieldDraws {
public:
    FieldDraws(std::shared_ptr<const ScanData> data, const ReconstructionOptions& options,
               std::shared_ptr<const Result> result);

    /// For means over areas. The prior of a `regularised` fit lowers every step a little, which no
    /// averaging undoes, so this adds back what the counts say beyond the fit. Its result is
    /// noisier, and has only what no mask measured from the prior.
    FieldDraws unshrunk(const std::stop_token& stop) const;

    const std::shared_ptr<const Result>& result() const { return result_; }

    /// Enough for an error bar to within 6 to 18 %, fewer where each takes long.
    std::size_t usual_count() const;
    /// At least `count`, each turned to the result's constant phase; none if the noise is not
    /// known. The same counts give the same draws. Those made before a stop are kept.
    const std::vector<ComplexImage>& draw(std::size_t count, const std::stop_token& stop);

private:
    void prepare(const std::stop_token& stop);
    ComplexImage draw_one(std::uint64_t seed, const std::stop_token& stop) const;

    std::shared_ptr<const ScanData> data_;
    ReconstructionOptions options_;
    std::shared_ptr<const Result> result_;
    std::shared_ptr<const Result> truth_;  ///< `result_`, unless that is unshrunk
    std::optional<ScanData> means_;
    double table_noise_ = 0;  ///< of a reading, where those are not photon counts
    double excess_ = 1;
    std::vector<ComplexImage> fields_;
};

/// The gates of `data` with the mean counts of `field`, and with the background that was measured.
ScanData mean_counts(const ScanData& data, const ComplexImage& field);
/// Poisson counts with those means.
ScanData with_shot_noise(ScanData means, std::uint64_t seed);

/// How many times the noise of `result` exceeds that of `simulated`, by their own error bars; at
/// least 1. A real bench has more than shot noise.
double excess_noise(const Result& result, const Result& simulated);

}  // namespace ghostphase
