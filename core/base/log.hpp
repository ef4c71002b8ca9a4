#pragma once

#include <spdlog/logger.h>

#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "core/base/files.hpp"

namespace ghostphase {

/// The program's log, for any thread. It has no sinks until some are attached, and never throws.
/// `debug` is what `--verbose` adds.
spdlog::logger& program_log();

/// A sink that hands its messages on to all those of the program's log.
spdlog::sink_ptr program_log_sinks();

/// As spdlog's pattern formatter, with `%*` for the message on one line: whatever could end a line
/// or steer a terminal becomes a space, so that a user's text cannot forge an entry.
std::unique_ptr<spdlog::formatter> one_line_formatter(const std::string& pattern);

/// The form of scan.log.
inline constexpr auto plain_log_pattern = "%Y-%m-%d %H:%M:%S  %*";

/// Keeps a sink attached to the program's log. After its end the sink is never called.
class AttachedSink {
public:
    explicit AttachedSink(spdlog::sink_ptr sink);
    ~AttachedSink();
    AttachedSink(const AttachedSink&) = delete;
    AttachedSink& operator=(const AttachedSink&) = delete;

private:
    spdlog::sink_ptr sink_;
};

/// Takes a line without its end, on the thread that logs. It must not log itself.
using LogListener = std::function<void(spdlog::level::level_enum, std::string line)>;

/// A sink for the messages of `lowest` level and above, in the form of scan.log.
spdlog::sink_ptr listening_sink(spdlog::level::level_enum lowest, LogListener listener);

/// Appends to `file`, and keeps a few older ones beside it. What the disk refuses is dropped, and
/// the file is tried again with the next message.
spdlog::sink_ptr rotating_sink(const Path& file);

enum class Traffic { sent, received };

/// What went to or came from a device, under `--verbose`: text as it is, other bytes in hex.
void log_traffic(std::string_view device, Traffic direction, std::string_view bytes);

}  // namespace ghostphase
