#pragma once

#include "core/counting/t2_decoder.hpp"

namespace ghostphase {

/// The front-panel channel of a photon's T3 record; nothing for a marker or an overflow.
/// `format` is that of the same device's T2 records.
std::optional<int> t3_channel(T2Format format, std::uint32_t record);

/// As T2Decoder, for records that time each photon from the sync pulse before it.
class T3Decoder {
public:
    /// Throws InputError for a channel that the format cannot hold, such as the sync input.
    T3Decoder(T2Format format, double sync_period_ps, double tick_ps, int channel_a, int channel_b);

    TagBlock decode(std::span<const std::uint32_t> records);
    std::span<const std::int64_t> all_ps() const { return {all_ps_.data(), all_count_}; }
    std::uint64_t overflow_records() const { return overflow_records_; }

private:
    T2Format format_;
    double sync_period_ps_;
    double tick_ps_;
    std::uint32_t code_a_;
    std::uint32_t code_b_;
    std::uint64_t overflow_syncs_ = 0;
    std::uint64_t overflow_records_ = 0;
    std::vector<std::int64_t> a_ps_;
    std::vector<std::int64_t> b_ps_;
    std::vector<std::int64_t> all_ps_;
    std::size_t all_count_ = 0;
};

}  // namespace ghostphase
