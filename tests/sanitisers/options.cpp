// NOLINTBEGIN(bugprone-reserved-identifier, readability-identifier-naming): the sanitisers' names
extern "C" {

/// umockdev has to be loaded first. The usual status, 1, is that of a device fault.
const char* __asan_default_options() {
    return "verify_asan_link_order=0:exitcode=66";
}

const char* __ubsan_default_options() {
    return "print_stacktrace=1:exitcode=66";
}

/// Qt's own connection to the session bus leaves a kilobyte behind at exit.
const char* __lsan_default_suppressions() {
    return "leak:libdbus-1.so\n";
}

const char* __lsan_default_options() {
    return "print_suppressions=0";
}

/// GLib, Qt and the C library lock by the kernel's futexes, which the thread sanitiser
/// cannot see. libdbus takes its own locks in either order, on one thread.
const char* __tsan_default_suppressions() {
    return "called_from_lib:libglib-2.0.so\n"
           "called_from_lib:libgobject-2.0.so\n"
           "called_from_lib:libgio-2.0.so\n"
           "called_from_lib:libumockdev.so\n"
           "called_from_lib:libumockdev-preload.so\n"
           "deadlock:libdbus-1.so\n"
           "race:tzset_internal\n"
           "race:QWaitCondition::~QWaitCondition\n";
}
}
// NOLINTEND(bugprone-reserved-identifier, readability-identifier-naming)
