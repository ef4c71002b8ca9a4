#include "ui/control/notices.hpp"

#include <algorithm>

#include "core/lab/bench_keeper.hpp"

namespace ghostphase::ui {

void Notices::show(Notice notice) {
    const auto same_topic = std::ranges::find(notices_, notice.topic, &Notice::topic);
    if (same_topic == notices_.end()) {
        notices_.push_back(std::move(notice));
    } else {
        *same_topic = std::move(notice);
    }
    emit changed();
}

void Notices::withdraw(const QString& topic) {
    if (std::erase_if(notices_, [&](const Notice& notice) { return notice.topic == topic; }) > 0) {
        emit changed();
    }
}

void Notices::show_error(const QString& message) {
    show({"error", Notice::Level::fault, message});
}

bool Notices::attempt(const std::function<void()>& action) {
    withdraw("error");
    try {
        action();
        return true;
    } catch (const BenchBusy& busy) {
        show({busy_topic, Notice::Level::caution, QString::fromUtf8(busy.what())});
        return false;
    } catch (const std::exception& error) {
        show_error(QString::fromUtf8(error.what()));
        return false;
    }
}

}  // namespace ghostphase::ui
