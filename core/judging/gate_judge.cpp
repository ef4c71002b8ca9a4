#include "core/judging/gate_judge.hpp"

#include <algorithm>

namespace ghostphase {
namespace {

/// Nearly every gate is within this, and needs no second look.
constexpr double plain_sigmas = 4;

/// Among coarse masks the picture scatters widely enough to hide one.
bool may_hide_burst(const GateForecast& gate) {
    return gate.singles_a.excess() > 0 && !gate.singles_a.is_within(2) &&
           squared(gate.pairs.excess()) > 100 * gate.pairs.mean;
}

/// Checks take turns between the open mask and one that passes less.
Mishap cause_of_failed_check(const GateForecast& before, const GateForecast& now) {
    const auto agree = [&](double earlier, double later) {
        return rates_agree(earlier, before.dwell_s, later, now.dwell_s, 0.15);
    };
    if (!before.pairs.is_given() || agree(before.pairs.mean, now.pairs.mean)) {
        return Mishap::open_mask_differs;
    }
    if (agree(before.pairs.count, now.pairs.count)) {
        return Mishap::frozen_slm;
    }
    return agree(before.pairs.mean, now.pairs.count) && agree(before.pairs.count, now.pairs.mean)
               ? Mishap::lag
               : Mishap::open_mask_differs;
}

}  // namespace

void GateJudge::catch_up(const ScanData& data) {
    while (marks_.size() < data.records.size()) {
        const std::size_t row = marks_.size();
        marks_.emplace_back();
        if (expected_) {
            judge_row(data, row);
        }
        if (!expected_ || restart_row_ || row - first_row_ < longest_survey) {
            survey(data);
        }
        if (row % survey_gates == 0 && expected_ && !expected_->arm_b_follows()) {
            look_for_waking(data);
        }
    }
}

void GateJudge::finish(const ScanData& data) {
    catch_up(data);
    if (!spell_) {
        return;
    }
    if (expected_) {
        weigh_stretch(data, marks_.size() - 1, true);
    } else if (spell_->mishap == Mishap::frozen_slm && spell_->first_row == 0) {
        // With no sound gate to compare, this may as well be a counter that is being tried out.
        std::ranges::fill(marks_, Mark());
        masks_had_no_effect_ = true;
        spell_.reset();
    }
    if (spell_) {
        close_spell();
    }
}

void GateJudge::judge_row(const ScanData& data, std::size_t row) {
    const Record& record = data.records[row];
    if (!is_usable(record.counts)) {
        return;
    }
    GateForecast gate = expected_->foretell(record);
    const bool is_plain =
        !spell_ && record.measurement.mask != 0 && is_planned(record) &&
        gate.singles_a.is_within(plain_sigmas) && gate.singles_b.is_within(plain_sigmas) &&
        gate.pairs.is_within(plain_sigmas) && previous_.pairs.is_within(plain_sigmas) &&
        gate.pairs.count != 0 && !may_hide_burst(gate) &&
        (gate.pairs.count != previous_.pairs.count ||
         gate.singles_a.count != previous_.singles_a.count);
    if (is_plain) {
        repeats_ = 0;
        accept(data, row, gate);
    } else {
        judge_closely(data, row, gate);
    }
    previous_ = gate;
}

void GateJudge::judge_closely(const ScanData& data, std::size_t row, GateForecast& gate) {
    const Record& record = data.records[row];
    const Sighting before{data.records[row - std::min<std::size_t>(row, 1)], previous_};
    Mark mark = repeat_symptom(data, row, gate);
    if (mark.is_sound()) {
        mark = examine(*expected_, before, {record, gate});
    }
    if (record.measurement.purpose == Purpose::check && !mark.is_left_out()) {
        mark = check_symptom(data, row, gate);
    } else if (!mark.is_left_out() && is_planned(record)) {
        const Mark steps = compare_steps(data, row, gate);
        mark = steps.is_sound() ? mark : steps;
    }
    // A frame that has frozen on a dim mask makes the open one look dark, but not that mask.
    const bool has_failed = mark.mishap == Mishap::open_mask_differs ||
                            (mark.mishap == Mishap::no_pairs &&
                             previous_.pairs.count > std::max(10.0, previous_.pairs.mean / 2));
    if (has_failed && !is_planned(before.record) && !is_planned(record)) {
        mark.mishap = cause_of_failed_check(previous_, gate);
    }
    if (spell_ && !mark.is_left_out()) {
        const Mark lasting = lasting_symptom(data, row, gate);
        mark = lasting.is_sound() ? mark : lasting;
    }
    if (!is_planned(record) && mark.grade != Grade::spoiled &&
        compare_with_earlier(data, row, gate, mark)) {
        expected_->believe(record, gate);
        if (spell_ && mark.is_left_out() && spell_->bad_rows <= 0) {
            spell_.reset();
        }
        ++sound_run_;
        if (spell_) {
            note_fair_row(data, row, gate);
        }
        return;
    }
    if (mark.grade == Grade::odd) {
        mark_row(row, mark);
    }
    if (mark.is_left_out()) {
        note_bad_row(data, row, mark);
    } else if (spell_) {
        ++sound_run_;
        note_fair_row(data, row, gate);
    } else {
        accept(data, row, gate);
    }
    if (!mark.is_sound()) {
        sound_run_ = 0;
    }
    if (spell_) {
        extend_stretch(data, row, gate, mark);
        weigh_stretch(data, row, false);
    }
}

Mark GateJudge::repeat_symptom(const ScanData& data, std::size_t row, const GateForecast& gate) {
    const Counts& counts = data.records[row].counts;
    const bool has_singles = gate.singles_a.is_given();
    const bool is_zero = counts.coincidences == 0 && counts.singles_a.value_or(0) == 0;
    if (row == 0 || is_zero || !repeats_exactly(data.records[row - 1].counts, counts) ||
        (has_singles && !expected_->survey().is_noisy) || !expected_->survey().is_whole) {
        repeats_ = 0;
        return {};
    }
    repeat_surprise_ = repeats_++ == 0 ? 0 : repeat_surprise_;
    // Coincidences alone may be a formula's, which repeats wherever the same is expected.
    if (has_singles || share_followed(*expected_, previous_, gate)) {
        repeat_surprise_ += surprise_at_repeat(counts);
    }
    if (repeat_surprise_ < frozen_surprise) {
        return {};
    }
    const Mark frozen{Mishap::frozen_counter, has_singles ? Grade::spoiled : Grade::doubtful};
    for (std::size_t earlier = row - 1;
         earlier + repeats_ > row && marks_[earlier].mishap != frozen.mishap; --earlier) {
        mark_row(earlier, frozen);
    }
    return frozen;
}

/// A check of an ordinary mask is held against that mask's own count, if that is recent.
Mark GateJudge::check_symptom(const ScanData& data, std::size_t row, GateForecast& gate) const {
    const Record& record = data.records[row];
    if (record.measurement.mask == 0) {
        return examine(*expected_, {record, previous_}, {record, gate});
    }
    const std::size_t end = spell_ ? spell_->first_row : row;
    const std::size_t begin =
        std::max(divide_at(data, row).begin, end - std::min(end, 2 * survey_gates));
    for (std::size_t place = end; place-- > begin;) {
        const Record& known = data.records[place];
        if (marks_[place].is_sound() && key_of(known.measurement) == key_of(record.measurement)) {
            const double mean =
                (known.counts.coincidences + 0.5) * gate.dwell_s / known.counts.dwell_s;
            gate.pairs.mean = mean;
            gate.pairs.variance = 2 * mean + squared(0.03 * mean);
            if (rates_agree(known.counts.coincidences, known.counts.dwell_s, gate.pairs.count,
                            gate.dwell_s, 0.25)) {
                return {};
            }
            return {gate.pairs.count < 0.15 * mean ? Mishap::no_pairs : Mishap::open_mask_differs,
                    Grade::doubtful};
        }
    }
    gate.pairs = {};
    return {};
}

/// Blames the step that is further from the usual, or both.
Mark GateJudge::compare_steps(const ScanData& data, std::size_t row, const GateForecast& gate) {
    if (row == first_row_ || marks_[row - 1].is_left_out() || !is_planned(data.records[row - 1]) ||
        !steps_contradict(*expected_, {data.records[row - 1], previous_},
                          {data.records[row], gate})) {
        return {};
    }
    const auto distance = [](const Forecast& pairs) {
        return std::abs(std::sqrt(pairs.count / pairs.mean) - 1);
    };
    const bool is_dark =
        previous_.pairs.count < previous_.pairs.mean / 2 && gate.pairs.count < gate.pairs.mean / 2;
    const Mark mark{is_dark ? Mishap::no_pairs : Mishap::steps_disagree, Grade::doubtful};
    if (distance(previous_.pairs) > distance(gate.pairs) / 3) {
        note_bad_row(data, row - 1, mark);
    }
    return distance(gate.pairs) > distance(previous_.pairs) / 3 ? mark : Mark();
}

/// Settles the earlier doubts about this frame. True if this gate was unlikely too, and is now
/// true.
bool GateJudge::compare_with_earlier(const ScanData& data, std::size_t row,
                                     const GateForecast& gate, Mark mark) {
    for (std::size_t place = rows_indexed_; place < row; ++place) {
        if (marks_[place].can_be_confirmed()) {
            std::vector<std::size_t>& rows = unconfirmed_[key_of(data.records[place].measurement)];
            if (rows.empty() || rows.back() < place) {
                rows.push_back(place);
            }
        }
    }
    rows_indexed_ = row;
    const Record& record = data.records[row];
    const auto found = unconfirmed_.find(key_of(record.measurement));
    // A blocked beam and a frozen frame come back the same as well, so the bench must have just
    // shown that it is sound, and that it answers to the mask.
    const auto differ = [&](const Forecast& before, const Forecast& now) {
        return !rates_agree(before.count, previous_.dwell_s, now.count, gate.dwell_s, 0.15);
    };
    const bool has_moved =
        differ(previous_.singles_b, gate.singles_b) || differ(previous_.pairs, gate.pairs);
    const bool is_proven = (!spell_ && sound_run_ >= 2) ||
                           (sound_run_ >= 1 && has_moved && !mark.is_sound() &&
                            previous_.pairs.is_given() && !(spell_ && spell_->pair_factor) &&
                            (record.measurement.mask == 0 || gate.singles_a.is_given()));
    if (found == unconfirmed_.end() || !is_proven) {
        return false;
    }
    constexpr std::size_t most_compared = 4;
    std::vector<std::size_t>& rows = found->second;
    std::erase_if(rows, [&](std::size_t place) { return !marks_[place].can_be_confirmed(); });
    bool is_confirmed = mark.grade == Grade::odd && rows.size() >= most_compared;
    const auto recent = std::span(rows).last(std::min(rows.size(), most_compared));
    for (const std::size_t place : recent) {
        // Where only this gate is in order, the other one's trouble may have been real but
        // harmless.
        if (comes_back_the_same(*expected_, data.records[place].counts, record.counts) &&
            (!mark.is_sound() || marks_[place].grade == Grade::odd ||
             marks_[place].mishap >= Mishap::steps_disagree)) {
            if (spell_ && place >= spell_->first_row && marks_[place].is_left_out()) {
                --spell_->bad_rows;
            }
            mark_row(place, {});
            is_confirmed = true;
        }
    }
    for (const std::size_t place : rows) {
        if (marks_[place].grade == Grade::odd && (mark.is_sound() || is_confirmed)) {
            mark_row(place, {Mishap::not_repeated, Grade::spoiled});
        }
    }
    return is_confirmed && !mark.is_sound();
}

void GateJudge::accept(const ScanData& data, std::size_t row, const GateForecast& gate) {
    const Record& record = data.records[row];
    ++sound_run_;
    const bool is_ordinary = record.measurement.mask != 0 && is_planned(record);
    if (is_ordinary && expected_->series().gates >= 4) {
        watch_.add(gate.pairs, row);
        const double before = previous_.singles_b.mean * gate.dwell_s;
        if (!expected_->arm_b_follows() ||
            std::abs(gate.singles_b.mean * previous_.dwell_s - before) < 0.1 * before) {
            watch_steps(row, gate);
        } else {
            // One coarse mask may well pass all of a narrow beam, but not one after another.
            const bool has_stood_still = rates_agree(previous_.singles_b.count, previous_.dwell_s,
                                                     gate.singles_b.count, gate.dwell_s, 0) &&
                                         !rates_agree(previous_.singles_b.mean, previous_.dwell_s,
                                                      gate.singles_b.mean, gate.dwell_s, 0.2);
            watch_.stillness.add(has_stood_still ? 2.5 : -1.5, row);
        }
    }
    if (marks_[row].is_sound()) {
        expected_->learn(record, gate, is_ordinary && watch_.is_calm());
    }
    if (is_ordinary && !watch_.is_calm()) {
        raise_alarm(data, row);
    }
}

void GateJudge::mark_row(std::size_t row, Mark mark) {
    marks_[row] = mark;
    ++revision_;
}

Divide GateJudge::divide_at(const ScanData& data, std::size_t row) const {
    return {data.records, marks_, changes_.empty() ? first_row_ : changes_.back().row, row,
            marks_.size()};
}

}  // namespace ghostphase
