#pragma once

#include <cstdint>

class QProcess;

namespace ghostphase {

/// Makes the process lead a group of its own, which Ctrl-C at the terminal does not reach.
/// Where the system allows, it also gets a larger pipe for its input.
void start_in_own_group(QProcess& process);

enum class Ending { polite, forced };

/// Ends whatever is left of that group, such as the script behind a shell wrapper.
/// Windows has no such signal, and there it does nothing.
void end_group(std::int64_t leader_id, Ending ending);

}  // namespace ghostphase
