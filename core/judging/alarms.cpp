#include <algorithm>

#include "core/judging/gate_judge.hpp"

namespace ghostphase {
namespace {

constexpr double most_edge_loss = 0.8;

/// By how much the masks after the divide are finer or coarser than those before.
double edge_step(const ScanData& data, const Divide& divide) {
    const MaskShapes shapes(data.explicit_masks ? std::nullopt : std::optional(data.masks));
    const auto density = [&](std::size_t begin, std::size_t end) {
        double sum = 0;
        for (std::size_t row = begin; row < end; ++row) {
            sum += shapes.edge_density(data.records[row].measurement.mask);
        }
        return sum / std::max(static_cast<double>(end - begin), 1.0);
    };
    const std::size_t begin = divide.row - std::min(divide.row, 2 * survey_gates);
    return std::abs(density(divide.row, divide.end) - density(begin, divide.row));
}

/// A cumulative sum may begin on noise, some gates before the change. The last gate is foretold
/// last, which leaves `expected` as it was.
std::size_t likeliest_start(Expectation& expected, const ScanData& data, std::size_t first,
                            std::size_t last, double factor) {
    std::size_t start = first;
    double against = 0;
    double most_against = 0;
    for (std::size_t row = first; row <= last; ++row) {
        const Forecast pairs = expected.foretell(data.records[row]).pairs;
        against += std::clamp(0.5 - pairs.excess() / ((factor - 1) * pairs.mean), -0.5, 0.5);
        if (against > most_against && row < last) {
            most_against = against;
            start = row + 1;
        }
    }
    return start;
}

}  // namespace

void GateJudge::watch_steps(std::size_t row, const GateForecast& gate) {
    const double before_hz = previous_.pairs.mean / previous_.dwell_s;
    const double now_hz = gate.pairs.mean / gate.dwell_s;
    const auto [low_hz, high_hz] = std::minmax(before_hz, now_hz);
    // Under a dark reference, a step's rate is the picture's and the background's.
    if (low_hz <= 0 || high_hz < 1.3 * low_hz || expected_->open_hz() < 1.3 * high_hz) {
        return;
    }
    const double followed =
        (gate.pairs.count / gate.dwell_s - previous_.pairs.count / previous_.dwell_s) /
        (now_hz - before_hz);
    const double variance = gate.pairs.variance / squared(gate.dwell_s) +
                            previous_.pairs.variance / squared(previous_.dwell_s);
    // Half the logarithm of the odds, since each gate is in two of the differences.
    const double score = (0.5 - followed) * squared(now_hz - before_hz) / variance / 2;
    watch_.stillness.add(std::clamp(score, -1.5, 1.5), row);
}

void GateJudge::raise_alarm(const ScanData& data, std::size_t row) {
    const Cusum jump = watch_.jump();
    const std::size_t rows = row + 1 - jump.first_row;
    constexpr std::size_t rows_between_tests = 4;
    constexpr std::size_t most_rows = 48;
    std::optional<double> factor;
    if (jump.evidence > PairWatch::alarm && rows >= 2 * rows_between_tests &&
        rows % rows_between_tests == 0) {
        Divide divide = divide_at(data, jump.first_row);
        divide.end = row + 1;
        factor = sudden_factor(divide);
        // A dark reference leaves only the picture's own light, and fine masks lose some of theirs.
        const bool has_reference =
            expected_->open_hz() >= 0.9 * previous_.pairs.mean / previous_.dwell_s;
        if (factor && (!has_reference ||
                       std::abs(*factor - 1) < 0.07 + most_edge_loss * edge_step(data, divide))) {
            factor.reset();
        }
    }
    const bool is_still = watch_.stillness.evidence > PairWatch::alarm;
    if (!factor && !is_still) {
        if (rows >= most_rows) {  // a trend, which the forecasts must be let to follow
            watch_.fall = watch_.rise = {};
        }
        return;
    }
    const std::size_t first =
        std::max(factor ? likeliest_start(*expected_, data, jump.first_row, row, *factor)
                        : watch_.stillness.first_row,
                 first_row_ + 1);
    const Mishap mishap = !factor         ? Mishap::frozen_slm
                          : *factor < 0.2 ? Mishap::no_pairs
                                          : Mishap::coupling_changed;
    open_spell(first);
    spell_->pair_factor = factor;
    spell_->stretch.first_row = factor ? first : row + 1;
    if (factor) {
        spell_->stretch.pairs = {*factor * previous_.pairs.mean * static_cast<double>(rows),
                                 previous_.pairs.mean * static_cast<double>(rows)};
    }
    for (std::size_t place = first; place <= row; ++place) {
        note_bad_row(data, place,
                     marks_[place].is_left_out() ? marks_[place] : Mark{mishap, Grade::doubtful});
    }
    rows_indexed_ = std::min(rows_indexed_, first);
}

}  // namespace ghostphase
