#include "core/counting/t3_decoder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/base/error.hpp"
#include "core/counting/delay_range.hpp"
#include "core/counting/t2_kernel.hpp"

namespace ghostphase {
namespace {

/// So few records keep the times since their origin exact in a double.
constexpr std::size_t records_per_origin = 4096;

int sync_bits_of(T2Format format) {
    return format == T2Format::picoharp ? 16 : 10;
}

T2Layout t3_layout_of(T2Format format) {
    const std::uint32_t wrap = 1U << sync_bits_of(format);
    if (format == T2Format::picoharp) {
        return {.time_bits = 28,
                .last_photon_code = 4,
                .overflow_mask = 0xFFFF0000,
                .overflow_bits = 0xF0000000,
                .period_ticks = wrap,
                .most_periods = 1};
    }
    return {.time_bits = 25,
            .last_photon_code = 63,
            .overflow_mask = 0xFE000000,
            .overflow_bits = 0xFE000000,
            .period_ticks = wrap,
            .most_periods = format == T2Format::hydraharp_v1 ? 1 : wrap};
}

/// A PicoHarp's router numbers its inputs from 1, and the other devices theirs from 0.
int channel_of_code_0(T2Format format) {
    return format == T2Format::picoharp ? 0 : 1;
}

std::uint32_t t3_code_of(T2Format format, int channel) {
    const int last =
        static_cast<int>(t3_layout_of(format).last_photon_code) + channel_of_code_0(format);
    if (channel < 1 || channel > last) {
        throw InputError(
            fmt::format("There is no channel {} in these T3 records. Choose from 1 to {}. The sync "
                        "input leaves no tags in T3 mode: with a detector on it, record in T2.",
                        channel, last));
    }
    return channel - channel_of_code_0(format);
}

}  // namespace

std::optional<int> t3_channel(T2Format format, std::uint32_t record) {
    const T2Layout layout = t3_layout_of(format);
    const std::uint32_t code = record >> layout.time_bits;
    if (code > layout.last_photon_code) {
        return std::nullopt;
    }
    return static_cast<int>(code) + channel_of_code_0(format);
}

T3Decoder::T3Decoder(T2Format format, double sync_period_ps, double tick_ps, int channel_a,
                     int channel_b)
    : format_(format),
      sync_period_ps_(sync_period_ps),
      tick_ps_(tick_ps),
      code_a_(t3_code_of(format, channel_a)),
      code_b_(t3_code_of(format, channel_b)) {
    if (!(sync_period_ps >= 100 && sync_period_ps <= 1e12 && tick_ps >= 0.01 && tick_ps <= 1e10)) {
        throw InputError(
            fmt::format("No PicoQuant device has a sync period of {} ps with a tick of {} ps.",
                        sync_period_ps, tick_ps));
    }
}

TagBlock T3Decoder::decode(std::span<const std::uint32_t> records) {
    for (auto* list : {&a_ps_, &b_ps_, &all_ps_}) {
        list->resize(std::max(list->size(), records.size() + t2_spare_tags));
    }
    const T2Layout layout = t3_layout_of(format_);
    // The whole part stays out of floating point, which is exact only up to 2^53.
    const auto whole_ps = static_cast<std::uint64_t>(sync_period_ps_);
    const double fraction_ps = sync_period_ps_ - static_cast<double>(whole_ps);
    T2Cursor cursor{code_a_,      code_b_,       0, overflow_records_, a_ps_.data(),
                    b_ps_.data(), all_ps_.data()};
    while (!records.empty()) {
        const double extra_ps = static_cast<double>(overflow_syncs_) * fraction_ps;
        const T3Clock clock{.sync_bits = sync_bits_of(format_),
                            .sync_period_ps = sync_period_ps_,
                            .tick_ps = tick_ps_,
                            .origin_ps = static_cast<std::int64_t>(overflow_syncs_ * whole_ps) +
                                         static_cast<std::int64_t>(extra_ps),
                            .origin_fraction_ps = extra_ps - std::floor(extra_ps)};
        const std::size_t count = std::min(records.size(), records_per_origin);
        cursor.overflow_ticks = 0;
        split_t3_records(layout, clock, records.first(count), cursor);
        records = records.subspan(count);
        overflow_syncs_ += cursor.overflow_ticks;
        if (static_cast<double>(overflow_syncs_) * sync_period_ps_ > 0.5 * max_tag_ps) {
            throw Fault(FaultKind::bad_reply,
                        "The T3 records are damaged: their time runs on for more than 50 days.");
        }
    }
    overflow_records_ = cursor.overflow_records;
    all_count_ = cursor.all - all_ps_.data();
    return {{a_ps_.data(), cursor.a}, {b_ps_.data(), cursor.b}};
}

}  // namespace ghostphase
