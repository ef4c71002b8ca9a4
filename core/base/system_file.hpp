#pragma once

#include <cstdint>
#include <string_view>
#include <system_error>

#include "core/base/error.hpp"
#include "core/base/files.hpp"

namespace ghostphase {

/// An unbuffered file for appending, with the calls that the standard library lacks.
/// Every failure is a Fault(disk).
class SystemFile {
public:
    /// Creates the file if it is missing.
    explicit SystemFile(Path path);
    ~SystemFile();
    SystemFile(const SystemFile&) = delete;
    SystemFile& operator=(const SystemFile&) = delete;

    /// All of the bytes or none. On return they survive the program's death.
    void append(std::string_view bytes);
    /// On return all appended bytes survive a power cut. May run beside `append`.
    void sync() const;
    void truncate(std::uint64_t size_bytes);
    std::uint64_t size_bytes() const { return size_bytes_; }
    /// False if another holds the lock. It ends with this object or with the program.
    bool try_lock() const;
    /// The same, but it outwaits those who only ask `is_locked`.
    bool lock_soon() const;
    void unlock() const;
    /// False once the file has been removed or replaced, or another program has changed its length.
    bool is_as_left() const;

private:
    Path path_;
    int descriptor_;
    std::uint64_t size_bytes_ = 0;
    bool has_torn_end_ = false;
};

/// Whether a `SystemFile` holds the lock. Any number may ask at once, and need not be able to
/// write.
bool is_locked(const Path& path);

/// Makes new names in the folder survive a power cut, where the system can.
void sync_folder(const Path& folder);

Fault disk_fault(const Path& path, std::error_code error);

}  // namespace ghostphase
