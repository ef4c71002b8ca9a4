#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <mutex>
#include <optional>
#include <random>
#include <vector>

namespace emulators {

struct Rates {
    double pairs_hz = 0;
    double lone_a_hz = 0;  ///< clicks of detector A without a partner
};

struct Totals {
    std::uint64_t a = 0;
    std::uint64_t b = 0;
    std::uint64_t pairs = 0;
};

struct Click {
    double time_s = 0;
    bool is_b = false;
};

/// What the two detectors see. It remembers its past, so an emulator that is held up by a busy
/// computer still counts as the device would have. Clicks are evenly spaced: any gate holds its
/// mean to within one. Any thread may use it.
class Light {
public:
    double now_s() const;
    /// From now on.
    void set(Rates rates);
    /// Before the first rate is set: clicks come at random, as real ones do. Each takes memory.
    void make_random();
    /// Makes `look` take the rates from here.
    void follow(std::function<Rates()> source);
    /// Emulators call it where a gate opens.
    void look();

    Totals totals(double from_s, double to_s) const;
    /// In order of time.
    std::vector<Click> clicks(double from_s, double to_s, double delay_b_s) const;

private:
    /// One kind of click, which falls wherever the integral of its rate passes a whole number.
    class Train {
    public:
        explicit Train(double phase) : stretches_{{0, 0, phase}} {}
        void make_random(unsigned seed) { random_.emplace(seed); }
        void set(double time_s, double rate_hz);
        std::uint64_t clicks_before(double time_s) const;
        void append(double from_s, double to_s, double delay_s, bool is_b,
                    std::vector<Click>& clicks) const;

    private:
        struct Stretch {
            double start_s;
            double rate_hz;
            double integral;  ///< at its start
        };
        std::vector<Stretch>::const_iterator stretch_at(double time_s) const;
        double integral(double time_s) const;

        std::vector<Stretch> stretches_;
        /// In random light, the values of the integral that stand in for the whole numbers.
        mutable std::vector<double> levels_{0};
        mutable std::optional<std::mt19937_64> random_;
    };

    std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
    mutable std::mutex mutex_;
    std::function<Rates()> source_;
    Train pairs_{0.5};
    Train lone_a_{0.137};
};

}  // namespace emulators
