#include "core/counting/files/tag_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <fstream>

#include "core/base/text.hpp"
#include "core/counting/files/record_reader.hpp"
#include "core/counting/tag_kernels.hpp"

namespace ghostphase {
namespace {

/// Few enough that their tags stay in the cache from decoding to counting.
constexpr std::size_t records_per_block = 4096;
constexpr std::size_t records_per_read = 8 * records_per_block;

struct Format {
    std::string_view name;
    bool (*recognises)(std::string_view start);
    std::unique_ptr<RecordReader> (*open)(ByteSource&, const TagFileOptions&);
};

/// Those with a signature come first.
constexpr std::array formats{
    Format{"ptu", is_ptu, open_ptu},
    Format{"pre-ptu", is_pre_ptu, open_pre_ptu},
    Format{"qutools", is_qutools, open_qutools},
    Format{"swabian", is_swabian, open_swabian},
    Format{"qutools-headerless", is_qutools_headerless, open_qutools_headerless},
    Format{"qutools-compressed", [](std::string_view) { return false; }, open_qutools_compressed},
};

const Format& choose_format(const ByteSource& source, const std::string& name) {
    if (source.start().empty()) {
        throw source.error("is empty.");
    }
    for (const Format& format : formats) {
        if (name.empty() ? format.recognises(source.start()) : name == format.name) {
            return format;
        }
    }
    if (source.start().starts_with("PQHISTO")) {
        throw source.error("is a PicoQuant histogram, which holds no tags. Record in T2 mode.");
    }
    throw source.error(fmt::format(
        "is not a time-tag file of a known kind: PTU, .ht2, .ht3, .pt2, .pt3, qutools binary or "
        "a Swabian raw dump (not .ttbin). If it is one, name it with --format: {}.",
        join(tag_format_names())));
}

std::unique_ptr<RecordReader> open_reader(ByteSource& source, const TagFileOptions& options) {
    if (options.channel_a == options.channel_b) {
        throw InputError(fmt::format("Both detectors are given as channel {}. Name two channels.",
                                     options.channel_a));
    }
    const Format& format = choose_format(source, options.format);
    if (options.tick_ps && !format.name.starts_with("qutools")) {
        throw source.error("knows its own tick. Leave out --tick-ps, which is for qutools files.");
    }
    return format.open(source, options);
}

/// Where a run of zero records begins that lasts to the end of these; their size if there is
/// none. A crash leaves such runs, and every format would read them as photons.
std::size_t start_of_padding(std::string_view records, std::size_t record_bytes) {
    const std::size_t used = (records.find_last_not_of('\0') + record_bytes) / record_bytes;
    return records.size() / record_bytes - used >= 4 ? used * record_bytes : records.size();
}

/// One pass over a file's records.
class Playback {
public:
    Playback(ByteSource& source, const TagFileOptions& options, TagSink& sink)
        : source_(source), options_(options), sink_(sink), reader_(open_reader(source, options)) {}

    TagFileSummary run(const std::function<void()>& after_each_read) {
        summary_.tick_ps = reader_->tick_ps();
        summary_.sync_period_ps = reader_->sync_period_ps();
        if (summary_.sync_period_ps) {
            sink_.begin_gate_off_grid(summary_.tick_ps);
        } else {
            sink_.begin_gate(summary_.tick_ps);
        }
        std::vector<std::uint32_t> words(records_per_read * reader_->record_bytes() / 4);
        const std::span buffer(reinterpret_cast<char*>(words.data()), 4 * words.size());
        while (play({buffer.data(), source_.read(buffer)}) == buffer.size()) {
            after_each_read();
        }
        reader_->complete(summary_);
        warn_if_silent(options_.channel_a, heard_a_);
        warn_if_silent(options_.channel_b, heard_b_);
        return summary_;
    }

private:
    /// Returns how many of the bytes were records.
    std::size_t play(std::string_view bytes) {
        const std::size_t record_bytes = reader_->record_bytes();
        const std::string_view whole = bytes.substr(0, bytes.size() - bytes.size() % record_bytes);
        const std::string_view records = whole.substr(0, start_of_padding(whole, record_bytes));
        if (summary_.records == 0) {
            first_records_ = records;
        }
        const std::size_t block_bytes = records_per_block * record_bytes;
        for (std::size_t byte = 0; byte < records.size(); byte += block_bytes) {
            const DecodedRecords decoded = reader_->decode(records.substr(byte, block_bytes));
            survey(decoded.all_ps);
            heard_a_ = heard_a_ || !decoded.block.a_ps.empty();
            heard_b_ = heard_b_ || !decoded.block.b_ps.empty();
            sink_.add(decoded.block);
        }
        summary_.records += records.size() / record_bytes;
        if (records.size() < bytes.size()) {
            summary_.warnings.push_back(fmt::format(
                "{} {} at byte {}. What comes before was counted.", source_.name(),
                records.size() < whole.size() ? "turns to zeros" : "is cut off within a record",
                source_.position() - bytes.size() + records.size()));
        }
        return records.size();
    }

    void survey(std::span<const std::int64_t> times_ps) {
        if (times_ps.empty()) {
            return;
        }
        if (times_ps.size() > records_per_block / 2 && times_ps.front() == times_ps.back()) {
            throw source_.error(fmt::format(
                "is damaged before byte {}: time stands still there. Copy the recording again.",
                source_.position()));
        }
        if (summary_.tags == 0) {
            summary_.first_tag_ps = summary_.last_tag_ps = previous_ps_ = times_ps.front();
        }
        summary_.tags += times_ps.size();
        if (times_rise(times_ps)) {
            note_time(times_ps.front());
            note_time(times_ps.back());
            return;
        }
        for (const std::int64_t time_ps : times_ps) {
            note_time(time_ps);
        }
    }

    void note_time(std::int64_t time_ps) {
        if (time_ps < previous_ps_) {
            const std::uint64_t step_ps = static_cast<std::uint64_t>(previous_ps_) - time_ps;
            ++summary_.steps_back;
            summary_.largest_step_back_ps = std::max(summary_.largest_step_back_ps, step_ps);
            summary_.first_tag_ps = std::min(summary_.first_tag_ps, time_ps);
        }
        summary_.last_tag_ps = std::max(summary_.last_tag_ps, time_ps);
        previous_ps_ = time_ps;
    }

    void warn_if_silent(int channel, bool heard) {
        if (heard) {
            return;
        }
        std::string warning = fmt::format("{} has no tags on channel {}.", source_.name(), channel);
        std::vector<std::string> others;
        for (const int other : reader_->channels_in(first_records_)) {
            others.push_back(std::to_string(other));
        }
        if (!others.empty()) {
            warning += fmt::format(" Channels with tags at its start: {}.", excerpt(join(others)));
        }
        summary_.warnings.push_back(warning);
    }

    ByteSource& source_;
    const TagFileOptions& options_;
    TagSink& sink_;
    std::unique_ptr<RecordReader> reader_;
    TagFileSummary summary_;
    std::string first_records_;
    std::int64_t previous_ps_ = 0;
    bool heard_a_ = false;
    bool heard_b_ = false;
};

}  // namespace

std::vector<std::string> tag_format_names() {
    std::vector<std::string> names;
    names.reserve(formats.size());
    for (const Format& format : formats) {
        names.emplace_back(format.name);
    }
    return names;
}

double TagFileSummary::duration_s() const {
    return static_cast<double>(static_cast<std::uint64_t>(last_tag_ps) - first_tag_ps) / 1e12;
}

TagFileSummary read_tag_file(const Path& file, const TagFileOptions& options, TagSink& sink,
                             const Progress& progress) {
    std::error_code error;
    const auto status = std::filesystem::status(file, error);
    std::ifstream stream(file, std::ios::binary);
    if (is_directory(status) || !stream) {
        throw InputError(fmt::format("Cannot read {}: {}.", to_utf8(file),
                                     error                  ? error.message()
                                     : is_directory(status) ? "it is a folder"
                                                            : "check its permissions"));
    }
    // A pipe has no size. It gives the largest number, and so no progress.
    const auto size_bytes = static_cast<double>(std::filesystem::file_size(file, error));
    ByteSource source(stream, to_utf8(file));
    return Playback(source, options, sink).run([&] {
        progress.report(std::min(1.0, static_cast<double>(source.position()) / size_bytes));
    });
}

TagFileSummary read_tag_stream(std::istream& stream, const std::string& name,
                               const TagFileOptions& options, TagSink& sink) {
    ByteSource source(stream, name);
    return Playback(source, options, sink).run([] {});
}

}  // namespace ghostphase
