#include "drivers/transports/zmq_link.hpp"

#include <zmq.h>

#include <array>

#include "core/base/log.hpp"
#include "drivers/transports/deferred_symbol.hpp"
#include "drivers/transports/link_faults.hpp"

namespace ghostphase {
namespace {

constexpr std::int64_t longest_reply_bytes = 1 << 20;

}  // namespace

// NOLINTBEGIN(readability-identifier-naming): the library's names
GHOSTPHASE_DEFER(ZMQ_LIBRARY, zmq_close);
GHOSTPHASE_DEFER(ZMQ_LIBRARY, zmq_connect);
GHOSTPHASE_DEFER(ZMQ_LIBRARY, zmq_ctx_new);
GHOSTPHASE_DEFER(ZMQ_LIBRARY, zmq_ctx_term);
GHOSTPHASE_DEFER(ZMQ_LIBRARY, zmq_poll);
GHOSTPHASE_DEFER(ZMQ_LIBRARY, zmq_recv);
GHOSTPHASE_DEFER(ZMQ_LIBRARY, zmq_send);
GHOSTPHASE_DEFER(ZMQ_LIBRARY, zmq_setsockopt);
GHOSTPHASE_DEFER(ZMQ_LIBRARY, zmq_socket);
GHOSTPHASE_DEFER(ZMQ_LIBRARY, zmq_socket_monitor);
// NOLINTEND(readability-identifier-naming)

/// ZeroMQ connects and reconnects without a word, so a second socket listens to what it does: a
/// device that was restarted has forgotten its settings.
class ZmqLink::Sockets {
public:
    Sockets()
        : context_(zmq_ctx_new(), zmq_ctx_term), events_(open(ZMQ_PAIR)), requests_(open(ZMQ_REQ)) {
        constexpr const char* events_endpoint = "inproc://events";
        zmq_setsockopt(requests_.get(), ZMQ_MAXMSGSIZE, &longest_reply_bytes,
                       sizeof longest_reply_bytes);
        zmq_socket_monitor(
            requests_.get(), events_endpoint,
            ZMQ_EVENT_CONNECTED | ZMQ_EVENT_CONNECT_RETRIED | ZMQ_EVENT_DISCONNECTED);
        zmq_connect(events_.get(), events_endpoint);
    }

    void* requests() const { return requests_.get(); }

    /// Until there is a reply or an event.
    void wait(double wait_s) const {
        std::array<zmq_pollitem_t, 2> items{
            {{requests_.get(), 0, ZMQ_POLLIN, 0}, {events_.get(), 0, ZMQ_POLLIN, 0}}};
        zmq_poll(items.data(), static_cast<int>(items.size()), to_whole_ms(wait_s));
    }

    /// 0 if there is none.
    int next_event() const {
        std::uint16_t event = 0;
        if (zmq_recv(events_.get(), &event, sizeof event, ZMQ_DONTWAIT) > 0) {
            char endpoint = 0;
            zmq_recv(events_.get(), &endpoint, 1, 0);
        }
        return event;
    }

private:
    using Owned = std::unique_ptr<void, int (*)(void*)>;

    Owned open(int type) const {
        Owned socket(zmq_socket(context_.get(), type), zmq_close);
        if (!socket) {
            throw Fault(FaultKind::unavailable,
                        "ZeroMQ cannot open a socket. Close other programs.");
        }
        constexpr int no_lingering = 0;
        zmq_setsockopt(socket.get(), ZMQ_LINGER, &no_lingering, sizeof no_lingering);
        return socket;
    }

    Owned context_;
    Owned events_;
    Owned requests_;
};

ZmqLink::ZmqLink(const std::string& endpoint, std::string name, double timeout_s,
                 const std::stop_token& stop)
    : name_(std::move(name)),
      timeout_s_(timeout_s),
      sockets_(std::make_unique<Sockets>()),
      reply_(longest_reply_bytes, '\0') {
    const Deadline deadline(timeout_s_);
    int event = zmq_connect(sockets_->requests(), endpoint.c_str()) == 0 ? 0 : ZMQ_EVENT_CLOSED;
    for (bool last = false; event == 0 && !last; throw_if_stopped(stop)) {
        last = deadline.has_passed();
        sockets_->wait(longest_wait_s);
        event = sockets_->next_event();
    }
    if (event != ZMQ_EVENT_CONNECTED) {
        throw Fault(FaultKind::unavailable,
                    name_ +
                        " cannot be reached. Check its cable, its power and its address in "
                        "bench.counter.port.");
    }
}

ZmqLink::~ZmqLink() = default;

std::string ZmqLink::ask(const std::string& request, const std::stop_token& stop) {
    if (reply_is_due_) {
        receive(stop);
    }
    log_traffic(name_, Traffic::sent, request);
    if (sockets_->next_event() != 0 ||
        zmq_send(sockets_->requests(), request.data(), request.size(), ZMQ_DONTWAIT) < 0) {
        throw link_fault::unplugged(name_);
    }
    reply_is_due_ = true;
    return receive(stop);
}

std::string ZmqLink::receive(const std::stop_token& stop) {
    const Deadline deadline(timeout_s_);
    for (bool last = false; !last; throw_if_stopped(stop)) {
        last = deadline.has_passed();
        sockets_->wait(longest_wait_s);
        const int size = zmq_recv(sockets_->requests(), reply_.data(), reply_.size(), ZMQ_DONTWAIT);
        if (size >= 0) {
            reply_is_due_ = false;
            const std::string_view reply = std::string_view(reply_).substr(0, size);
            log_traffic(name_, Traffic::received, reply);
            return std::string(trim(reply));
        }
        if (sockets_->next_event() != 0) {
            throw link_fault::unplugged(name_);
        }
    }
    throw link_fault::silent(name_);
}

}  // namespace ghostphase
