#pragma once

#include <memory>
#include <set>

#include "core/counting/files/byte_source.hpp"
#include "core/counting/files/tag_file.hpp"

namespace ghostphase {

struct DecodedRecords {
    TagBlock block;
    std::span<const std::int64_t> all_ps;  ///< of every channel, in the file's order
};

/// Decodes the fixed-size records that follow the header of one format.
class RecordReader {
public:
    virtual ~RecordReader() = default;

    virtual std::size_t record_bytes() const = 0;
    virtual double tick_ps() const = 0;
    /// Only for records whose ticks start anew at each sync pulse.
    virtual std::optional<double> sync_period_ps() const { return std::nullopt; }
    /// Whole records, aligned for 32-bit words. The result is valid until the next call.
    virtual DecodedRecords decode(std::string_view records) = 0;
    /// The channels that have tags in these records.
    virtual std::set<int> channels_in(std::string_view records) const = 0;
    /// At the end of the file: adds the format's name, and what only the format can tell.
    virtual void complete(TagFileSummary& summary) const = 0;
};

/// Each reads the header, if there is one, and keeps a reference to `source`.
std::unique_ptr<RecordReader> open_ptu(ByteSource& source, const TagFileOptions& options);
std::unique_ptr<RecordReader> open_pre_ptu(ByteSource& source, const TagFileOptions& options);
std::unique_ptr<RecordReader> open_qutools(ByteSource& source, const TagFileOptions& options);
std::unique_ptr<RecordReader> open_qutools_compressed(ByteSource& source,
                                                      const TagFileOptions& options);
std::unique_ptr<RecordReader> open_qutools_headerless(ByteSource& source,
                                                      const TagFileOptions& options);
std::unique_ptr<RecordReader> open_swabian(ByteSource& source, const TagFileOptions& options);

/// Whether a file that starts so is of the format: by its signature, or else by whether its
/// records make sense.
bool is_ptu(std::string_view start);
bool is_pre_ptu(std::string_view start);
bool is_qutools(std::string_view start);
bool is_qutools_headerless(std::string_view start);
bool is_swabian(std::string_view start);

}  // namespace ghostphase
