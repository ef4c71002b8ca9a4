#include "drivers/counters/fpga_tagger/fpga_records.hpp"

#include <cmath>

#include "core/base/byte_order.hpp"
#include "drivers/transports/link_faults.hpp"

namespace ghostphase {
namespace {

constexpr std::size_t record_bytes = 6;
constexpr int time_bits = 36;
constexpr std::uint64_t time_mask = (1ULL << time_bits) - 1;
constexpr std::uint64_t reserved_mask = 0x1FULL << 40;
constexpr std::uint64_t delta_bit = 1ULL << 45;
constexpr std::uint64_t wrap_bit = 1ULL << 46;
constexpr std::uint64_t lost_bit = 1ULL << 47;

}  // namespace

void FpgaGateReader::read(std::string_view bytes, TagLists& tags) {
    rest_ += bytes;
    std::string_view unread = rest_;
    for (; unread.size() >= record_bytes && !has_ended(); unread.remove_prefix(record_bytes)) {
        read_record(from_big_endian(unread.substr(0, record_bytes)), tags);
    }
    rest_.erase(0, rest_.size() - unread.size());
}

void FpgaGateReader::read_record(std::uint64_t record, TagLists& tags) {
    const bool wraps = (record & wrap_bit) != 0;
    if ((record & reserved_mask) != 0 || (wraps && (record & time_mask) != 0)) {
        throw link_fault::garbled(name_, "sent a damaged record");
    }
    // What precedes the start is left from the last gate, and so is a loss that the start reports.
    if (has_started() && (record & lost_bit) != 0) {
        throw link_fault::overflow(name_);
    }
    if (!has_started() && !wraps) {
        return;
    }
    wraps_ += wraps ? 1 : 0;
    const std::int64_t tick = (wraps_ << time_bits) + static_cast<std::int64_t>(record & time_mask);
    if (tick < latest_tick_) {
        throw link_fault::garbled(name_, "sent a record from the past");
    }
    latest_tick_ = tick;
    if (!has_ended() && (record & delta_bit) == 0) {
        tags.add(std::llround(static_cast<double>(tick) * tick_ps_), (record >> time_bits) & 0xF);
    }
}

}  // namespace ghostphase
