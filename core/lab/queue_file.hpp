#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "core/base/process_lock.hpp"
#include "core/lab/series.hpp"
#include "core/settings/settings.hpp"

namespace ghostphase {

struct QueueEntry {
    Settings settings;  ///< only its scan section counts
    std::string notes;
    double duration_s = 0;
    std::string problem{};  ///< what is wrong with its recipe; such an entry is passed over
    /// It then stays in the queue until its last scan has started.
    std::optional<Series> series{};
};

/// queue.json, which the running copies of the program share. Each has entries of its own, since
/// each may have another bench, and a copy that starts takes over those of copies that have ended.
class QueueFile {
public:
    QueueFile(Path file, Path lock_folder);
    ~QueueFile();

    /// Appends the entries that it takes over. Throws InputError, having set a damaged file aside,
    /// or Fault.
    void adopt(const std::shared_ptr<const Schema>& schema, std::vector<QueueEntry>& entries);
    /// Replaces this copy's entries. Throws Fault.
    void save(const std::vector<QueueEntry>& entries);

private:
    Path owner_lock_file(std::uint32_t owner) const;
    bool is_running(std::uint32_t owner) const;
    std::unique_ptr<ProcessLock> begin_change();
    Path set_aside() const;

    Path file_;
    Path lock_folder_;
    std::uint32_t own_number_;
    std::unique_ptr<ProcessLock> own_lock_;
};

}  // namespace ghostphase
