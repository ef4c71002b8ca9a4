#pragma once

#include <map>
#include <stop_token>

#include "core/base/files.hpp"

#include "core/measurement/scan_data.hpp"
#include "core/reconstruction/result.hpp"

namespace ghostphase::reproduce {

/// One scan on the simulated standard bench.
struct Setup {
    std::string object;
    int size = 32;
    std::string protocol = "cos-sin";
    std::string masks = "hadamard";
    double dwell_s = 1;
    bool noise = true;
    bool absorbs = false;  ///< also has the amplitude of `absorbing_pattern`

    std::string name() const;
    auto operator<=>(const Setup&) const = default;
};

/// A setup that was scanned, read back from its session, and reconstructed by every method.
struct Experiment {
    ScanData data;
    ComplexImage truth;  ///< envelope × object, on the scale of the results
    std::map<Method, Result> results;
};

using Experiments = std::map<Setup, Experiment>;

/// Scans into a new session below `sessions`. Throws Cancelled on a stop.
Experiment run_experiment(const Setup& setup, const Path& sessions, const std::stop_token& stop);

/// The RMS difference of the amplitudes over r < 0.8, as a share of the true RMS amplitude.
double amplitude_error(const ComplexImage& field, const ComplexImage& truth);

}  // namespace ghostphase::reproduce
