#pragma once

#include <map>
#include <optional>
#include <vector>

#include "core/judging/change.hpp"
#include "core/judging/pair_watch.hpp"
#include "core/judging/symptoms.hpp"

namespace ghostphase {

/// From `row` on, the bench is another.
struct BenchChange {
    std::size_t row = 0;  ///< a place among the records
    Gain factor;          ///< against the rows before
    bool is_explained = true;
};

/// Bad gates with no proof of a sound bench in between.
struct Spell {
    /// The latest gates, for as long as they could all be of one changed bench.
    struct Stretch {
        std::size_t first_row = 0;
        FactorRange range_a{};
        FactorRange range_b{};
        Forecast singles_a{};  ///< sums
        Forecast singles_b{};
        Forecast pairs{};
        int steps_followed = 0;  ///< less those that were not
        bool follows_pause = false;
    };

    std::size_t first_row = 0;
    std::map<Mishap, int> sightings{};
    Mishap mishap = Mishap::none;  ///< the one seen most
    /// Where the coincidences began to stray, if that was earlier.
    std::size_t first_suspect_row = 0;
    std::size_t last_bad_row = 0;
    int bad_rows = 0;
    int steps_followed = 0;  ///< since the last bad row
    /// What the coincidences were seen to fall or rise to, if they alone gave the trouble away.
    std::optional<double> pair_factor{};
    Stretch stretch{};
    /// The bench looks steady at new rates, which will be followed if they last.
    bool is_settling = false;
};

/// Judges the rows of a scan one after another, in constant time for each. A later row can change
/// the marks of earlier ones. The marks depend on the rows alone, so a live scan, its resume and a
/// reconstruction all come to the same ones.
class GateJudge {
public:
    /// Takes in the records that were added since the last call.
    void catch_up(const ScanData& data);
    /// No more rows will come, so what is still open is decided as it stands.
    void finish(const ScanData& data);

    const std::vector<Mark>& marks() const { return marks_; }
    const std::vector<BenchChange>& changes() const { return changes_; }
    /// Trouble that has not cleared yet.
    const std::optional<Spell>& spell() const { return spell_; }
    /// Grows whenever a row is marked.
    std::size_t revision() const { return revision_; }
    /// How many of the latest rows have shown nothing wrong.
    std::size_t sound_run() const { return sound_run_; }
    /// The rows since the last change, divided at `row`.
    Divide divide_at(const ScanData& data, std::size_t row) const;
    /// Set if the counts have never been seen to follow the masks, and were kept all the same.
    bool masks_had_no_effect() const { return masks_had_no_effect_; }
    bool arms_are_swapped() const { return expected_ && expected_->survey().arms_are_swapped; }

private:
    // gate_judge.cpp: single gates.
    void judge_row(const ScanData& data, std::size_t row);
    void judge_closely(const ScanData& data, std::size_t row, GateForecast& gate);
    Mark repeat_symptom(const ScanData& data, std::size_t row, const GateForecast& gate);
    Mark check_symptom(const ScanData& data, std::size_t row, GateForecast& gate) const;
    Mark compare_steps(const ScanData& data, std::size_t row, const GateForecast& gate);
    bool compare_with_earlier(const ScanData& data, std::size_t row, const GateForecast& gate,
                              Mark mark);
    void accept(const ScanData& data, std::size_t row, const GateForecast& gate);
    void mark_row(std::size_t row, Mark mark);

    // opening.cpp: the first gates, from which the expectation is made.
    void survey(const ScanData& data);
    void look_for_waking(const ScanData& data);
    void begin_anew(const ScanData& data, const Survey& survey, std::size_t first_row);

    // alarms.cpp: what only many gates together show.
    void watch_steps(std::size_t row, const GateForecast& gate);
    void raise_alarm(const ScanData& data, std::size_t row);

    // spell.cpp: runs of bad gates.
    void open_spell(std::size_t first_row);
    Mark lasting_symptom(const ScanData& data, std::size_t row, const GateForecast& gate) const;
    void note_bad_row(const ScanData& data, std::size_t row, Mark mark);
    void note_fair_row(const ScanData& data, std::size_t row, const GateForecast& gate);
    void reach_back(const ScanData& data, std::size_t row);
    void close_spell();
    void extend_stretch(const ScanData& data, std::size_t row, const GateForecast& gate, Mark mark);
    void weigh_stretch(const ScanData& data, std::size_t row, bool is_last);
    void adopt_stretch(const ScanData& data, std::size_t row, bool is_explained);

    std::vector<Mark> marks_;
    std::vector<BenchChange> changes_;
    std::optional<Expectation> expected_;
    std::optional<Spell> spell_;
    PairWatch watch_;
    GateForecast previous_;
    /// Where the rows that `expected_` stands on begin.
    std::size_t first_row_ = 0;
    /// Set to judge again from there, as the rows before have turned out to be the bad ones.
    std::optional<std::size_t> restart_row_;
    std::size_t revision_ = 0;
    std::size_t sound_run_ = 0;
    /// Rows that could still come back the same, by their frame.
    std::map<GateKey, std::vector<std::size_t>> unconfirmed_;
    std::size_t rows_indexed_ = 0;
    double repeat_surprise_ = 0;
    std::size_t repeats_ = 0;
    bool masks_had_no_effect_ = false;
};

}  // namespace ghostphase
