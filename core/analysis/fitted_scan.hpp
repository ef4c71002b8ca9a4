#pragma once

#include "core/analysis/source.hpp"
#include "core/review/field_draws.hpp"

namespace ghostphase {

/// What decides a reconstruction.
struct FitRequest {
    std::vector<SharedSource> sources;  ///< fitted together
    std::size_t records = SIZE_MAX;     ///< how many of the first one's
    ReconstructionOptions options{};
    bool combine_anyway = false;

    bool operator==(const FitRequest&) const = default;
};

/// The picture of one source, or of several together.
struct FittedScan {
    FitRequest request;
    std::shared_ptr<const ScanData> counted;
    std::shared_ptr<const ScanData> fitted;  ///< the accepted rows, levelled if of several
    std::shared_ptr<const Result> result;
    Placement placement;
    std::vector<double> rates;  ///< of several, over the first one's
    std::vector<std::string> warnings;
    FieldDraws draws;
};

/// Throws InputError for sources that cannot be fitted together, or that disagree; or Cancelled.
FittedScan fit_scans(const FitRequest& request, const std::stop_token& stop);

}  // namespace ghostphase
