#pragma once

#include <deque>
#include <optional>
#include <string>

#include "core/judging/retakes.hpp"

namespace ghostphase {

/// Stands between a scan and its planner. It judges each row, asks for checks and retakes until
/// every planned measurement has a sound count, and shows the planner only those.
/// It belongs to the scan's thread.
class Referee {
public:
    /// Unless it `judges`, it retakes only what was left out by hand.
    Referee(const ScanData& so_far, bool judges);

    /// Takes in the newest row. Returns what scan.log should say of it, if anything.
    std::string take_in(const ScanData& data);
    /// The check or the retake that must come before the plan goes on.
    std::optional<Measurement> next(const ScanData& data);
    /// Valid until `data` changes.
    const ScanData& for_planner(const ScanData& data);

    /// What is seen and what to do about it, while trouble lasts. Otherwise empty.
    const std::string& trouble() const { return trouble_; }
    /// The gates since one last got the scan any further.
    std::size_t idle_gates() const { return idle_gates_; }
    /// The trouble looks like a lasting change, which will soon be followed.
    bool is_settling() const { return judge_.spell() && judge_.spell()->is_settling; }
    std::size_t retakes_waiting() const { return waiting_.size(); }

private:
    std::vector<Mark> marks(const ScanData& data) const;
    std::string describe_trouble() const;
    Measurement next_check(const ScanData& data);
    void choose_checks(const ScanData& data, std::size_t first_bad_row, std::size_t stage);

    bool judges_;
    GateJudge judge_;
    std::deque<std::size_t> waiting_;  ///< rows to retake
    std::optional<std::size_t> listed_revision_;
    std::size_t idle_gates_ = 0;
    std::size_t failed_retakes_ = 0;
    std::size_t first_checked_row_ = 0;
    std::size_t changes_told_ = 0;
    std::string trouble_;
    /// Mask 0, a recent mask that passes less, and then masks that would show a knock.
    std::vector<Measurement> checks_;
    std::size_t checks_taken_ = 0;
    std::size_t known_row_ = 0;  ///< where that recent mask was measured

    /// The planner's rows, once they differ from the scan's own.
    std::optional<ScanData> planned_;
    Gain gain_;  ///< of the newest of them
    std::size_t rows_planned_ = 0;
    std::optional<std::size_t> planned_revision_;
};

/// The bench time that the plan has used: gates that are left out do not count.
double planned_time_s(const ScanData& data, bool judges);

}  // namespace ghostphase
