#include "drivers/transports/process_group.hpp"

#include <QProcess>

#ifdef _WIN32
#include <windows.h>
#else
#include <fcntl.h>
#include <unistd.h>

#include <csignal>
#endif

namespace ghostphase {

#ifdef _WIN32
void start_in_own_group(QProcess& process) {
    process.setCreateProcessArgumentsModifier([](QProcess::CreateProcessArguments* arguments) {
        arguments->flags |= CREATE_NEW_PROCESS_GROUP;
    });
}

void end_group(std::int64_t /*leader_id*/, Ending /*ending*/) {}
#else
void start_in_own_group(QProcess& process) {
    process.setChildProcessModifier([] {
        setpgid(0, 0);
#ifdef F_SETPIPE_SZ
        fcntl(STDIN_FILENO, F_SETPIPE_SZ, 1 << 20);  // a frame then takes two turns, not thirty
#endif
    });
}

void end_group(std::int64_t leader_id, Ending ending) {
    if (leader_id > 1) {
        killpg(static_cast<pid_t>(leader_id), ending == Ending::polite ? SIGTERM : SIGKILL);
    }
}
#endif

}  // namespace ghostphase
