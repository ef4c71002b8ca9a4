#pragma once

#include <gtest/gtest.h>

#include <condition_variable>
#include <deque>
#include <functional>
#include <memory>
#include <mutex>

#include "core/lab/lab.hpp"
#include "drivers/open_bench.hpp"
#include "tests/support/paths.hpp"

namespace ghostphase::test {

/// Labs on the simulated bench that share one folder, as copies of the program do. The test's own
/// thread is their main thread.
class LabFixture : public testing::Test {
protected:
    LabFixture() {
        services.lock_folder = home / "locks";
        services.name_devices = [this](const Settings&) { return devices; };
        services.open_bench = [this, open = services.open_bench](const Settings& settings) {
            if (on_opening) {
                on_opening();
            }
            return open(settings);
        };
    }

    std::unique_ptr<Lab> make_lab() {
        auto lab = std::make_unique<Lab>(services, [this](std::function<void()> work) {
            const std::scoped_lock lock(mutex_);
            posted_.push_back(std::move(work));
            has_work_.notify_one();
        });
        lab->sessions_folder = home / "sessions";
        return lab;
    }

    Settings small_scan(const std::string& object = "pi-slit") const {
        Settings settings(services.schema);
        settings.set("scan.size", 4);
        settings.set("scan.object", object);
        return settings;
    }

    void serve_until(const std::function<bool()>& is_done) {
        while (!is_done()) {
            std::unique_lock lock(mutex_);
            ASSERT_TRUE(has_work_.wait_for(lock, std::chrono::minutes(1),
                                           [this] { return !posted_.empty(); }));
            const std::function<void()> work = std::move(posted_.front());
            posted_.pop_front();
            lock.unlock();
            work();
        }
    }

    ScratchFolder home;
    LabServices services = driver_services();
    std::vector<DeviceName> devices;
    std::function<void()> on_opening;

private:
    std::mutex mutex_;
    std::condition_variable has_work_;
    std::deque<std::function<void()>> posted_;
};

}  // namespace ghostphase::test
