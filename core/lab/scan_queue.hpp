#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "core/lab/listeners.hpp"
#include "core/lab/queue_file.hpp"
#include "core/lab/worker.hpp"

namespace ghostphase {

/// The scans for the night.
class ScanQueue {
public:
    /// Starts the entry's scan. Throws InputError if its recipe is at fault, and anything else if
    /// the bench is.
    using Starter = std::function<void(const QueueEntry&)>;

    ScanQueue(Starter starter, const PostToMainThread& post)
        : starter_(std::move(starter)), retry_(post) {}

    /// Takes up what is in the file, and from now on saves every change there, so that the list
    /// survives a restart. Throws as `QueueFile::adopt` does.
    void keep_in(const Path& file, const LabServices& services);

    const std::vector<QueueEntry>& entries() const { return entries_; }
    // These throw InputError for a place that the list lacks, and Fault if it cannot be saved.
    void add(QueueEntry entry);
    void remove(int index);
    void exchange(int first, int second);

    /// While it is on, `advance` starts scans. It goes off when nothing is left to start.
    bool is_on() const { return is_on_; }
    void set_on(bool on);
    /// Call it when no scan is active. If the bench is busy or faulty, it tries again by itself.
    void advance();
    /// Why the next scan has to wait; empty if it does not.
    const std::string& obstacle() const { return obstacle_; }

    Listeners<> changed;
    /// An entry was passed over, or the list could not be saved.
    Listeners<const std::string&> warned;

private:
    QueueEntry& at(int index);
    void wait_out(const std::string& obstacle);
    void stop_waiting();
    void save();

    Starter starter_;
    std::optional<QueueFile> file_;
    std::vector<QueueEntry> entries_;
    bool is_on_ = false;
    std::string obstacle_;
    double retry_after_s_ = 0;
    Worker retry_;
};

}  // namespace ghostphase
