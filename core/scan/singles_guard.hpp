#pragma once

#include <optional>

#include "core/counting/counts.hpp"
#include "core/settings/settings.hpp"

namespace ghostphase {

/// Rejects gates taken while the laser was out or the room light on (`bench.limits`).
class SinglesGuard {
public:
    /// Throws InputError for limits that no rate can meet.
    explicit SinglesGuard(const Settings& settings);

    /// Throws Fault(singles_out_of_range). False for the first good gate after a bad one, which the
    /// trouble may have reached into: take it again.
    bool accepts(const Counts& counts);
    /// Whether a limit is set on singles that this gate lacks.
    bool is_blind_to(const Counts& counts) const;

private:
    struct Limits {
        char arm = 'a';
        std::optional<double> minimum_hz;
        std::optional<double> maximum_hz;
    };

    static Limits read_limits(const Settings& settings, char arm);
    void check(const Limits& limits, std::optional<double> singles, double dwell_s);

    Limits a_;
    Limits b_;
    bool has_tripped_ = false;
};

}  // namespace ghostphase
