#pragma once

#include <deque>

#include "core/measurement/recipe.hpp"
#include "core/planning/reference_search.hpp"
#include "core/planning/time_account.hpp"

namespace ghostphase {

/// Spends a budget where the counts so far say that it tells most.
///
/// After a short search for a bright reference, the scan is a few rounds, each longer than the
/// last. A round begins with a picture of all earlier counts, which sets its reference pattern, its
/// masks and their dwell. Its first gate is a trial of mask 0, by which a resumed scan finds it.
class EfficientPlanner : public Planner {
public:
    /// Throws InputError for random masks, and for a budget too short to form a picture.
    explicit EfficientPlanner(Recipe recipe);

    Batch next(const ScanData& data, const std::stop_token& stop) override;
    Remainder remainder(const ScanData& data) override;

private:
    ReferenceSearch search_in(const ScanData& data) const;
    /// Plans the round that follows `past`. Its reference is added to `batch` if `data` lacks it.
    std::vector<Measurement> plan_after(const ScanData& past, const ScanData& data, Batch& batch,
                                        const std::stop_token& stop) const;
    void rejoin_round(const ScanData& data, const std::stop_token& stop);
    double round_end_s(double spent_s) const;
    void fill(Batch& batch);

    Recipe recipe_;
    double budget_s_;
    std::vector<int> allowed_masks_;
    TimeAccount time_;
    /// What is left of this round. It holds only while each batch is measured as it was given.
    std::deque<Measurement> pending_;
    bool has_planned_ = false;
};

}  // namespace ghostphase
