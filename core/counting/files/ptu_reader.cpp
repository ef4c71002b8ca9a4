#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "core/counting/files/harp_reader.hpp"

namespace ghostphase {
namespace {

using namespace std::string_view_literals;

struct RecordType {
    std::int64_t code;
    std::string_view device;
    T2Format format;
};

constexpr std::array record_types{
    RecordType{0x00010203, "PicoHarp 300", T2Format::picoharp},
    RecordType{0x00010204, "HydraHarp v1", T2Format::hydraharp_v1},
    RecordType{0x01010204, "HydraHarp v2", T2Format::hydraharp_v2},
    RecordType{0x00010205, "TimeHarp 260 N", T2Format::hydraharp_v2},
    RecordType{0x00010206, "TimeHarp 260 P", T2Format::hydraharp_v2},
    RecordType{0x00010207, "MultiHarp or PicoHarp 330", T2Format::hydraharp_v2},
};
constexpr std::int64_t t3_code_offset = 0x100;

struct PtuHeader {
    std::optional<std::int64_t> record_type;
    double global_resolution_s = 0;  ///< the tick of T2 records, and the sync period of T3
    double resolution_s = 0;         ///< the tick of T3 records
    std::optional<std::int64_t> records;
    std::int64_t stop_reason = 0;
};

PtuHeader read_header(ByteSource& source) {
    if (!is_ptu(source.start())) {
        throw source.error("is not a PTU file: it does not begin with PQTTTR.");
    }
    PtuHeader header;
    source.skip(16);
    // An entry is a name of 32 bytes, an index, a type and a value.
    for (std::array<char, 48> entry{}; source.read(entry) == entry.size();) {
        const std::string_view name(entry.data(), std::find(&entry[0], &entry[32], '\0'));
        const auto size_code = load_number<std::uint16_t>(&entry[36]);
        const auto value = load_number<std::int64_t>(&entry[40]);
        if (name == "Header_End") {
            return header;
        }
        if (size_code == 0xFFFF) {  // the value is the length of what follows
            source.skip(value);
        } else if (size_code != 8) {
            throw source.error(
                fmt::format("has a damaged PTU header at byte {}, before any Header_End. Copy the "
                            "recording again.",
                            source.position() - entry.size()));
        } else if (name == "TTResultFormat_TTTRRecType") {
            header.record_type = value;
        } else if (name == "MeasDesc_GlobalResolution") {
            header.global_resolution_s = load_number<double>(&entry[40]);
        } else if (name == "MeasDesc_Resolution") {
            header.resolution_s = load_number<double>(&entry[40]);
        } else if (name == "TTResult_NumberOfRecords") {
            header.records = value;
        } else if (name == "TTResult_StopReason") {
            header.stop_reason = value;
        }
    }
    throw source.error(
        "ends within its PTU header, before any Header_End or record. Copy the recording again.");
}

HarpRecording recording_of(const PtuHeader& header, const ByteSource& source) {
    if (!header.record_type) {
        throw source.error("has no TTResultFormat_TTTRRecType in its PTU header.");
    }
    for (const RecordType& type : record_types) {
        const bool is_t3 = header.record_type == type.code + t3_code_offset;
        if (is_t3 || header.record_type == type.code) {
            const double global_ps = 1e12 * header.global_resolution_s;
            return {.name = fmt::format("PTU, {} T{}", type.device, is_t3 ? 3 : 2),
                    .format = type.format,
                    .tick_ps = is_t3 ? 1e12 * header.resolution_s : global_ps,
                    .sync_period_ps = is_t3 ? std::optional(global_ps) : std::nullopt,
                    .records = header.records,
                    .stop_reason = header.stop_reason};
        }
    }
    throw source.error(fmt::format(
        "holds records of the unknown type {:#010x}. Only T2 and T3 records can be counted.",
        *header.record_type));
}

}  // namespace

bool is_ptu(std::string_view start) {
    return start.starts_with("PQTTTR\0\0"sv);
}

std::unique_ptr<RecordReader> open_ptu(ByteSource& source, const TagFileOptions& options) {
    return open_harp_records(source, recording_of(read_header(source), source), options);
}

}  // namespace ghostphase
