#pragma once

#include <memory>
#include <string>

#include "core/base/files.hpp"

namespace ghostphase {

/// A lock on a file, between programs and between the users of one computer. It ends with this
/// object or with its program, however that ends.
class ProcessLock {
public:
    /// Null if another holds it. `holder` is for them to read. Throws Fault(disk).
    static std::unique_ptr<ProcessLock> try_take(const Path& file, const std::string& holder);
    /// What the holder of that lock said of itself; may be empty.
    static std::string holder_of(const Path& file);

    ~ProcessLock();
    ProcessLock(const ProcessLock&) = delete;
    ProcessLock& operator=(const ProcessLock&) = delete;

private:
    explicit ProcessLock(int descriptor) : descriptor_(descriptor) {}

    int descriptor_;
};

/// A folder that is the same for every user and program of this computer, and that all may write.
/// The variable GHOSTPHASE_LOCK_FOLDER names another.
Path shared_lock_folder();

/// "process 4711 of anna"
std::string describe_this_process();

}  // namespace ghostphase
