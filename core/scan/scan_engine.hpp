#pragma once

#include "core/scan/gate_taker.hpp"
#include "core/scan/measurement_queue.hpp"
#include "core/scan/scan_control.hpp"
#include "core/scan/scan_progress.hpp"
#include "core/scan/singles_guard.hpp"
#include "core/session/session_writer.hpp"

namespace ghostphase {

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
    bool refill_queue(const std::stop_token& stop);
    void measure_one(const std::stop_token& stop);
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
};

}  // namespace ghostphase
