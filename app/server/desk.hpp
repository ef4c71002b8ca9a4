#pragma once

#include <atomic>
#include <functional>
#include <future>
#include <map>
#include <memory>
#include <nlohmann/json.hpp>
#include <vector>

#include "core/lab/lab.hpp"

namespace ghostphase {

/// Where the server's threads hand their work to the main thread, and what the server remembers
/// there. Only `ask` and `await` are for other threads.
class Desk {
public:
    /// Only the scan section of `given` is used.
    Desk(Lab& lab, PostToMainThread post, const Settings& given);

    /// Has `work` run on the main thread, and returns or throws what it does.
    template <class Work>
    auto ask(Work work) {
        auto task = std::make_shared<std::packaged_task<decltype(work())()>>(std::move(work));
        auto answer = task->get_future();
        post_([task, is_closed = is_closed_] {
            if (!*is_closed) {
                (*task)();
            }
        });
        return await(std::move(answer));
    }

    /// Throws Cancelled once the desk has closed, since the main thread then answers no more.
    template <class Value>
    Value await(std::future<Value> answer) const {
        while (answer.wait_for(std::chrono::milliseconds(50)) != std::future_status::ready) {
            if (*is_closed_) {
                throw Cancelled();
            }
        }
        return answer.get();
    }

    void close() { *is_closed_ = true; }

    Lab& lab() { return lab_; }

    /// The lab's bench with the server's own recipe: what is in a window's form is not a script's.
    Settings settings() const;
    void set_settings(const Settings& settings);

    nlohmann::ordered_json status() const;
    /// Scans and calibrations are each numbered from 1 as they start, whoever starts them.
    int scan_number() const { return scan_number_; }
    /// Throws NotFound for a scan that is not among the last thousand.
    nlohmann::ordered_json scan_status(int number) const;
    /// The answer to whoever has just started it, with what opening the bench warned of.
    nlohmann::ordered_json new_scan_status() const;
    nlohmann::ordered_json calibration_status() const;

private:
    nlohmann::ordered_json present_scan() const;

    Lab& lab_;
    PostToMainThread post_;
    std::shared_ptr<std::atomic<bool>> is_closed_ = std::make_shared<std::atomic<bool>>(false);
    Settings recipe_;
    int scan_number_;
    int calibration_number_;
    std::vector<std::string> bench_warnings_;  ///< from its last opening
    std::map<int, nlohmann::ordered_json> ended_scans_;
    std::vector<Subscription> subscriptions_;
};

}  // namespace ghostphase
