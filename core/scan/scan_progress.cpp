#include "core/scan/scan_progress.hpp"

#include <algorithm>

namespace ghostphase {

ScanProgress::ScanProgress(ScanData so_far, Pattern object, const Remainder& remainder,
                           double overhead_s)
    : data_(std::move(so_far)),
      saved_(data_.records.size()),
      object_(std::move(object)),
      remainder_(remainder),
      expected_overhead_s_(overhead_s) {
    // Growing would copy every record, in the middle of the scan and at twice the memory.
    constexpr std::size_t most_reserved = 1 << 22;
    data_.records.reserve(saved_ + std::min(remainder.measurements, most_reserved) + 16);
}

void ScanProgress::add_references(std::vector<RealImage> phases_rad) {
    const std::scoped_lock lock(mutex_);
    for (RealImage& phase_rad : phases_rad) {
        data_.references.push_back(std::make_shared<const RealImage>(std::move(phase_rad)));
    }
}

void ScanProgress::note_shown(const Pattern& pattern) {
    const std::scoped_lock lock(mutex_);
    mask_ = pattern;
}

void ScanProgress::add(const Record& record, const Remainder& remainder, double real_s) {
    const std::scoped_lock lock(mutex_);
    run_.gates += 1;
    run_.dwell_s += record.measurement.dwell_s;
    run_.bench_s += record.time_s - elapsed_s(data_);
    run_.real_s += real_s;
    data_.records.push_back(record);
    remainder_ = remainder;
}

void ScanProgress::note_saved(std::size_t records) {
    const std::scoped_lock lock(mutex_);
    saved_ = records;
}

void ScanProgress::set_remainder(const Remainder& remainder) {
    const std::scoped_lock lock(mutex_);
    remainder_ = remainder;
}

ScanStatus ScanProgress::status() const {
    const std::scoped_lock lock(mutex_);
    const auto left = static_cast<double>(remainder_.measurements);
    const double overhead_s =
        run_.gates > 0 ? (run_.bench_s - run_.dwell_s) / run_.gates : expected_overhead_s_;
    const double remaining_s = std::max(remainder_.dwell_s + left * overhead_s, 0.0);
    return {.measurements_done = saved_,
            .measurements_planned = data_.records.size() + remainder_.measurements,
            .elapsed_s = elapsed_s(data_),
            .remaining_s = remaining_s,
            .remaining_real_s = remaining_s * (run_.bench_s > 0 ? run_.real_s / run_.bench_s : 1),
            .last_record = saved_ > 0 ? std::optional(data_.records[saved_ - 1]) : std::nullopt,
            .pattern_a = object_,
            .pattern_b = mask_,
            .has_unsaved_counts = saved_ < data_.records.size()};
}

void ScanProgress::update(ScanData& copy) const {
    const std::scoped_lock lock(mutex_);
    copy.masks = data_.masks;
    copy.responses = data_.responses;
    copy.references = data_.references;
    copy.by_hand = data_.by_hand;
    const auto first = data_.records.begin();
    copy.records.insert(copy.records.end(),
                        first + static_cast<std::ptrdiff_t>(std::min(copy.records.size(), saved_)),
                        first + static_cast<std::ptrdiff_t>(saved_));
}

std::vector<Record> ScanProgress::unsaved_records() const {
    const std::scoped_lock lock(mutex_);
    return {data_.records.begin() + static_cast<std::ptrdiff_t>(saved_), data_.records.end()};
}

ScanData ScanProgress::copy_with_unsaved() const {
    const std::scoped_lock lock(mutex_);
    return data_;
}

}  // namespace ghostphase
