#include "core/base/process_lock.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>

#include <cerrno>
#include <cstdlib>

#include "core/base/system_file.hpp"
#include "core/base/text.hpp"

#ifdef _WIN32
#include <io.h>
#include <process.h>
#include <share.h>
#else
#include <sys/file.h>
#include <unistd.h>
#endif

namespace ghostphase {
namespace {

constexpr int held_by_another = -2;

std::string variable(const char* name) {
    const char* value = std::getenv(name);
    return value != nullptr ? value : "";
}

#ifdef _WIN32

int open_locked(const Path& file) {
    const int descriptor = _wsopen(file.c_str(), _O_WRONLY | _O_CREAT | _O_BINARY | _O_NOINHERIT,
                                   _SH_DENYWR, _S_IREAD | _S_IWRITE);
    return descriptor < 0 && errno == EACCES && exists(file) ? held_by_another : descriptor;
}

void release(int descriptor) {
    close(descriptor);
}

Path usual_lock_folder() {
    return to_path(variable("ProgramData"));
}

#else

int open_locked(const Path& file) {
    // In a folder that all may write, the system refuses O_CREAT for another user's file.
    constexpr int flags = O_RDWR | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK;
    int descriptor = open(file.c_str(), flags | O_CREAT | O_EXCL, 0666);
    if (descriptor >= 0) {
        fchmod(descriptor, 0666);
    } else if (errno == EEXIST) {
        descriptor = open(file.c_str(), flags);
    }
    if (descriptor >= 0 && flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        close(descriptor);
        return held_by_another;
    }
    return descriptor;
}

void release(int descriptor) {
    flock(descriptor,
          LOCK_UN);  // a child that is just being started would keep it beyond the close
    close(descriptor);
}

Path usual_lock_folder() {
    return access("/run/lock", W_OK) == 0 ? "/run/lock" : "/tmp";
}

#endif

}  // namespace

std::unique_ptr<ProcessLock> ProcessLock::try_take(const Path& file, const std::string& holder) {
    const int descriptor = open_locked(file);
    if (descriptor == held_by_another) {
        return nullptr;
    }
    if (descriptor < 0) {
        throw disk_fault(file, {errno, std::generic_category()});
    }
    // Only the first line counts, and on a full disk the lock holds without it.
    const std::string line = holder + '\n';
    [[maybe_unused]] const auto written = write(descriptor, line.data(), line.size());
    return std::unique_ptr<ProcessLock>(new ProcessLock(descriptor));
}

std::string ProcessLock::holder_of(const Path& file) {
    std::string text = read_file_start(file, 400);
    text.resize(std::min(text.size(), text.find('\n')));
    std::erase_if(text, [](unsigned char letter) { return letter < ' '; });
    return text;
}

ProcessLock::~ProcessLock() {
    release(descriptor_);
}

Path shared_lock_folder() {
    const std::string chosen = variable("GHOSTPHASE_LOCK_FOLDER");
    return chosen.empty() ? usual_lock_folder() : to_path(chosen);
}

std::string describe_this_process() {
    const std::string user = variable("USER").empty() ? variable("USERNAME") : variable("USER");
    return fmt::format("process {}{}", getpid(), user.empty() ? "" : " of " + excerpt(user));
}

}  // namespace ghostphase
