#pragma once

#include "core/counting/files/record_reader.hpp"
#include "core/counting/t2_decoder.hpp"

namespace ghostphase {

/// What the header of a PicoQuant file, new or old, says of the records after it.
struct HarpRecording {
    std::string name;  ///< for people: "PTU, HydraHarp v2 T2"
    T2Format format = T2Format::hydraharp_v2;
    double tick_ps = 0;
    std::optional<double> sync_period_ps{};  ///< only in T3 mode
    std::optional<std::int64_t> records{};
    std::int64_t stop_reason = 0;
};

/// Keeps a reference to `source`, whose header has been read. Throws InputError.
std::unique_ptr<RecordReader> open_harp_records(const ByteSource& source, HarpRecording recording,
                                                const TagFileOptions& options);

}  // namespace ghostphase
