#include <algorithm>

#include "core/judging/gate_judge.hpp"

namespace ghostphase {
namespace {

/// Under these, a gate can look right and still belong to another mask.
bool is_about_frames(Mishap mishap) {
    return mishap == Mishap::frozen_slm || mishap == Mishap::lag;
}

bool is_added_light(Mishap mishap) {
    return mishap == Mishap::burst || mishap == Mishap::burst_a || mishap == Mishap::burst_b;
}

/// Singles are counted more closely than coincidences, so a share of a gate that they cannot show
/// does no harm.
bool looks_partly_lit(const GateForecast& gate) {
    return !gate.singles_a.is_within(3) || !gate.singles_b.is_within(3);
}

double factor_in(const Forecast& sums) {
    return sums.is_given() ? sums.count / sums.mean : 1;
}

/// How many gates must hold steady at these factors before they are taken for the bench's new
/// state. Nothing if no scan should go on so.
std::optional<std::size_t> patience_for(const Spell::Stretch& stretch) {
    const double arm_a = factor_in(stretch.singles_a);
    const double arm_b = factor_in(stretch.singles_b);
    const double pairs = factor_in(stretch.pairs);
    const double added_light = std::max(arm_a, arm_b) / std::max(pairs, 1.0);
    if (std::min({arm_a, arm_b, pairs}) < 0.25 || pairs > 8 || added_light > 1.5) {
        return std::nullopt;
    }
    const bool is_slight = std::max(std::abs(arm_a - 1), std::abs(arm_b - 1)) < 0.05;
    const bool is_the_pump =
        std::abs(arm_b / arm_a - 1) < 0.05 && std::abs(pairs / arm_a - 1) < 0.15;
    if (stretch.follows_pause || (is_the_pump && std::abs(arm_a - 1) < 0.2)) {
        return 12;
    }
    return is_slight ? 24 : added_light > 1.1 ? 192 : 48;
}

}  // namespace

void GateJudge::open_spell(std::size_t first_row) {
    std::size_t suspect = first_row - std::min<std::size_t>(first_row, 2);
    for (const Cusum& sum : {watch_.fall, watch_.rise, watch_.stillness}) {
        suspect = sum.evidence > 1 ? std::min(suspect, sum.first_row) : suspect;
    }
    spell_ = Spell{.first_row = first_row,
                   .first_suspect_row = suspect,
                   .last_bad_row = first_row,
                   .stretch = {first_row}};
    watch_ = {};
}

/// During a spell, a gate is held against the trouble that has been seen, and not only against
/// noise.
Mark GateJudge::lasting_symptom(const ScanData& data, std::size_t row,
                                const GateForecast& gate) const {
    const Measurement& asked = data.records[row].measurement;
    if (spell_->bad_rows > 1 && is_about_frames(spell_->mishap) && row > spell_->last_bad_row + 1) {
        if (const auto followed = share_followed(*expected_, previous_, gate);
            followed && *followed < 0.3) {
            return {*followed < -0.5 ? Mishap::lag : Mishap::frozen_slm, Grade::spoiled};
        }
    }
    const bool has_no_pairs = spell_->mishap == Mishap::no_pairs && spell_->bad_rows > 1;
    const double factor = spell_->pair_factor.value_or(has_no_pairs ? 0 : 1);
    // Mask 0 may have been measured too long ago to tell a small change.
    if (factor == 1 || !gate.pairs.is_given() || (asked.mask == 0 && std::abs(factor - 1) < 0.3)) {
        return {};
    }
    const bool is_nearer_to_trouble = gate.pairs.excess() / ((factor - 1) * gate.pairs.mean) > 0.5;
    return is_nearer_to_trouble ? Mark{spell_->mishap, Grade::doubtful} : Mark();
}

void GateJudge::note_bad_row(const ScanData& data, std::size_t row, Mark mark) {
    if (!spell_) {
        open_spell(row);
        const bool is_about_light = mark.mishap < Mishap::overflow;
        const bool has_singles = previous_.singles_a.is_given() || previous_.singles_b.is_given();
        if (row > first_row_ && row + 1 == marks_.size() && is_about_light && has_singles &&
            !marks_[row - 1].is_left_out() && looks_partly_lit(previous_)) {
            mark_row(row - 1, {Mishap::partly_lit, Grade::doubtful});
            rows_indexed_ = std::min(rows_indexed_, row - 1);
        }
    }
    Spell& spell = *spell_;
    if (mark.mishap == Mishap::open_mask_differs) {
        // A check that fails tells nothing of the cause.
        spell.mishap = mark.mishap = spell.mishap == Mishap::none ? mark.mishap : spell.mishap;
    } else if (++spell.sightings[mark.mishap] > spell.sightings[spell.mishap] &&
               spell.mishap != Mishap::bench_changed) {
        spell.mishap = mark.mishap;
    }
    if (is_added_light(spell.mishap) && spell.bad_rows >= 3) {
        spell.sightings[Mishap::stray_light] = spell.sightings[spell.mishap];
        spell.mishap = Mishap::stray_light;
    }
    spell.sightings[Mishap::stray_light] +=
        is_added_light(mark.mishap) && spell.mishap == Mishap::stray_light ? 1 : 0;
    for (std::size_t between = spell.last_bad_row + 1; between < row; ++between) {
        mark_row(between,
                 {spell.mishap, is_about_frames(spell.mishap) ? Grade::spoiled : Grade::doubtful});
    }
    mark_row(row, mark);
    spell.last_bad_row = row;
    spell.steps_followed = 0;
    if (++spell.bad_rows == 3) {
        reach_back(data, row);
    }
}

/// The trouble may have begun before it showed.
void GateJudge::reach_back(const ScanData& data, std::size_t row) {
    Spell& spell = *spell_;
    const std::size_t begin = divide_at(data, row).begin;
    if (spell.first_row <= begin) {
        return;
    }
    if (!spell.pair_factor &&
        (!previous_.singles_a.is_given() || spell.mishap == Mishap::no_pairs)) {
        while (spell.first_row > std::max(begin, spell.first_suspect_row)) {
            if (!marks_[--spell.first_row].is_left_out()) {
                mark_row(spell.first_row, {Mishap::partly_lit, Grade::spoiled});
            }
        }
    }
    if (!is_about_frames(spell.mishap)) {
        return;
    }
    // Back to the last gate that shows its own frame to have come.
    const Counts& first_bad = data.records[spell.first_row].counts;
    const auto is_alike = [&](const Counts& counts) {
        const auto agree = [&](double one, double other, double slack) {
            return rates_agree(one, counts.dwell_s, other, first_bad.dwell_s, slack);
        };
        return counts.singles_b && spell.mishap == Mishap::lag
                   ? agree(*counts.singles_b, first_bad.singles_b.value_or(0), 0.1)
                   : agree(counts.singles_b.value_or(0), first_bad.singles_b.value_or(0), 0.1) &&
                         agree(counts.coincidences, first_bad.coincidences, 0.1);
    };
    constexpr std::size_t most_rows = 512;
    const std::size_t limit =
        std::max(begin, spell.first_row - std::min(spell.first_row, most_rows));
    while (spell.first_row > limit &&
           data.records[spell.first_row - 1].measurement.purpose != Purpose::check &&
           is_alike(data.records[spell.first_row - 1].counts)) {
        mark_row(--spell.first_row, {spell.mishap, Grade::spoiled});
    }
}

void GateJudge::note_fair_row(const ScanData& data, std::size_t row, const GateForecast& gate) {
    Spell& spell = *spell_;
    const std::size_t fair_rows = row - spell.last_bad_row;
    const bool has_singles = gate.singles_a.is_given() || gate.singles_b.is_given();
    const bool is_about_pairs =
        spell.pair_factor || (spell.mishap == Mishap::no_pairs && spell.bad_rows > 1);
    if (fair_rows == 1 && marks_[row - 1].mishap != Mishap::partly_lit && spell.bad_rows > 0 &&
        (is_about_pairs
             ? spell.mishap == Mishap::no_pairs
             : spell.mishap < Mishap::overflow && has_singles && looks_partly_lit(gate) &&
                   !(expected_->series().gates < 8 && gate.singles_a.is_within(3)))) {
        mark_row(row, {Mishap::partly_lit, is_about_pairs ? Grade::spoiled : Grade::doubtful});
        spell.last_bad_row = row;
        sound_run_ = 0;
        return;
    }
    if (fair_rows > 1 && share_followed(*expected_, previous_, gate).value_or(0) > 0.5) {
        ++spell.steps_followed;
    }
    const bool is_check = data.records[row].measurement.purpose == Purpose::check;
    const int steps_wanted = !is_about_frames(spell.mishap)           ? 0
                             : is_check || expected_->arm_b_follows() ? 1
                                                                      : 3;
    // Some protocols have no two steps that pass different shares.
    constexpr std::size_t most_fair_rows = 16;
    // Without singles, added background shows only in a dim mask whose count is known.
    const bool is_telling = has_singles || !is_check ||
                            (data.records[row].measurement.mask != 0 && gate.pairs.is_given());
    if (fair_rows >= (is_about_pairs ? 4 : 2) &&
        ((spell.steps_followed >= steps_wanted && is_telling) || fair_rows >= most_fair_rows)) {
        if (is_about_frames(spell.mishap) && spell.bad_rows > 1) {
            // Only the gate that showed a step followed is known to have had its own frame.
            for (std::size_t place = spell.last_bad_row + 1;
                 steps_wanted == 1 && spell.steps_followed > 0 && place + 1 < row; ++place) {
                mark_row(place, {spell.mishap, Grade::spoiled});
            }
        }
        close_spell();
    }
}

/// Gives the rows of a spell one name, where one gate alone could not tell two causes apart.
void GateJudge::close_spell() {
    const Spell& spell = *spell_;
    for (std::size_t row = spell.first_row; row < marks_.size(); ++row) {
        Mishap& mishap = marks_[row].mishap;
        if ((is_about_frames(mishap) && spell.bad_rows > 2) ||
            (is_added_light(mishap) && spell.mishap == Mishap::stray_light) ||
            (marks_[row].is_left_out() && spell.mishap == Mishap::bench_changed)) {
            mishap = spell.mishap;
        }
    }
    spell_.reset();
    ++revision_;
}

void GateJudge::extend_stretch(const ScanData& data, std::size_t row, const GateForecast& gate,
                               Mark mark) {
    Spell::Stretch& stretch = spell_->stretch;
    const Record& record = data.records[row];
    if (mark.grade == Grade::spoiled ||
        (mark.mishap >= Mishap::overflow && mark.mishap <= Mishap::frozen_counter)) {
        stretch = {.first_row = row + 1};
        return;
    }
    FactorRange range_a = expected_->range_of_arm_a(gate);
    range_a = {range_a.least * 0.99, range_a.most * 1.01};  // the pump goes on drifting
    const FactorRange range_b = expected_->range_of_arm_b(record, gate);
    stretch.range_a.narrow(range_a);
    stretch.range_b.narrow(range_b);
    if (stretch.range_a.is_empty() || stretch.range_b.is_empty()) {
        stretch = {.first_row = row, .range_a = range_a, .range_b = range_b};
    }
    const auto add = [](Forecast& sums, const Forecast& one, double background = 0) {
        sums.count += one.count - background;
        sums.mean += one.mean - std::min(background, one.mean / 2);
    };
    add(stretch.singles_a, gate.singles_a);
    if (expected_->swing_of_arm_b(record, gate) < 0.3 * gate.singles_b.mean) {
        add(stretch.singles_b, gate.singles_b);
    }
    if (gate.pairs.is_given()) {
        add(stretch.pairs, gate.pairs,
            std::min(record.counts.accidentals.value_or(0), gate.pairs.count));
    }
    if (const auto followed = share_followed(*expected_, previous_, gate);
        followed && row > stretch.first_row) {
        stretch.steps_followed += *followed > 0.15 ? 1 : -2;
    }
    stretch.follows_pause = stretch.follows_pause || record.gap_s > 0;
}

void GateJudge::weigh_stretch(const ScanData& data, std::size_t row, bool is_last) {
    Spell& spell = *spell_;
    const Spell::Stretch& stretch = spell.stretch;
    const std::size_t rows = row + 1 - stretch.first_row;
    const std::optional<std::size_t> patience =
        stretch.steps_followed < 0 ? std::nullopt : patience_for(stretch);
    spell.is_settling = patience && rows >= 3 && rows <= *patience;

    // A scan that began in the dark, or with the light on, has learnt the trouble for the rule.
    const double arm_a = factor_in(stretch.singles_a);
    const double pairs = factor_in(stretch.pairs);
    const bool was_dark = pairs > 8 && (!stretch.singles_a.is_given() ||
                                        std::max(arm_a, factor_in(stretch.singles_b)) > 4);
    const bool was_lit = arm_a < 0.67 && pairs > std::max(1.5 * arm_a, 0.15) && changes_.empty();
    if ((was_dark || was_lit) && rows < 2 * survey_gates) {
        spell.is_settling = true;
    }
    if ((was_dark || was_lit) && rows > survey_gates && rows % survey_gates == 1 && !is_last) {
        const Survey found =
            survey_bench(std::span(data.records).subspan(row + 1 - survey_gates, survey_gates),
                         Mishap::no_light);
        const double old_depth = expected_->survey().depth.value_or(0.4);
        if (found.flaw == Mishap::none &&
            (pairs > 8 || found.depth.value_or(0) > old_depth + 0.1)) {
            const Mark mark{was_dark ? Mishap::no_light : Mishap::stray_light, Grade::spoiled};
            for (std::size_t place = first_row_; place <= stretch.first_row; ++place) {
                mark_row(place, mark);
            }
            restart_row_ = stretch.first_row + 1;  // the first may be partly lit
            return;
        }
    }
    constexpr std::size_t rows_between_tries = 12;
    const bool is_due =
        patience && (is_last ? rows >= std::min(*patience, survey_gates) / 2 && *patience <= 48
                             : rows >= *patience && rows % rows_between_tries == 0);
    if (!is_due) {
        return;
    }
    Divide divide = divide_at(data, stretch.first_row);
    divide.end = row + 1;
    const bool is_explained = one_factor_explains(divide);
    if (is_explained || stretch.follows_pause) {
        adopt_stretch(data, row, is_explained);
    } else {
        spell.mishap = Mishap::bench_changed;
    }
}

void GateJudge::adopt_stretch(const ScanData& data, std::size_t row, bool is_explained) {
    const Spell::Stretch stretch = spell_->stretch;
    Divide divide = divide_at(data, stretch.first_row);
    divide.end = row + 1;
    const double pairs =
        std::clamp(pair_factor(divide).value_or(factor_in(stretch.pairs)), 0.1, 10.0);
    const Gain factor{pairs, factor_in(stretch.singles_a)};
    for (std::size_t place = stretch.first_row; place <= row; ++place) {
        mark_row(place, {});
    }
    // The coincidences alone cannot tell in which of two gates it happened.
    if (spell_->pair_factor && stretch.first_row == spell_->first_row &&
        std::abs(pairs - 1) > 0.12) {
        for (std::size_t place = stretch.first_row - 1; place <= stretch.first_row; ++place) {
            mark_row(place, {Mishap::coupling_changed, Grade::spoiled});
        }
    } else if (std::abs(pairs - 1) > 0.12) {
        mark_row(stretch.first_row, {Mishap::coupling_changed, Grade::spoiled});
    }
    changes_.push_back({stretch.first_row, factor, is_explained});
    expected_->scale(factor.singles_a,
                     stretch.singles_b.is_given() ? factor_in(stretch.singles_b) : factor.singles_a,
                     pairs);
    spell_->mishap =
        spell_->mishap == Mishap::bench_changed ? Mishap::coupling_changed : spell_->mishap;
    close_spell();
    sound_run_ = row + 1 - stretch.first_row;
}

}  // namespace ghostphase
