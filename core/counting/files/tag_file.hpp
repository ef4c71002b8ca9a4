#pragma once

#include <cstdint>
#include <iosfwd>
#include <optional>
#include <string>
#include <vector>

#include "core/base/files.hpp"
#include "core/base/progress.hpp"
#include "core/counting/tags.hpp"

namespace ghostphase {

/// "ptu", "pre-ptu", "qutools", "qutools-compressed", "qutools-headerless" and "swabian".
std::vector<std::string> tag_format_names();

struct TagFileOptions {
    int channel_a = 1;  ///< as on the front panel, with a sync input as 0
    int channel_b = 2;
    std::string format{};  ///< empty: go by the content
    /// The unit of a qutools file's times, which the file does not hold: 1 ps unless given.
    std::optional<double> tick_ps{};
};

/// What a file holds, over all its channels.
struct TagFileSummary {
    std::string format{};  ///< for people: "PTU, HydraHarp v2 T2"
    double tick_ps = 1;
    std::uint64_t records = 0;
    std::uint64_t overflow_records = 0;  ///< wraps of the device's time counter
    std::uint64_t tags = 0;
    std::int64_t first_tag_ps = 0;
    std::int64_t last_tag_ps = 0;
    std::uint64_t steps_back = 0;  ///< tags that are earlier than the one before them
    std::uint64_t largest_step_back_ps = 0;
    std::vector<std::string> warnings{};
    /// Of T3 records, whose ticks start anew at each sync pulse and so round no window.
    std::optional<double> sync_period_ps{};

    /// From the first tag to the last.
    double duration_s() const;
};

/// Plays two channels of a recording to `sink` as one gate, in constant memory. A file that is
/// cut off gives what is there and a warning. Throws InputError, or Cancelled.
TagFileSummary read_tag_file(const Path& file, const TagFileOptions& options, TagSink& sink,
                             const Progress& progress = {});

/// The same for any stream, which is read once from start to end. `name` is for messages.
TagFileSummary read_tag_stream(std::istream& stream, const std::string& name,
                               const TagFileOptions& options, TagSink& sink);

}  // namespace ghostphase
