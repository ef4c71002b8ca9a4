#pragma once

#include <atomic>

#include "ui/control/background_task.hpp"
#include "ui/services.hpp"

namespace ghostphase::ui {

/// A tone whose pitch is in proportion to a rate, for whoever has both hands on the mirrors.
class RateTone : public QObject {
    Q_OBJECT
public:
    RateTone(const Services& services, QObject* parent);

    /// The first rate after a silence sounds as 440 Hz.
    void follow(double rate_hz);
    void fall_silent();

signals:
    void failed(const QString& message);

private:
    const Services& services_;
    double rate_at_440_hz_ = 0;
    std::atomic<double> pitch_hz_ = 0;
    BackgroundTask playing_;
};

}  // namespace ghostphase::ui
