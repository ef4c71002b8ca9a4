#pragma once

#include <stop_token>

#include "core/measurement/scan_data.hpp"
#include "core/reconstruction/result.hpp"
#include "core/settings/settings.hpp"

namespace ghostphase {

struct ReconstructionOptions {
    Method method = Method::exact;
    bool correct_drift = true;
    /// `regularised` may assume that the object only shifts phase.
    bool phase_only = false;
    /// Multiplies the strength that `regularised` chooses for its prior.
    double prior_scale = 1;
    /// Leaves out the gates that cannot be right.
    bool reject_outliers = true;
    /// Off, `regularised` gives no error bars, and is spared the refits that they cost.
    bool wants_errors = true;

    bool operator==(const ReconstructionOptions&) const = default;
};

std::vector<std::string> method_names();
std::string method_name(Method method);
/// Throws InputError for an unknown name.
Method method_named(std::string_view name);

/// `scan.method` and the assumptions that go with it.
void declare_reconstruction_settings(Schema& schema);
ReconstructionOptions read_reconstruction_options(const Settings& settings);

/// The one way from counts to a picture, valid after any number of records, none included.
/// `earlier`, a result for the first part of the same data, only speeds an iterative method up;
/// without it the result depends on nothing but `data` and `options`. Throws Cancelled on a stop.
Result reconstruct(const ScanData& data, const ReconstructionOptions& options,
                   const Result* earlier = nullptr, const std::stop_token& stop = {});

}  // namespace ghostphase
