#include "app/terminal.hpp"

#include <atomic>
#include <csignal>

#ifdef _WIN32
#include <io.h>
#include <windows.h>
#else
#include <poll.h>
#include <unistd.h>
#endif

namespace ghostphase {
namespace {

std::atomic<bool> caught = false;

void note_signal(int /*signal*/) {
    caught = true;
}

}  // namespace

bool errors_go_to_terminal() {
    return isatty(2) != 0;
}

bool input_has_closed() {
#ifdef _WIN32
    return PeekNamedPipe(GetStdHandle(STD_INPUT_HANDLE), nullptr, 0, nullptr, nullptr, nullptr) ==
           0;
#else
    pollfd input{.fd = 0};
    return poll(&input, 1, 0) > 0;
#endif
}

void catch_signals() {
    std::signal(SIGINT, note_signal);
    std::signal(SIGTERM, note_signal);
#ifndef _WIN32
    if (std::signal(SIGHUP, note_signal) == SIG_IGN) {
        std::signal(SIGHUP, SIG_IGN);  // under nohup the scan is meant to go on
    }
    std::signal(SIGPIPE, SIG_IGN);
#endif
}

void survive_file_size_limit() {
#ifndef _WIN32
    std::signal(SIGXFSZ, SIG_IGN);
#endif
}

bool signal_was_caught() {
    return caught;
}

}  // namespace ghostphase
