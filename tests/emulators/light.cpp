#include "tests/emulators/light.hpp"

#include <algorithm>

namespace emulators {

double Light::now_s() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

void Light::set(Rates rates) {
    const std::scoped_lock lock(mutex_);
    pairs_.set(now_s(), rates.pairs_hz);
    lone_a_.set(now_s(), rates.lone_a_hz);
}

void Light::make_random() {
    const std::scoped_lock lock(mutex_);
    pairs_.make_random(1);
    lone_a_.make_random(2);
}

void Light::follow(std::function<Rates()> source) {
    const std::scoped_lock lock(mutex_);
    source_ = std::move(source);
}

void Light::look() {
    std::unique_lock lock(mutex_);
    const auto source = source_;
    lock.unlock();
    if (source) {
        set(source());
    }
}

Totals Light::totals(double from_s, double to_s) const {
    const std::scoped_lock lock(mutex_);
    const std::uint64_t pairs = pairs_.clicks_before(to_s) - pairs_.clicks_before(from_s);
    return {pairs + lone_a_.clicks_before(to_s) - lone_a_.clicks_before(from_s), pairs, pairs};
}

std::vector<Click> Light::clicks(double from_s, double to_s, double delay_b_s) const {
    const std::scoped_lock lock(mutex_);
    std::vector<Click> all;
    pairs_.append(from_s, to_s, 0, false, all);
    pairs_.append(from_s - delay_b_s, to_s - delay_b_s, delay_b_s, true, all);
    lone_a_.append(from_s, to_s, 0, false, all);
    std::ranges::stable_sort(all, {}, &Click::time_s);
    for (Click& click : all) {
        click.time_s = std::clamp(click.time_s, from_s, to_s);  // against rounding
    }
    return all;
}

void Light::Train::set(double time_s, double rate_hz) {
    stretches_.push_back({time_s, rate_hz, integral(time_s)});
}

std::vector<Light::Train::Stretch>::const_iterator Light::Train::stretch_at(double time_s) const {
    return std::ranges::upper_bound(stretches_, std::max(time_s, 0.0), {}, &Stretch::start_s) - 1;
}

double Light::Train::integral(double time_s) const {
    const Stretch& stretch = *stretch_at(time_s);
    return stretch.integral + (time_s - stretch.start_s) * stretch.rate_hz;
}

std::uint64_t Light::Train::clicks_before(double time_s) const {
    const double level = integral(time_s);
    if (!random_) {
        return static_cast<std::uint64_t>(level);
    }
    while (levels_.back() <= level) {
        levels_.push_back(std::max(levels_.back(), 1.0) +
                          std::exponential_distribution()(*random_));
    }
    return std::ranges::upper_bound(levels_, level) - levels_.begin() - 1;
}

void Light::Train::append(double from_s, double to_s, double delay_s, bool is_b,
                          std::vector<Click>& clicks) const {
    auto stretch = stretch_at(from_s);
    const std::uint64_t last = clicks_before(to_s);
    for (std::uint64_t number = clicks_before(from_s) + 1; number <= last; ++number) {
        const double level = random_ ? levels_[number] : static_cast<double>(number);
        while (stretch + 1 != stretches_.end() && (stretch + 1)->integral < level) {
            ++stretch;
        }
        clicks.push_back(
            {stretch->start_s + (level - stretch->integral) / stretch->rate_hz + delay_s, is_b});
    }
}

}  // namespace emulators
