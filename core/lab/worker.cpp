#include "core/lab/worker.hpp"

#include <utility>

#include "core/base/error.hpp"

namespace ghostphase {

void Worker::run(Work work, Then then) {
    abandon();
    then_ = std::make_shared<Then>(std::move(then));
    thread_ = std::jthread([this, work = std::move(work),
                            awaited = std::weak_ptr(then_)](const std::stop_token& stop) {
        std::exception_ptr failure;
        try {
            work(stop);
        } catch (...) {
            failure = std::current_exception();
        }
        post_([this, awaited, failure = std::move(failure)] {
            if (const auto conclude = awaited.lock()) {
                abandon();
                (*conclude)(failure);
            }
        });
    });
}

void Worker::abandon() {
    thread_ = {};
    then_.reset();
}

std::string message_of(const std::exception_ptr& failure) {
    try {
        if (failure) {
            std::rethrow_exception(failure);
        }
    } catch (const std::exception& error) {
        return error.what();
    }
    return {};
}

bool was_cancelled(const std::exception_ptr& failure) {
    try {
        if (failure) {
            std::rethrow_exception(failure);
        }
    } catch (const std::exception& error) {
        return dynamic_cast<const Cancelled*>(&error) != nullptr;
    }
    return false;
}

}  // namespace ghostphase
