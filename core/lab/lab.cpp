#include "core/lab/lab.hpp"

#include "core/session/session.hpp"

namespace ghostphase {

Lab::Lab(LabServices given, const PostToMainThread& post)
    : services(std::move(given)),
      keeper(services),
      scans(services, keeper, post),
      calibrations(services, keeper, post),
      queue([this](const QueueEntry& entry) { start_queued(entry); }, post),
      settings_(services.schema),
      next_turn_(post) {
    after_each_scan_ = scans.finished.add([this] {
        if (queue.is_on()) {
            // Later, so that every face has seen one scan end before the next begins.
            next_turn_.run([](const std::stop_token& /*stop*/) {},
                           [this](const std::exception_ptr& /*none*/) { follow_scan(); });
        }
    });
}

void Lab::set_settings(Settings settings) {
    settings_ = std::move(settings);
    settings_changed.notify();
}

void Lab::run_queue() {
    queue.set_on(true);
    if (!scans.is_active()) {
        queue.advance();
    }
}

void Lab::follow_scan() {
    if (scans.is_active()) {
        return;
    }
    if (scans.status().state == ScanState::completed) {
        queue.advance();
    } else {
        queue.set_on(false);
    }
}

void Lab::start_queued(const QueueEntry& entry) {
    if (!queue.obstacle().empty()) {
        keeper.require_free();  // whoever has it may be mending it, and is not to be driven off
    }
    Settings settings = settings_;
    settings.take_section("scan", entry.settings);
    try {
        scans.start(settings, new_session_folder(sessions_folder), entry.notes);
    } catch (const InputError&) {
        // An unplugged screen is bad input too. The recipe is to blame only if the bench opens for
        // the plainest of recipes.
        settings.take_section("scan", Settings(services.schema));
        settings.set("scan.size", 2);
        try {
            keeper.borrow("a scan", settings);
        } catch (const InputError& error) {
            throw Fault(FaultKind::unavailable, error.what());
        }
        throw;
    }
}

}  // namespace ghostphase
