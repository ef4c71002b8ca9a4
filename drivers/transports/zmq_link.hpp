#pragma once

#include <memory>
#include <string>

#include "drivers/transports/deadline.hpp"

namespace ghostphase {

/// Text requests to a ZeroMQ REP socket, each of which gets one reply. libzmq is loaded at first
/// use. Every call throws Fault.
class ZmqLink {
public:
    /// `endpoint` is like "tcp://HOST:PORT", and `name` like "The Time Controller at HOST".
    ZmqLink(const std::string& endpoint, std::string name, double timeout_s,
            const std::stop_token& stop);
    ~ZmqLink();
    ZmqLink(const ZmqLink&) = delete;
    ZmqLink& operator=(const ZmqLink&) = delete;

    /// The trimmed reply. That to a request which a stop cut short is fetched and dropped first.
    std::string ask(const std::string& request, const std::stop_token& stop);
    const std::string& name() const { return name_; }

private:
    class Sockets;
    std::string receive(const std::stop_token& stop);

    std::string name_;
    double timeout_s_;
    std::unique_ptr<Sockets> sockets_;
    std::string reply_;
    bool reply_is_due_ = false;
};

}  // namespace ghostphase
