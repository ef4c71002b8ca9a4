#include "core/session/counts_journal.hpp"

#include "core/base/clock.hpp"
#include "core/session/counts_csv.hpp"
#include "core/session/session.hpp"

namespace ghostphase {
namespace {

/// `digest`, carried on over further whole lines.
std::size_t digest_with(std::size_t digest, std::string_view text) {
    while (!text.empty()) {
        const std::string_view line = text.substr(0, std::min(text.find('\n'), text.size()) + 1);
        digest = 31 * digest + std::hash<std::string_view>()(line);
        text.remove_prefix(line.size());
    }
    return digest;
}

Path unused_copy_name(const Path& file) {
    std::error_code error;
    for (int number = 1;; ++number) {
        Path copy = Path(file).replace_extension(".edited-" + std::to_string(number) + ".csv");
        if (!exists(symlink_status(copy, error))) {
            return copy;
        }
    }
}

}  // namespace

CountsJournal::CountsJournal(const Path& file, std::function<void()> before_sync)
    : path_(file), file_(std::make_unique<SystemFile>(file)), before_sync_(std::move(before_sync)) {
    if (!file_->lock_soon()) {
        refuse_as_being_written(file.parent_path());
    }
}

bool CountsJournal::prepare() {
    std::string bytes = read_file(path_, largest_counts_bytes);
    const std::size_t size_bytes = bytes.size();
    const CountsCsv found = parse_counts_csv(std::move(bytes), to_utf8(path_));
    if (!found.is_as_written) {
        throw InputError(to_utf8(path_) +
                         ": another program has changed this file, so no rows can be added to it. "
                         "Restore the original; `reconstruct` still reads this one.");
    }
    if (!found.torn_end.empty()) {
        SystemFile(Path(path_).replace_extension(".torn.txt")).append(found.torn_end + '\n');
    }
    file_->truncate(size_bytes - found.torn_end.size());
    if (is_empty()) {
        file_->append(counts_header);
    } else if (found.lacks_line_end) {
        file_->append("\n");
    }
    digest_ = digest_with(0, read_file(path_, largest_counts_bytes));
    rows_ = found.records.size();
    has_new_rows_ = true;
    sync_thread_ = std::jthread([this](const std::stop_token& stop) { sync_regularly(stop); });
    return !found.torn_end.empty();
}

void CountsJournal::append(const Record& record) {
    if (sync_failed_) {
        sync();  // throws while the disk still fails
    }
    const std::string row = format_counts_row(rows_, record);
    file_->append(row);
    digest_ = digest_with(digest_, row);
    ++rows_;
    has_new_rows_ = true;
}

bool CountsJournal::seems_touched() {
    // Looking costs as much as writing a row, which only a simulation does this often.
    constexpr double shortest_period_s = 0.002;
    if (!is_in_doubt_ && since_look_.now_s() >= shortest_period_s) {
        since_look_.set_now(0);
        is_in_doubt_ = !file_->is_as_left();
    }
    return is_in_doubt_;
}

bool CountsJournal::is_touched() const {
    return !file_->is_as_left() ||
           digest_with(0, read_file_start(path_, file_->size_bytes())) != digest_;
}

std::optional<Path> CountsJournal::restore(std::span<const Record> records) {
    is_in_doubt_ = true;
    std::string text(counts_header);
    for (std::size_t index = 0; index < rows_; ++index) {
        text += format_counts_row(index, records[index]);
    }
    std::optional<Path> copy;
    replace_file(path_, [&](const Path& temporary) {
        SystemFile(temporary).append(text);
        if (std::error_code error; exists(path_, error)) {
            copy = unused_copy_name(path_);
            // Both ways leave a file under the session's own name at every moment.
            create_hard_link(path_, *copy, error);
            if (error && !copy_file(path_, *copy, error)) {
                throw disk_fault(*copy, error);
            }
        }
    });
    auto fresh = std::make_unique<SystemFile>(path_);
    if (!fresh->lock_soon()) {
        throw Fault(FaultKind::disk, to_utf8(path_) + ": another program holds this file. End it.");
    }
    const std::scoped_lock lock(file_mutex_);
    file_ = std::move(fresh);
    digest_ = digest_with(0, text);
    is_in_doubt_ = false;
    return copy;
}

void CountsJournal::sync() {
    before_sync_();
    const std::scoped_lock lock(file_mutex_);
    file_->sync();
    sync_failed_ = false;
}

void CountsJournal::sync_regularly(const std::stop_token& stop) {
    try {
        for (SteadyClock clock;; clock.wait(0.5, stop)) {
            try {
                if (has_new_rows_.exchange(false)) {
                    sync();
                }
            } catch (const Fault&) {
                sync_failed_ = true;
            }
        }
    } catch (const Cancelled&) {
        return;
    }
}

}  // namespace ghostphase
