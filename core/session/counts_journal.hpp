#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <thread>

#include "core/base/clock.hpp"
#include "core/base/system_file.hpp"
#include "core/measurement/record.hpp"

namespace ghostphase {

/// counts.csv, open for appending. Holding it is the right to write the session.
///
/// A row is with the operating system when `append` returns. A thread of its own moves rows on to
/// the disk twice a second, so that no gate waits for the disk.
class CountsJournal {
public:
    /// `before_sync` puts on the disk whatever the rows refer to. Throws InputError if another
    /// program holds the file.
    CountsJournal(const Path& file, std::function<void()> before_sync);

    bool is_empty() const { return file_->size_bytes() == 0; }
    /// Readies the file for more rows. A torn last line moves to counts.torn.txt, and a file that
    /// another program has rewritten is refused (InputError). True if a line was moved.
    bool prepare();
    /// Throws Fault(disk), and has then written nothing.
    void append(const Record& record);
    std::size_t rows() const { return rows_; }
    void sync();
    void unlock() const { file_->unlock(); }

    /// Whether someone has replaced, removed, cut or added to the file. It is cheap enough to ask
    /// before every row.
    bool seems_touched();
    /// The same for certain, and for a change that keeps the length. It reads the whole file.
    bool is_touched() const;
    /// Writes the file anew from `records`, which begin with the rows appended so far. What was
    /// found in its place is kept, and the name of that copy returned. Throws Fault(disk).
    std::optional<Path> restore(std::span<const Record> records);

private:
    void sync_regularly(const std::stop_token& stop);

    Path path_;
    std::mutex file_mutex_;  ///< keeps a sync from a file that is being exchanged
    std::unique_ptr<SystemFile> file_;
    std::size_t digest_ = 0;  ///< of all that the file should hold
    SteadyClock since_look_;
    bool is_in_doubt_ = false;
    std::function<void()> before_sync_;
    std::size_t rows_ = 0;
    std::atomic<bool> has_new_rows_ = false;
    std::atomic<bool> sync_failed_ = false;
    std::jthread sync_thread_;
};

}  // namespace ghostphase
