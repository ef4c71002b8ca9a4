#include "core/scan/referee.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace ghostphase {
namespace {

/// Passes all the light of mask 0, and half that of any other.
constexpr Step on_off_step{0.5, 0.5, 0};

/// Long enough to see a change of a quarter, and no longer than the gate that it stands for.
double check_dwell_s(const Record& known) {
    constexpr double enough_counts = 400;
    const double enough_s = known.counts.dwell_s * enough_counts / (known.counts.coincidences + 1);
    return std::min(known.measurement.dwell_s, std::ceil(enough_s));
}

Measurement as_check(Measurement gate, double dwell_s) {
    gate.purpose = Purpose::check;
    gate.dwell_s = dwell_s;
    return gate;
}

}  // namespace

Referee::Referee(const ScanData& so_far, bool judges)
    : judges_(judges),
      first_checked_row_(so_far.records.size() + (so_far.records.empty() ? 0 : 2)) {
    if (judges_) {
        judge_.catch_up(so_far);
    }
    changes_told_ = judge_.changes().size();
    const std::vector<std::size_t> rows = rows_to_retake(so_far.records, marks(so_far), true);
    waiting_.assign(rows.begin(), rows.end());
    listed_revision_ = judge_.revision();
}

std::vector<Mark> Referee::marks(const ScanData& data) const {
    return with_hand_choices(judges_ ? judge_.marks() : std::vector<Mark>(data.records.size()),
                             data);
}

std::string Referee::take_in(const ScanData& data) {
    const std::size_t row = data.records.size() - 1;
    const Purpose purpose = data.records[row].measurement.purpose;
    if (judges_) {
        judge_.catch_up(data);
    }
    const Mark mark = judges_ ? judge_.marks()[row] : Mark();
    const bool has_helped =
        is_planned(data.records[row]) || (purpose == Purpose::retake && mark.is_sound());
    idle_gates_ = has_helped ? 0 : idle_gates_ + 1;
    if (purpose == Purpose::retake && !waiting_.empty()) {
        failed_retakes_ = has_helped ? 0 : failed_retakes_ + 1;
        waiting_.pop_front();
    }
    if (mark.is_sound() && !judge_.spell() && trouble_.empty() &&
        changes_told_ == judge_.changes().size()) {
        return {};
    }
    const std::string earlier = std::exchange(trouble_, describe_trouble());
    if (const std::size_t changes = judge_.changes().size();
        std::exchange(changes_told_, changes) < changes) {
        const BenchChange& change = judge_.changes().back();
        return fmt::format(
            "The bench has changed from row {} on: the pairs are {:.2f} times what they "
            "were. The scan goes on, and allows for that.",
            change.row, change.factor.pairs);
    }
    if (trouble_ != earlier) {
        return trouble_.empty()
                   ? "The trouble has cleared. The gates that it spoiled are taken again."
                   : "Paused. " + trouble_;
    }
    if (!mark.is_sound() && is_planned(data.records[row])) {
        return fmt::format("Row {} is in doubt ({}), and is taken again.", row,
                           words_for(mark.mishap).name);
    }
    return {};
}

std::string Referee::describe_trouble() const {
    const std::optional<Spell>& spell = judge_.spell();
    constexpr std::size_t passing_gates = 4;
    // A retake that keeps failing is one trouble, though the checks in between are in order.
    if (!spell) {
        return failed_retakes_ > 1 ? trouble_ : "";
    }
    if (idle_gates_ < passing_gates) {
        return trouble_;
    }
    const MishapWords words = words_for(spell->mishap);
    return fmt::format("From row {} on: {}; {}. {}", spell->first_row, words.name, words.sign,
                       words.remedy);
}

std::optional<Measurement> Referee::next(const ScanData& data) {
    if (judge_.spell()) {
        return next_check(data);
    }
    if (listed_revision_ != judge_.revision()) {
        listed_revision_ = judge_.revision();
        const std::vector<std::size_t> rows = rows_to_retake(data.records, marks(data), true);
        waiting_.assign(rows.begin(), rows.end());
    }
    if (waiting_.empty()) {
        checks_.clear();
        return std::nullopt;
    }
    // Only a bench that has just shown itself sound can confirm an odd count.
    const bool is_surveyed = data.records.size() >= survey_gates;
    if (judges_ &&
        (data.records.size() < first_checked_row_ || (is_surveyed && judge_.sound_run() < 2))) {
        return next_check(data);
    }
    checks_.clear();
    Measurement again = data.records[waiting_.front()].measurement;
    again.purpose = Purpose::retake;
    return again;
}

Measurement Referee::next_check(const ScanData& data) {
    // The known mask may itself have been spoiled, so a long wait tries earlier ones too.
    constexpr std::size_t checks_per_choice = 32;
    const std::size_t first_bad_row =
        judge_.spell() ? judge_.spell()->first_row : data.records.size();
    checks_taken_ = checks_.empty() ? 0 : checks_taken_;
    if (checks_taken_ % checks_per_choice == 0 ||
        (checks_taken_ % 2 == 0 && first_bad_row < known_row_ + 1)) {
        choose_checks(data, first_bad_row, checks_taken_ / checks_per_choice % 3);
    }
    const std::size_t turn = checks_taken_++;
    const std::optional<Spell>& spell = judge_.spell();
    const bool may_be_a_knock =
        spell && (spell->is_settling || spell->mishap == Mishap::bench_changed);
    if (!may_be_a_knock || turn < 4 || turn % 4 < 2 || checks_.size() == 2) {
        return checks_[turn % 2];
    }
    return checks_[2 + (turn / 4 * 2 + turn % 2) % (checks_.size() - 2)];
}

void Referee::choose_checks(const ScanData& data, std::size_t first_bad_row, std::size_t stage) {
    constexpr std::size_t rows_per_stage = survey_gates / 2;
    const Divide divide = judge_.divide_at(data, first_bad_row);
    const std::size_t back = stage * rows_per_stage;
    const std::size_t end =
        first_bad_row > divide.begin + back + 2 ? first_bad_row - back : first_bad_row;
    const Record* known = nullptr;
    known_row_ = 0;
    for (std::size_t row = end; row > divide.begin && row + rows_per_stage > end; --row) {
        const Record& record = data.records[row - 1];
        if (record.measurement.mask != 0 && judge_.marks()[row - 1].is_sound() &&
            (known == nullptr ||
             open_share(record.measurement) < open_share(known->measurement) - 0.1)) {
            known = &record;
            known_row_ = row - 1;
        }
    }
    const Record& last = data.records.back();
    const double dwell_s = check_dwell_s(known != nullptr ? *known : last);
    const Measurement half_open = known != nullptr
                                      ? known->measurement
                                      : Measurement{1, 0, on_off_step, last.measurement.reference};
    checks_ = {as_check({0, 0, on_off_step, half_open.reference}, dwell_s),
               as_check(half_open, dwell_s)};
    if (judge_.spell()) {
        for (const std::size_t row : telling_rows(divide)) {
            checks_.push_back(as_check(data.records[row].measurement, dwell_s));
        }
    }
}

const ScanData& Referee::for_planner(const ScanData& data) {
    const auto new_rows =
        std::span(data.records).subspan(std::exchange(rows_planned_, data.records.size()));
    const bool only_grew = planned_revision_.value_or(data.by_hand.empty() ? 0 : ~std::size_t{0}) ==
                               judge_.revision() &&
                           std::ranges::all_of(new_rows, is_planned);
    planned_revision_ = judge_.revision();
    if (only_grew && !planned_) {
        // NOLINTNEXTLINE(bugprone-return-const-ref-from-parameter): a clean scan is never copied
        return data;
    }
    std::vector<Record> rows;
    if (only_grew && !planned_->records.empty() && new_rows.size() < data.records.size()) {
        rows = std::move(planned_->records);
        const double lost_s = (new_rows.data() - 1)->time_s - rows.back().time_s;
        for (Record record : new_rows) {
            record.time_s -= lost_s;
            record.gain = gain_;
            rows.push_back(record);
        }
    } else {
        const std::vector<Verdict::Era> eras = eras_of(data, judge_);
        gain_ = eras.empty() ? Gain() : eras.back().gain;
        rows = planned_rows(data.records, marks(data), eras);
    }
    planned_ = {.masks = data.masks,
                .references = data.references,
                .records = std::move(rows),
                .is_judged = true,
                .responses = data.responses};
    return *planned_;
}

double planned_time_s(const ScanData& data, bool judges) {
    return elapsed_s(Referee(data, judges).for_planner(data));
}

}  // namespace ghostphase
