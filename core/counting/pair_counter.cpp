#include "core/counting/pair_counter.hpp"

#include <algorithm>

namespace ghostphase {
namespace {

constexpr std::size_t most_held_tags = std::size_t{1} << 20;
/// A search that found nothing may have seen only the room's light, so it is made again.
constexpr int gates_between_searches = 200;

}  // namespace

PairCounter::PairCounter(const CoincidenceWindow& window, double tick_ps)
    : window_(window), tick_ps_(tick_ps), engine_(window, tick_ps) {}

void PairCounter::begin_gate(double tick_ps) {
    tick_ps_ = tick_ps;
    engine_.begin_gate(tick_ps);
    held_ps_.clear();
    held_blocks_.clear();
    gates_of_rest_ = std::max(gates_of_rest_ - 1, 0);
    is_holding_ = !window_.pump_rate_hz && !window_.accidentals_offset_ps && gates_of_rest_ == 0;
    if (is_holding_) {
        finder_.begin_gate(tick_ps);
    }
}

void PairCounter::add(const TagBlock& block) {
    if (!is_holding_) {
        engine_.add(block);
        return;
    }
    if (block.a_ps.empty() && block.b_ps.empty()) {
        return;
    }
    finder_.add(block);
    held_ps_.insert(held_ps_.end(), block.a_ps.begin(), block.a_ps.end());
    held_ps_.insert(held_ps_.end(), block.b_ps.begin(), block.b_ps.end());
    held_blocks_.emplace_back(block.a_ps.size(), block.b_ps.size());
    if (finder_.is_full() || held_ps_.size() >= most_held_tags) {
        judge_and_release();
    }
}

CoincidenceTotals PairCounter::finish() {
    if (is_holding_) {
        judge_and_release();
    }
    return engine_.finish();
}

std::optional<double> PairCounter::pump_rate_hz() const {
    return window_.pump_rate_hz.value_or(0) > 0 ? window_.pump_rate_hz : std::nullopt;
}

void PairCounter::judge_and_release() {
    // A look takes some milliseconds, so in dim light it waits until there is much more to see.
    if (finder_.is_full() || finder_.lags() > 2 * judged_lags_) {
        judged_lags_ = finder_.lags();
        window_.pump_rate_hz = finder_.rate_hz();
    }
    if (window_.pump_rate_hz) {
        engine_ = CoincidenceEngine(window_, tick_ps_);
    }
    if (window_.pump_rate_hz || finder_.is_full()) {
        finder_ = {};
        judged_lags_ = 0;
        gates_of_rest_ = gates_between_searches;
    }
    std::span<const std::int64_t> rest = held_ps_;
    for (const auto& [count_a, count_b] : held_blocks_) {
        engine_.add({rest.first(count_a), rest.subspan(count_a, count_b)});
        rest = rest.subspan(count_a + count_b);
    }
    is_holding_ = false;
}

}  // namespace ghostphase
