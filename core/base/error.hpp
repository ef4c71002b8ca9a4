#pragma once

#include <stdexcept>
#include <stop_token>
#include <string>

namespace ghostphase {

/// Something the user gave is wrong. The message names the file, the place and the remedy.
class InputError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

enum class FaultKind {
    unavailable,   ///< cannot be opened: missing library, busy port, denied permission
    disconnected,  ///< was there and has gone
    timeout,
    overflow,   ///< the device dropped events
    bad_reply,  ///< a bad checksum or nonsense
    screen_lost,
    disk,
    singles_out_of_range,
};

/// A device or the disk failed. The gate during which it happened is never recorded.
class Fault : public std::runtime_error {
public:
    Fault(FaultKind kind, const std::string& message) : std::runtime_error(message), kind_(kind) {}
    FaultKind kind() const { return kind_; }

private:
    FaultKind kind_;
};

/// Thrown by blocking work whose stop token was triggered.
class Cancelled : public std::runtime_error {
public:
    Cancelled() : std::runtime_error("Interrupted.") {}
};

inline void throw_if_stopped(const std::stop_token& stop) {
    if (stop.stop_requested()) {
        throw Cancelled();
    }
}

}  // namespace ghostphase
