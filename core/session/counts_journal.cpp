#include "core/session/counts_journal.hpp"

#include "core/base/clock.hpp"
#include "core/session/counts_csv.hpp"
#include "core/session/session.hpp"

namespace ghostphase {

CountsJournal::CountsJournal(const Path& file, std::function<void()> before_sync)
    : path_(file), file_(file), before_sync_(std::move(before_sync)) {
    // A reader that asks whether the scan is running holds the lock for a moment.
    for (int attempt = 0; !file_.try_lock(); ++attempt) {
        if (attempt == 10) {
            refuse_as_being_written(file.parent_path());
        }
        SteadyClock().wait(0.02, {});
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
    file_.truncate(size_bytes - found.torn_end.size());
    if (is_empty()) {
        file_.append(counts_header);
    } else if (found.lacks_line_end) {
        file_.append("\n");
    }
    rows_ = found.records.size();
    has_new_rows_ = true;
    sync_thread_ = std::jthread([this](const std::stop_token& stop) { sync_regularly(stop); });
    return !found.torn_end.empty();
}

void CountsJournal::append(const Record& record) {
    if (sync_failed_) {
        sync();  // throws while the disk still fails
    }
    file_.append(format_counts_row(rows_, record));
    ++rows_;
    has_new_rows_ = true;
}

void CountsJournal::sync() {
    before_sync_();
    file_.sync();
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
