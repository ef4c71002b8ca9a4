#pragma once

#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/calibration/rate_fit.hpp"
#include "core/holograms/slm_profile.hpp"

namespace ghostphase {

using SharedFrame = std::shared_ptr<const Frame>;

/// "SLM A" or "SLM B".
std::string slm_name(Arm arm);
/// "slm_a.name", as results are named.
std::string result_name(Arm arm, std::string_view name);

/// "214.03 ± 0.04" in multiples of `unit`, down to the first digit of the uncertainty.
std::string plus_minus(Measured measured, double unit = 1);

/// Which counts tell of the light, and what tells of the pump.
struct LightSignal {
    /// The arm whose singles are read. Without one, the coincidences.
    std::optional<Arm> singles_of{};
    /// The usual rate of the other arm's singles. If it is not 0, their drift is divided out.
    double monitor_hz = 0;

    RatePoint read(const Counts& counts, double x) const;
    std::string label() const;
};

/// The signal with and without the grating.
struct GratingContrast {
    double lit_hz = 0;
    double dark_hz = 0;
    bool differs = false;  ///< beyond noise and drift

    bool is_clear() const { return differs && lit_hz > dark_hz; }
};

/// Shows frames and counts, for a calibration.
class Sweeper {
public:
    Sweeper(const Bench& bench, const Progress& progress, double dwell_s)
        : bench_(bench), progress_(progress), dwell_s_(dwell_s) {}

    const Bench& bench() const { return bench_; }
    const std::stop_token& stop() const { return progress_.stop; }
    /// The bench's own, but with a plain blaze whatever the encoding.
    SlmProfile profile(Arm arm) const;

    /// The work that follows is about this many steps, and this share of the whole.
    void begin_part(double share, int steps);
    void finish_step();

    void show(Arm arm, SharedFrame frame) const;
    /// Gratings all over both SLMs. Returns what best measures `arm` while the other stays so.
    LightSignal open_both(Arm arm);
    /// Settling may be yet to measure, so a frame gets longer than any usual panel lags. This cuts
    /// that to the shortest wait, from `bench.settle_s` on, that loses none of the SLM's contrast.
    void shorten_wait(Arm arm, const LightSignal& signal);
    /// One step, once the frames have had their wait.
    Counts count(double dwell_factor = 1);
    /// Four steps.
    GratingContrast compare(Arm arm, const LightSignal& signal, const SharedFrame& lit,
                            const SharedFrame& dark, double dwell_factor = 1);
    /// One step for each place, in a scattered order, so that drift cannot pass for a shape.
    std::vector<RatePoint> sweep(Arm arm, const LightSignal& signal, std::span<const double> places,
                                 const std::function<SharedFrame(double)>& frame_at,
                                 double dwell_factor = 1);

    double dwell_s() const { return dwell_s_; }

private:
    static constexpr double longest_wait_s = 0.5;

    Counts count_for(double dwell_s);
    /// The counts without the grating and with it, straight after each switch.
    std::array<RatePoint, 2> switch_grating(Arm arm, const LightSignal& signal);

    std::array<double, 2> wait_s_{longest_wait_s, longest_wait_s};  ///< by arm
    mutable double due_wait_s_ = 0;  ///< of the frames shown since the last gate
    const Bench& bench_;
    const Progress& progress_;
    double dwell_s_;
    double share_done_ = 0;
    double part_end_ = 0;
    double step_share_ = 0;
};

/// Every calibration ends with this. It drops the proposals of one that failed.
Calibration conclude(Calibration report, const Settings& settings, const Progress& progress);

inline constexpr std::string_view outdated_response_warning =
    "bench.response was measured before this change. Calibrate the response again.";

/// From `first` to `last`, both included.
std::vector<double> evenly_spaced(double first, double last, int count);
/// How much longer to count so that `uncertainty` falls to `goal`: from 1 to 8.
double dwell_factor_for(double uncertainty, double goal);
/// Why switching this SLM's grating changes nothing, and what to try.
std::string explain_no_contrast(Arm arm, const LightSignal& signal,
                                const GratingContrast& contrast);

}  // namespace ghostphase
