#include "core/lab/scan_queue.hpp"

#include <algorithm>

#include "core/base/error.hpp"
#include "core/base/log.hpp"

namespace ghostphase {

void ScanQueue::keep_in(const Path& file, const LabServices& services) {
    file_.emplace(file, services.lock_folder).adopt(services.schema, entries_);
}

QueueEntry& ScanQueue::at(int index) {
    if (index < 0 || index >= std::ssize(entries_)) {
        throw InputError(fmt::format("The queue has {} scans, counted from 0, and no number {}.",
                                     entries_.size(), index));
    }
    return entries_[index];
}

void ScanQueue::add(QueueEntry entry) {
    entries_.push_back(std::move(entry));
    save();
}

void ScanQueue::remove(int index) {
    at(index);
    entries_.erase(entries_.begin() + index);
    save();
}

void ScanQueue::exchange(int first, int second) {
    std::swap(at(first), at(second));
    save();
}

void ScanQueue::set_on(bool on) {
    if (on && !is_on_) {
        for (QueueEntry& entry : entries_) {
            entry.problem.clear();
        }
    }
    is_on_ = on;
    stop_waiting();
    changed.notify();
}

void ScanQueue::advance() {
    for (int i = 0; is_on_ && i < std::ssize(entries_); ++i) {
        if (!entries_[i].problem.empty()) {
            continue;
        }
        try {
            starter_(entries_[i]);
        } catch (const InputError& error) {
            // One missing picture must not cost the rest of the night.
            entries_[i].problem = error.what();
            warned.notify("A queued scan could not start, and stays in the queue. " +
                          entries_[i].problem);
            continue;
        } catch (const std::exception& error) {
            wait_out(error.what());
            return;
        }
        stop_waiting();
        try {
            QueueEntry& entry = entries_[i];
            if (auto& series = entry.series; series && ++series->next < series->size()) {
                entry.duration_s -= entry.duration_s / (series->size() - series->next + 1);
                save();
            } else {
                remove(i);
            }
        } catch (const std::exception& error) {
            warned.notify(std::string("The queue could not be saved. ") + error.what());
        }
        return;
    }
    set_on(false);
}

void ScanQueue::wait_out(const std::string& obstacle) {
    if (obstacle != obstacle_) {
        program_log().warn("The queue waits. {}", obstacle);
        obstacle_ = obstacle;
    }
    // Less and less often, since each try may open devices.
    retry_after_s_ = std::clamp(2 * retry_after_s_, 0.5, 15.0);
    retry_.run([wait_s = retry_after_s_](
                   const std::stop_token& stop) { SteadyClock().wait(wait_s, stop); },
               [this](const std::exception_ptr& /*none*/) { advance(); });
    changed.notify();
}

void ScanQueue::stop_waiting() {
    retry_.abandon();
    retry_after_s_ = 0;
    obstacle_.clear();
}

void ScanQueue::save() {
    changed.notify();
    if (file_) {
        file_->save(entries_);
    }
}

}  // namespace ghostphase
