#pragma once

#include <optional>

#include "app/command.hpp"
#include "core/base/log.hpp"

namespace ghostphase {

/// Sends the log to its file for the length of one command, and under --verbose the devices'
/// traffic to the terminal too.
class CommandLog {
public:
    CommandLog(const Command& command, const Arguments& arguments);

private:
    AttachedSink file_;
    std::optional<AttachedSink> terminal_;
};

}  // namespace ghostphase
