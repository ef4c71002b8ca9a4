#pragma once

#include "core/scan/gate_taker.hpp"
#include "core/scan/measurement_queue.hpp"
#include "core/scan/scan_control.hpp"
#include "core/scan/scan_progress.hpp"
#include "core/scan/singles_guard.hpp"
#include "core/session/session_writer.hpp"

namespace ghostphase {

class Referee;

/// A run of faults with no good gate in between.
struct Trouble {
    SteadyClock clock;
    std::string message;
    std::optional<FaultKind> needs_reopening;
    int retries = 0;
    bool is_waiting_for_light = false;
};

/// The work of the scan's thread: measure, store, and outlast faults.
class ScanEngine {
public:
    struct Parts {
        MeasurementQueue& queue;
        GateTaker& gates;
        SinglesGuard& guard;
        SessionWriter& writer;
        ScanProgress& progress;
        ScanControl& control;
        /// Without one, every count is believed.
        Referee* referee = nullptr;
        /// If set, the bench is checked first, with gates of up to this length.
        std::optional<double> check_dwell_s{};
    };

    /// Without `give_up_s` it retries for ever.
    ScanEngine(const Parts& parts, std::optional<double> give_up_s)
        : parts_(parts), give_up_s_(give_up_s) {}

    /// Returns when the session is closed and the state is an ended one. Never throws.
    void run();

private:
    struct Ending {
        ScanEvent event;
        std::string reason;
    };

    Ending measure_to_the_end();
    void get_going(const std::stop_token& stop);
    std::optional<Ending> check_first(const std::stop_token& stop);
    std::optional<Measurement> next_gate(const std::stop_token& stop);
    void measure_one(const Measurement& measurement, const std::stop_token& stop);
    std::optional<Ending> wait_out_bad_counts(const std::stop_token& stop);
    void save();
    void note_fault(const Fault& fault);
    bool should_give_up(FaultKind kind) const;
    void close(Ending ending);

    Parts parts_;
    std::optional<double> give_up_s_;
    std::optional<Trouble> trouble_;
    bool has_measured_ = false;
    SteadyClock since_last_record_;
    double gap_s_ = 0;
    /// Since the bench last got the scan any further: by the wall clock, and where in bench time.
    SteadyClock since_progress_;
    double progress_time_s_ = 0;
    bool is_paused_by_counts_ = false;
    int remarks_ = 0;
};

}  // namespace ghostphase
