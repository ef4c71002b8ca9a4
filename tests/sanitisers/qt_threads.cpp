// Lets the thread sanitiser follow Debian's Qt, which is not built with it.

#include <dlfcn.h>
#include <sched.h>
#include <sys/prctl.h>

#include <QEvent>
#include <QObject>
#include <array>
#include <cstdarg>
#include <string_view>

// NOLINTBEGIN(bugprone-reserved-identifier, readability-identifier-naming): the sanitiser's names
extern "C" {
void __tsan_acquire(void* address);
void __tsan_release(void* address);
void AnnotateIgnoreWritesBegin(const char* file, int line);
void AnnotateIgnoreWritesEnd(const char* file, int line);
}
// NOLINTEND(bugprone-reserved-identifier, readability-identifier-naming)

namespace {

/// While one exists, the sanitiser overlooks what its thread reads and writes.
struct Unwatched {
    Unwatched() { AnnotateIgnoreWritesBegin(__FILE__, __LINE__); }
    Unwatched(const Unwatched&) = delete;
    Unwatched& operator=(const Unwatched&) = delete;
    ~Unwatched() { AnnotateIgnoreWritesEnd(__FILE__, __LINE__); }
};

}  // namespace

/// QProcess starts its child in the parent's memory. The sanitiser then marks the child as forked,
/// and thereby the parent's thread, whose locks it ignores from then on. A copy avoids that.
extern "C" int clone(int (*fn)(void*), void* stack, int flags, void* arg, ...) noexcept {
    va_list rest;
    va_start(rest, arg);
    int* const parent_id = va_arg(rest, int*);
    va_end(rest);
    const auto next = reinterpret_cast<decltype(&clone)>(dlsym(RTLD_NEXT, "clone"));
    return next(fn, stack, flags & ~(CLONE_VM | CLONE_VFORK), arg, parent_id, nullptr, nullptr);
}

/// Qt queues a call under a lock that the sanitiser cannot see. This states the order that the lock
/// gives: what was done before the call was queued precedes its delivery to that object.
bool QMetaObject::invokeMethodImpl(QObject* object, QtPrivate::QSlotObjectBase* slot,
                                   Qt::ConnectionType type, void* ret) {
    const auto next = reinterpret_cast<decltype(&invokeMethodImpl)>(
        dlsym(RTLD_NEXT,
              "_ZN11QMetaObject16invokeMethodImplEP7QObjectPN9QtPrivate15QSlotObjectBaseEN2Qt14Conn"
              "ectionTypeEPv"));
    __tsan_release(object);
    // Qt allocates its event after this point, and frees it on the other thread.
    const Unwatched while_qt_queues;
    return next(object, slot, type, ret);
}

namespace {

bool note_delivery(void** receiver_and_event) {
    if (static_cast<QEvent*>(receiver_and_event[1])->type() == QEvent::MetaCall) {
        __tsan_acquire(receiver_and_event[0]);
    }
    return false;
}

[[maybe_unused]] const bool is_registered =
    QInternal::registerCallback(QInternal::EventNotifyCallback, note_delivery);

bool runs_only_qts_code(std::string_view thread_name) {
    return thread_name == "Thread (pooled)" || thread_name.starts_with("QFileInfoGather") ||
           thread_name.starts_with("QXcbEventQueue") || thread_name.starts_with("QDBusConnection");
}

}  // namespace

/// Qt's own threads take their work under the same unseen locks. Each names itself as it starts.
extern "C" int prctl(int option, ...) noexcept {
    va_list rest;
    va_start(rest, option);
    std::array<const char*, 4> arguments{};
    for (const char*& argument : arguments) {
        argument = va_arg(rest, const char*);
    }
    va_end(rest);
    if (option == PR_SET_NAME && runs_only_qts_code(arguments[0])) {
        thread_local const Unwatched until_the_thread_ends;
    }
    const auto next = reinterpret_cast<decltype(&prctl)>(dlsym(RTLD_NEXT, "prctl"));
    return next(option, arguments[0], arguments[1], arguments[2], arguments[3]);
}
