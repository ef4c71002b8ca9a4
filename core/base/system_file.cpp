#include "core/base/system_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>

#include <cerrno>
#include <chrono>
#include <cstdio>
#include <thread>

#ifdef _WIN32
#include <io.h>
#include <sys/stat.h>
#include <windows.h>
#else
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>
#endif

namespace ghostphase {
namespace {

#ifdef _WIN32
int open_for_append(const Path& path) {
    return _wopen(path.c_str(), _O_WRONLY | _O_CREAT | _O_APPEND | _O_BINARY | _O_NOINHERIT,
                  _S_IREAD | _S_IWRITE);
}
std::int64_t end_offset(int descriptor) {
    return _lseeki64(descriptor, 0, SEEK_END);
}
bool flush_to_disk(int descriptor) {
    return _commit(descriptor) == 0;
}
bool resize(int descriptor, std::int64_t size_bytes) {
    return _chsize_s(descriptor, size_bytes) == 0;
}
bool locked_by_another(int descriptor) {
    // Windows locks bar readers too, so lock a byte far beyond any data.
    const auto handle = reinterpret_cast<HANDLE>(_get_osfhandle(descriptor));
    return LockFile(handle, 0, 0x7FFFFFFF, 1, 0) == 0;
}
void release_lock(int descriptor) {
    UnlockFile(reinterpret_cast<HANDLE>(_get_osfhandle(descriptor)), 0, 0x7FFFFFFF, 1, 0);
}
int open_for_reading(const Path& path) {
    return _wopen(path.c_str(), _O_RDONLY | _O_BINARY | _O_NOINHERIT);
}
bool bars_shared_lock(int descriptor) {
    OVERLAPPED place{};
    place.OffsetHigh = 0x7FFFFFFF;
    const auto handle = reinterpret_cast<HANDLE>(_get_osfhandle(descriptor));
    return LockFileEx(handle, LOCKFILE_FAIL_IMMEDIATELY, 0, 1, 0, &place) == 0;
}
bool has_name(int /*descriptor*/, const Path& /*path*/) {
    return true;  // an open file can be neither replaced nor removed
}
#else
int open_for_append(const Path& path) {
    return open(path.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
}
std::int64_t end_offset(int descriptor) {
    return lseek(descriptor, 0, SEEK_END);
}
bool flush_to_disk(int descriptor) {
    return fsync(descriptor) == 0 || errno == EINVAL;  // EINVAL: the file system has no sync
}
bool resize(int descriptor, std::int64_t size_bytes) {
    return ftruncate(descriptor, size_bytes) == 0;
}
bool locked_by_another(int descriptor) {
    return flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
}
void release_lock(int descriptor) {
    flock(descriptor, LOCK_UN);
}
int open_for_reading(const Path& path) {
    return open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
}
bool bars_shared_lock(int descriptor) {
    return flock(descriptor, LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK;
}
bool has_name(int descriptor, const Path& path) {
    struct stat held{};
    struct stat named{};
    return fstat(descriptor, &held) == 0 && stat(path.c_str(), &named) == 0 &&
           held.st_dev == named.st_dev && held.st_ino == named.st_ino;
}
#endif

std::error_code last_error() {
    return {errno, std::generic_category()};
}

}  // namespace

SystemFile::SystemFile(Path path) : path_(std::move(path)), descriptor_(open_for_append(path_)) {
    if (descriptor_ < 0) {
        throw disk_fault(path_, last_error());
    }
    size_bytes_ = end_offset(descriptor_);
}

SystemFile::~SystemFile() {
    unlock();  // a child that is just being started would keep it beyond the close
    close(descriptor_);
}

void SystemFile::append(std::string_view bytes) {
    if (has_torn_end_) {
        truncate(size_bytes_);
    }
    for (std::string_view rest = bytes; !rest.empty();) {
        const auto written = write(descriptor_, rest.data(), rest.size());
        if (written >= 0) {
            rest.remove_prefix(written);
        } else if (errno != EINTR) {
            const std::error_code error = last_error();
            has_torn_end_ = !resize(descriptor_, static_cast<std::int64_t>(size_bytes_));
            throw disk_fault(path_, error);
        }
    }
    size_bytes_ += bytes.size();
}

void SystemFile::sync() const {
    if (!flush_to_disk(descriptor_)) {
        throw disk_fault(path_, last_error());
    }
}

void SystemFile::truncate(std::uint64_t size_bytes) {
    if (!resize(descriptor_, static_cast<std::int64_t>(size_bytes))) {
        throw disk_fault(path_, last_error());
    }
    size_bytes_ = size_bytes;
    has_torn_end_ = false;
}

bool SystemFile::try_lock() const {
    return !locked_by_another(descriptor_);
}

bool SystemFile::lock_soon() const {
    constexpr int most_attempts = 20;
    for (int attempt = 1; !try_lock(); ++attempt) {
        if (attempt == most_attempts) {
            return false;
        }
        std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
    return true;
}

bool SystemFile::is_as_left() const {
    return has_name(descriptor_, path_) &&
           (has_torn_end_ || end_offset(descriptor_) == static_cast<std::int64_t>(size_bytes_));
}

bool is_locked(const Path& path) {
    const int descriptor = open_for_reading(path);
    if (descriptor < 0) {
        return false;
    }
    const bool barred = bars_shared_lock(descriptor);
    release_lock(descriptor);
    close(descriptor);
    return barred;
}

void SystemFile::unlock() const {
    release_lock(descriptor_);
}

void sync_folder([[maybe_unused]] const Path& folder) {
#ifndef _WIN32
    const int descriptor = open(folder.empty() ? "." : folder.c_str(), O_RDONLY | O_CLOEXEC);
    if (descriptor >= 0) {
        fsync(descriptor);
        close(descriptor);
    }
#endif
}

Fault disk_fault(const Path& path, std::error_code error) {
    const bool full = error == std::errc::no_space_on_device || error == std::errc::file_too_large;
    return {FaultKind::disk,
            fmt::format("{}: cannot be written ({}). {}", to_utf8(path), error.message(),
                        full ? "Free some space on that disk."
                             : "Check that the folder exists and that you may write to it.")};
}

}  // namespace ghostphase
