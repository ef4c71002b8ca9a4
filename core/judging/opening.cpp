#include <algorithm>
#include <utility>

#include "core/judging/gate_judge.hpp"

namespace ghostphase {

void GateJudge::survey(const ScanData& data) {
    const std::size_t end = marks_.size();
    const auto rows_from = [&](std::size_t first) {
        return std::span(data.records).subspan(first, end - first);
    };
    std::size_t first = end - std::min(end, survey_gates);
    if (restart_row_) {
        first = *std::exchange(restart_row_, std::nullopt);
    } else if (expected_) {
        const Survey& known = expected_->survey();
        if (known.depth || known.open_singles_b_hz == 0 || spell_ || !changes_.empty() ||
            (end - first_row_) % (survey_gates / 4) != 0) {
            return;
        }
        first = first_row_;
    }
    if (end - first < survey_gates ||
        !std::ranges::all_of(rows_from(first), is_usable, &Record::counts)) {
        return;
    }
    const Survey found =
        survey_bench(rows_from(first), spell_ && !expected_ ? spell_->mishap : Mishap::none);
    if (found.flaw == Mishap::none) {
        if (!expected_ || first != first_row_ || found.depth) {
            begin_anew(data, found, first);
        }
        return;
    }
    const bool goes_on = spell_ && !expected_;
    expected_.reset();
    if (!goes_on) {
        spell_ = Spell{.first_row = first};
    }
    spell_->mishap = found.flaw;
    for (std::size_t row = goes_on ? end - 1 : first; row < end; ++row) {
        mark_row(row, {found.flaw, Grade::spoiled});
    }
}

/// Singles of arm B that never moved pass for a counter's peculiarity, until they begin to.
void GateJudge::look_for_waking(const ScanData& data) {
    const Survey old = expected_->survey();
    const std::size_t first = marks_.size() - survey_gates;
    const auto recent = std::span(data.records).subspan(first, survey_gates);
    if (first < first_row_ + survey_gates / 2 || !recent.back().counts.singles_b ||
        (!old.depth && old.open_singles_b_hz > 0) ||
        !std::ranges::all_of(recent, is_usable, &Record::counts)) {
        return;
    }
    const Survey found = survey_bench(recent, Mishap::no_light);
    if (found.flaw != Mishap::none || found.depth.value_or(0) < 0.7) {
        return;
    }
    const bool was_lit = old.open_singles_b_hz > found.open_singles_b_hz / 4;
    const Mishap mishap = old.open_singles_b_hz > 1.5 * found.open_singles_b_hz
                              ? Mishap::stray_light
                          : was_lit ? (old.is_noisy ? Mishap::frozen_slm : Mishap::frozen_counter)
                          : old.singles_a_hz > found.singles_a_hz / 4 ? Mishap::arm_b_dark
                                                                      : Mishap::no_light;
    for (std::size_t row = first_row_; row < marks_.size(); ++row) {
        mark_row(row, {mishap, Grade::spoiled});
    }
    expected_.reset();
    spell_ = Spell{.first_row = first_row_, .mishap = mishap};
}

void GateJudge::begin_anew(const ScanData& data, const Survey& survey, std::size_t first_row) {
    // After trouble that filled a survey, this one may still begin with the last of it.
    const std::optional<Spell> flawed = expected_ ? std::nullopt : spell_;
    expected_.emplace(survey, data);
    first_row_ = first_row;
    spell_.reset();
    changes_.clear();
    unconfirmed_.clear();
    rows_indexed_ = first_row;
    watch_ = {};
    previous_ = {};
    sound_run_ = repeats_ = 0;
    for (std::size_t row = first_row; row < marks_.size(); ++row) {
        mark_row(row, {});
    }
    if (flawed) {
        open_spell(first_row);
        spell_->mishap = flawed->mishap;
        spell_->sightings[flawed->mishap] = survey_gates;
        spell_->bad_rows = 2;
        mark_row(first_row++, {flawed->mishap, Grade::spoiled});
    }
    for (std::size_t row = first_row; row < marks_.size(); ++row) {
        judge_row(data, row);
    }
    restart_row_.reset();
}

}  // namespace ghostphase
