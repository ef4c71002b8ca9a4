// Lets the thread sanitiser follow Debian's Qt, which is not built with it.

#include <dlfcn.h>
#include <sched.h>

#include <cstdarg>

/// QProcess starts its child in the parent's memory. The sanitiser then marks the child as forked,
/// and thereby the parent's thread, whose locks it ignores from then on. A copy avoids that.
extern "C" int clone(int (*function)(void*), void* stack, int flags, void* argument, ...) noexcept {
    va_list rest;
    va_start(rest, argument);
    int* const parent_id = va_arg(rest, int*);
    va_end(rest);
    const auto next = reinterpret_cast<decltype(&clone)>(dlsym(RTLD_NEXT, "clone"));
    return next(function, stack, flags & ~(CLONE_VM | CLONE_VFORK), argument, parent_id, nullptr,
                nullptr);
}
