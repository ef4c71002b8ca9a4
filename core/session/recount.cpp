#include "core/session/recount.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/counting/pair_counter.hpp"

namespace ghostphase {
namespace {

bool agrees(std::optional<double> singles, std::uint64_t tags) {
    return !singles || std::round(*singles) == static_cast<double>(tags);
}

std::optional<Record> recount_gate(Record record, std::size_t index, const TagStoreReader& store,
                                   const CoincidenceWindow& window, PairCounter& counter) {
    if (!store.has_gate(index)) {
        return std::nullopt;
    }
    if (effective_window_ps(window, store.tick_ps(index)) == 0) {
        throw InputError(fmt::format(
            "The window falls between two ticks of {} ps, so it can hold no pair. Widen it.",
            store.tick_ps(index)));
    }
    store.replay(index, counter);
    const CoincidenceTotals totals = counter.finish();
    if (!agrees(record.counts.singles_a, totals.singles_a) ||
        !agrees(record.counts.singles_b, totals.singles_b) || totals.late_tags > 0) {
        return std::nullopt;
    }
    record.counts = totals.to_counts(record.counts.dwell_s);
    return record;
}

}  // namespace

std::vector<Record> recount(const std::vector<Record>& records, const TagStoreReader& store,
                            const CoincidenceWindow& window, const Progress& progress,
                            std::vector<std::string>& warnings) {
    PairCounter counter(window);
    std::vector<Record> recounted;
    std::optional<std::size_t> first_left_out;
    for (std::size_t place = 0; place < records.size(); ++place) {
        const std::size_t index = row_index(records, place);
        if (auto record = recount_gate(records[place], index, store, window, counter)) {
            record->index = index == recounted.size() ? -1 : static_cast<std::int64_t>(index);
            recounted.push_back(*record);
        } else if (!first_left_out) {
            first_left_out = index;
        }
        progress.report(static_cast<double>(place + 1) / static_cast<double>(records.size()));
    }
    if (recounted.empty()) {
        throw InputError("No gate of this session has its tags, so there is nothing to recount.");
    }
    if (first_left_out) {
        warnings.push_back(
            fmt::format("{} of {} gates were left out, from index {} on: their tags are missing "
                        "or do not match their singles.",
                        records.size() - recounted.size(), records.size(), *first_left_out));
    }
    return recounted;
}

}  // namespace ghostphase
