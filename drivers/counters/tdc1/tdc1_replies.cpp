#include "drivers/counters/tdc1/tdc1_replies.hpp"

#include <charconv>

#include "core/base/byte_order.hpp"
#include "core/base/text.hpp"

namespace ghostphase {
namespace {

constexpr std::size_t word_bytes = 4;
constexpr std::int64_t period_ticks = 1 << 27;
constexpr std::uint32_t dummy_bit = 1 << 4;
/// A photon this little behind the word before it is out of order, and not a period later.
constexpr std::int64_t most_disorder_ticks = 500;

}  // namespace

std::optional<Tdc1Counts> parse_tdc1_counts(std::string_view line) {
    Tdc1Counts counts{};
    for (std::uint64_t& count : counts) {
        line = trim(line);
        const auto [end, error] = std::from_chars(line.data(), line.data() + line.size(), count);
        if (error != std::errc()) {
            return std::nullopt;
        }
        line.remove_prefix(end - line.data());
    }
    return trim(line).empty() ? std::optional(counts) : std::nullopt;
}

void Tdc1GateReader::read(std::string_view bytes, TagLists& tags) {
    rest_ += bytes;
    std::string_view unread = rest_;
    for (; unread.size() >= word_bytes; unread.remove_prefix(word_bytes)) {
        read_word(from_little_endian(unread.substr(0, word_bytes)), tags);
    }
    rest_.erase(0, rest_.size() - unread.size());
}

void Tdc1GateReader::read_word(std::uint32_t word, TagLists& tags) {
    const std::uint32_t field = word >> 5;
    const bool is_dummy = (word & dummy_bit) != 0;  // whatever its inputs say
    std::int64_t step = std::int64_t{field} - latest_field_.value_or(field);
    if (step < (is_dummy ? 0 : -most_disorder_ticks)) {
        step += period_ticks;
    } else if (!is_dummy && step >= period_ticks - most_disorder_ticks) {
        step -= period_ticks;  // out of order across the wrap
    }
    const std::int64_t tick = latest_tick_ + step;
    if (step >= 0) {
        latest_tick_ = tick;
        latest_field_ = field;
    }
    if (tick > gate_ticks_) {
        ++words_after_end_;
    } else if (tick > 0 && !is_dummy) {
        tags.add((tick - 1) * tdc1_tick_ps, word & 0xF);
    }
}

bool Tdc1GateReader::may_have_slipped() const {
    // After a slip, times leap by 0.1 s a word. Among many later words, that cannot be missed.
    constexpr std::uint64_t enough_words = 64;
    return !rest_.empty() && words_after_end_ < enough_words;
}

}  // namespace ghostphase
