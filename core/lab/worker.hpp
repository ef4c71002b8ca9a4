#pragma once

#include <exception>
#include <functional>
#include <memory>
#include <thread>

#include "core/lab/lab_services.hpp"

namespace ghostphase {

/// Runs one piece of work at a time on a thread of its own, and comes back to the main thread.
/// Declare it after the members that its work uses: its destructor stops and joins the work.
class Worker {
public:
    using Work = std::function<void(const std::stop_token&)>;
    /// Runs on the main thread, with what the work threw, or null.
    using Then = std::function<void(const std::exception_ptr&)>;

    explicit Worker(PostToMainThread post) : post_(std::move(post)) {}

    /// In place of any earlier work, which is abandoned.
    void run(Work work, Then then);
    void request_stop() { thread_.request_stop(); }
    /// Stops the work and waits for it. Its `then` never runs.
    void abandon();
    bool is_busy() const { return thread_.joinable(); }

private:
    PostToMainThread post_;
    std::shared_ptr<Then> then_;
    std::jthread thread_;
};

/// The exception's message; empty for null.
std::string message_of(const std::exception_ptr& failure);

bool was_cancelled(const std::exception_ptr& failure);

}  // namespace ghostphase
