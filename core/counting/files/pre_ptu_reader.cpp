// PicoQuant's formats before PTU: .ht2 and .ht3 of the HydraHarp, .pt2 and .pt3 of the PicoHarp.
// Their headers are C structures, whose fields are given here by their place in bytes.

#include <fmt/core.h>

#include "core/counting/files/harp_reader.hpp"

namespace ghostphase {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view hydraharp_signature = "HydraHarp\0"sv;
constexpr std::string_view picoharp_signature = "PicoHarp 300\0"sv;

class FixedHeader {
public:
    explicit FixedHeader(ByteSource& source) : source_(source) {}

    template <typename Number = std::int32_t>
    Number at(std::size_t byte) const {
        if (byte + sizeof(Number) > source_.start().size()) {
            throw cut_off();
        }
        return load_number<Number>(&source_.start()[byte]);
    }

    /// The number of some part that the header repeats.
    std::size_t count_at(std::size_t byte, std::int32_t fewest, std::int32_t most) const {
        if (at(byte) < fewest || at(byte) > most) {
            throw source_.error(
                fmt::format("has a damaged header at byte {}. Copy the recording again.", byte));
        }
        return at(byte);
    }

    /// The 1 of "1.0".
    int version(std::string_view known) const {
        if (known.find(at<char>(16)) == std::string_view::npos || at<char>(17) != '.') {
            throw source_.error(
                "is in an unknown version of PicoQuant's format. Convert it to PTU with the "
                "maker's software.");
        }
        return at<char>(16) - '0';
    }

    bool is_t3(std::size_t mode_byte) const {
        if (at(mode_byte) != 2 && at(mode_byte) != 3) {
            throw source_.error(
                "is a PicoQuant histogram, which holds no tags. Record in T2 mode.");
        }
        return at(mode_byte) == 3;
    }

    /// A scanning microscope's header of so many words may follow the fixed one.
    void skip(std::size_t end_byte, std::size_t imaging_words_byte) const {
        if (!source_.skip(end_byte + 4 * count_at(imaging_words_byte, 0, 1 << 20))) {
            throw cut_off();
        }
    }

private:
    InputError cut_off() const {
        return source_.error(
            "ends within its header, before any record. Copy the recording again.");
    }

    ByteSource& source_;
};

/// The devices count every sync pulse, whatever their divider. No rate gives no usable period.
double period_ps_of(std::int32_t sync_rate_hz) {
    return sync_rate_hz > 0 ? 1e12 / sync_rate_hz : 0;
}

HarpRecording read_hydraharp_header(const FixedHeader& header) {
    const int version = header.version("12");
    const bool is_t3 = header.is_t3(340);
    const auto resolution_ps = header.at<double>(352);
    const std::size_t tail = 696 + 20 * header.count_at(664, 1, 64);  // after each input's part
    header.skip(tail + 24, tail + 12);
    // T2 records ignore the binning, and the first firmware counts half picoseconds.
    const double t2_tick_ps = version == 1 && resolution_ps != 1 ? 0.5 : 1;
    return {.name = fmt::format("HT{0}, HydraHarp v{1} T{0}", is_t3 ? 3 : 2, version),
            .format = version == 1 ? T2Format::hydraharp_v1 : T2Format::hydraharp_v2,
            .tick_ps = is_t3 ? resolution_ps : t2_tick_ps,
            .sync_period_ps = is_t3 ? std::optional(period_ps_of(header.at(tail))) : std::nullopt,
            .records = header.at<std::int64_t>(tail + 16),
            .stop_reason = header.at(tail + 8)};
}

HarpRecording read_picoharp_header(const FixedHeader& header) {
    header.version("2");
    const bool is_t3 = header.is_t3(348);
    const std::size_t tail = 536 + 156 * header.count_at(340, 1, 8);  // after each board's part
    header.skip(tail + 36, tail + 32);
    return {
        .name = fmt::format("PT{0}, PicoHarp 300 T{0}", is_t3 ? 3 : 2),
        .format = T2Format::picoharp,
        .tick_ps = is_t3 ? 1e3 * header.at<float>(584) : 4,
        .sync_period_ps = is_t3 ? std::optional(period_ps_of(header.at(tail + 12))) : std::nullopt,
        .records = header.at(tail + 28),
        .stop_reason = header.at(tail + 24)};
}

}  // namespace

bool is_pre_ptu(std::string_view start) {
    return start.starts_with(hydraharp_signature) || start.starts_with(picoharp_signature);
}

std::unique_ptr<RecordReader> open_pre_ptu(ByteSource& source, const TagFileOptions& options) {
    if (!is_pre_ptu(source.start())) {
        throw source.error("does not begin with the name of a HydraHarp or a PicoHarp 300.");
    }
    const FixedHeader header(source);
    return open_harp_records(source,
                             source.start().starts_with(hydraharp_signature)
                                 ? read_hydraharp_header(header)
                                 : read_picoharp_header(header),
                             options);
}

}  // namespace ghostphase
