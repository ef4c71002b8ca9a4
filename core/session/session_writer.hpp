#pragma once

#include <memory>
#include <mutex>
#include <nlohmann/json_fwd.hpp>

#include "core/counting/tag_store.hpp"
#include "core/session/counts_journal.hpp"
#include "core/session/scan_log.hpp"
#include "core/session/session.hpp"

namespace ghostphase {

/// The only writer of a session folder. Disk trouble is a Fault(disk), after which a call may be
/// repeated. One thread writes the data; notes and log may come from any.
class SessionWriter {
public:
    /// Makes the folder, and copies the inputs into it. An empty version or start time in `info` is
    /// filled in. Throws InputError if a session is there already.
    static std::unique_ptr<SessionWriter> create(const Path& folder, SessionInfo info);
    /// Takes an existing session over; read it after this, when it can no longer change.
    static std::unique_ptr<SessionWriter> reopen(const Path& folder);
    ~SessionWriter();

    /// Stores the references and records of `data` that are not stored yet.
    /// If someone has replaced or removed counts.csv, it is written anew, and their file is kept.
    void catch_up(const ScanData& data);
    /// The same, after reading counts.csv back to find any change at all.
    void catch_up_and_verify(const ScanData& data);
    std::size_t records_written() const { return journal_.rows(); }
    /// Null unless the session saves its tags.
    TagStoreWriter* tags() { return tags_.get(); }

    /// Keeps the first bench, and lists this one under `resumes`. The scan settings are replaced.
    void note_resume(const SessionInfo& info);
    void set_notes(const std::string& notes);
    /// Syncs the counts and stores the outcome. `devices` are those of this run.
    void finish(Outcome outcome, const std::string& reason,
                const std::map<std::string, Identity>& devices = {});

    /// Lets other programs write the session. After this, only notes and log may be written.
    void release();

    const Path& folder() const { return folder_; }
    ScanLog& log() { return log_; }

private:
    explicit SessionWriter(const Path& folder);
    void open_data_files();
    void restore_counts(const ScanData& data);
    void change_info(const std::function<void(nlohmann::ordered_json&)>& change);

    Path folder_;
    ScanLog log_;
    std::mutex info_mutex_;
    std::unique_ptr<nlohmann::ordered_json> info_;
    bool is_released_ = false;
    std::size_t references_written_ = 1;
    std::size_t responses_written_ = 0;
    std::unique_ptr<TagStoreWriter> tags_;
    CountsJournal journal_;
};

/// Throws the InputError that `SessionWriter::create` would, so that it can come before any device
/// is opened.
void refuse_existing_session(const Path& folder);

}  // namespace ghostphase
