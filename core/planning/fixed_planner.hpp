#pragma once

#include <vector>

#include "core/measurement/recipe.hpp"
#include "core/planning/planner.hpp"
#include "core/planning/time_account.hpp"

namespace ghostphase {

/// The natural indices of the masks that the recipe allows, in its order.
std::vector<int> masks_in_order(const Recipe& recipe);

/// Takes the steps of a fixed protocol for one mask after another, pass after pass.
///
/// A budget sets the dwell. If it is too short for every mask, the last ones are left out; time
/// that is added later goes to those first, and then to a further pass.
class FixedPlanner : public Planner {
public:
    /// Throws InputError if the budget does not cover two masks.
    explicit FixedPlanner(Recipe recipe);

    Batch next(const ScanData& data, const std::stop_token& stop) override;
    Remainder remainder(const ScanData& data) override;

    /// In place of the recipe's. It has no effect once the first mask has been measured.
    void set_reference(RealImage phase_rad) { recipe_.reference_phase_rad = std::move(phase_rad); }

private:
    /// Gates of equal dwell, from the present position up to `end`. A position counts the gates
    /// of Purpose::scan.
    struct Stretch {
        std::size_t end = 0;
        double dwell_s = 0;
    };

    void catch_up(const ScanData& data);
    Stretch stretch() const;
    Stretch stretch_within(double left_s) const;
    std::size_t last_end_within(double left_s, double dwell_s, std::size_t end) const;
    std::size_t gates_until(std::size_t end) const;
    bool monitor_precedes(std::size_t position) const;
    std::size_t pass_gates() const { return masks_.size() * steps_.size(); }

    Recipe recipe_;
    std::vector<int> masks_;
    std::vector<Step> steps_;
    TimeAccount time_;
    std::size_t records_seen_ = 0;
    std::size_t position_ = 0;
    int reference_ = 0;
    double last_dwell_s_ = 0;
    bool just_monitored_ = false;
};

}  // namespace ghostphase
