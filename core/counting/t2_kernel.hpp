#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace ghostphase {

/// What tells the T2 formats apart. A record is a code above a time field.
struct T2Layout {
    int time_bits = 0;
    std::uint32_t last_photon_code = 0;  ///< the codes above it are markers and overflows
    /// A record is an overflow if all the bits of `overflow_mask` equal those of `overflow_bits`.
    std::uint32_t overflow_mask = 0;
    std::uint32_t overflow_bits = 0;
    std::uint32_t period_ticks = 0;
    std::uint32_t most_periods = 0;  ///< that the time field of one overflow record can stand for
};

/// Where decoding stands. Each list needs room for every record, and `t2_spare_tags` more.
struct T2Cursor {
    std::uint32_t code_a = 0;
    std::uint32_t code_b = 0;
    std::uint64_t overflow_ticks = 0;
    std::uint64_t overflow_records = 0;
    std::int64_t* a = nullptr;
    std::int64_t* b = nullptr;
    std::int64_t* all = nullptr;
};

inline constexpr std::size_t t2_spare_tags = 8;

/// Appends the photons' times, in ticks, to the cursor's lists.
void split_t2_records(const T2Layout& layout, std::span<const std::uint32_t> records,
                      T2Cursor& cursor);

/// A T3 record's time field is a delay in ticks above a number of sync pulses. Its overflows count
/// sync pulses, and so do the layout's period and the cursor's `overflow_ticks`.
struct T3Clock {
    int sync_bits = 0;
    double sync_period_ps = 0;
    double tick_ps = 0;
    /// The time of the cursor's sync pulse 0, and what that leaves over.
    std::int64_t origin_ps = 0;
    double origin_fraction_ps = 0;
};

/// Appends the photons' times, in picoseconds, to the cursor's lists. Those more than 104 days
/// after the origin are undefined.
void split_t3_records(const T2Layout& layout, const T3Clock& clock,
                      std::span<const std::uint32_t> records, T2Cursor& cursor);

/// Turns ticks, none of them negative, into the nearest picoseconds.
void ticks_to_ps(std::span<std::int64_t> times, double tick_ps);

}  // namespace ghostphase
