#include "drivers/displays/x11/x11_connection.hpp"

#include <poll.h>
#include <xcb/xcbext.h>

#include "core/base/error.hpp"
#include "drivers/displays/panel_window.hpp"

namespace ghostphase {

X11Connection::X11Connection() : connection_(nullptr, xcb_disconnect) {
    int number = 0;
    connection_.reset(xcb_connect(nullptr, &number));
    if (xcb_connection_has_error(get()) != 0) {
        throw Fault(FaultKind::unavailable, "The X server cannot be reached. Check DISPLAY.");
    }
    xcb_screen_iterator_t desktops = xcb_setup_roots_iterator(xcb_get_setup(get()));
    for (; number > 0; --number) {
        xcb_screen_next(&desktops);
    }
    desktop_ = desktops.data;
}

const xcb_query_extension_reply_t* X11Connection::extension(xcb_extension_t& id) const {
    const xcb_query_extension_reply_t* found = xcb_get_extension_data(get(), &id);
    return found != nullptr && found->present != 0 ? found : nullptr;
}

xcb_atom_t X11Connection::atom(std::string_view name) {
    const auto found =
        reply<xcb_intern_atom_reply_t>(xcb_intern_atom(get(), 0, name.size(), name.data()));
    return found ? found->atom : xcb_atom_t{XCB_ATOM_NONE};
}

void X11Connection::synchronise(const std::stop_token& stop) {
    reply<xcb_get_input_focus_reply_t>(xcb_get_input_focus(get()), stop);
}

void X11Connection::wait_until(const std::function<bool()>& is_done, const std::stop_token& stop) {
    // Waits are counted, not timed, so that a program that was suspended does not blame the server.
    constexpr int wait_ms = 50;
    xcb_flush(get());
    for (int waited_ms = 0;;) {
        const bool done = is_done();
        if (xcb_connection_has_error(get()) != 0) {
            throw Fault(FaultKind::screen_lost, "The connection to the X server has broken.");
        }
        if (done) {
            return;
        }
        throw_if_stopped(stop);
        if (waited_ms >= 1000 * window_system_patience_s) {
            throw Fault(FaultKind::screen_lost,
                        "The X server does not answer, so the SLM's frame may "
                        "not be on screen.");
        }
        pollfd line{.fd = xcb_get_file_descriptor(get()), .events = POLLIN};
        waited_ms += poll(&line, 1, wait_ms) == 0 ? wait_ms : 1;
    }
}

void* X11Connection::await_reply(unsigned sequence, const std::stop_token& stop) {
    void* answer = nullptr;
    xcb_generic_error_t* refusal = nullptr;
    try {
        wait_until([&] { return xcb_poll_for_reply(get(), sequence, &answer, &refusal) != 0; },
                   stop);
    } catch (...) {
        xcb_discard_reply(get(), sequence);
        std::free(answer);
        std::free(refusal);
        throw;
    }
    std::free(refusal);
    return answer;
}

}  // namespace ghostphase
