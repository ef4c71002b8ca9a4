#pragma once

namespace ghostphase {

bool errors_go_to_terminal();

/// Whether the pipe of standard input has lost its writer.
bool input_has_closed();

/// From now on Ctrl-C, SIGTERM and a closed terminal only set a flag, and a closed pipe does not
/// kill the program.
void catch_signals();
bool signal_was_caught();

/// From now on a file that reaches the size limit is a full disk like any other.
void survive_file_size_limit();

}  // namespace ghostphase
