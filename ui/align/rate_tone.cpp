#include "ui/align/rate_tone.hpp"

#include <algorithm>

#include "core/base/geometry.hpp"

namespace ghostphase::ui {
namespace {

constexpr double concert_pitch_hz = 440;
constexpr double lowest_pitch_hz = 110;
constexpr double highest_pitch_hz = 3520;

void play_tone(Speaker& speaker, const std::atomic<double>& wanted_hz,
               const std::stop_token& stop) {
    constexpr double loudness = 8000;
    constexpr double glide_per_sample = 40.0 / Speaker::samples_per_s;
    std::vector<std::int16_t> samples(Speaker::samples_per_s / 50);
    double pitch_hz = wanted_hz;
    double phase_rad = 0;
    while (!stop.stop_requested()) {
        const double target_hz = wanted_hz;
        for (std::int16_t& sample : samples) {
            pitch_hz += glide_per_sample * (target_hz - pitch_hz);
            phase_rad = wrap_phase(phase_rad + two_pi * pitch_hz / Speaker::samples_per_s);
            sample = static_cast<std::int16_t>(loudness * std::sin(phase_rad));
        }
        speaker.play(samples);
    }
}

}  // namespace

RateTone::RateTone(const Services& services, QObject* parent)
    : QObject(parent), services_(services) {
    connect(&playing_, &BackgroundTask::failed, this, &RateTone::failed);
}

void RateTone::follow(double rate_hz) {
    const bool begins = rate_at_440_hz_ == 0;
    // A rate that outgrows the top of the scale begins again from 440 Hz, and so can still be heard
    // to rise.
    if (begins || rate_hz / rate_at_440_hz_ * concert_pitch_hz > highest_pitch_hz) {
        rate_at_440_hz_ = std::max(rate_hz, 1.0);
    }
    pitch_hz_ = std::max(rate_hz / rate_at_440_hz_ * concert_pitch_hz, lowest_pitch_hz);
    if (begins) {
        playing_.run([this](const std::stop_token& stop) {
            play_tone(*services_.open_speaker(), pitch_hz_, stop);
            return nullptr;
        });
    }
}

void RateTone::fall_silent() {
    rate_at_440_hz_ = 0;
    playing_.cancel();
}

}  // namespace ghostphase::ui
