#include "tests/emulators/tdc_device.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace emulators {
namespace {

constexpr int not_connected = 2;
constexpr int out_of_range = 10;

TdcDevice*& tdc_made_by_test() {
    static TdcDevice* device = nullptr;
    return device;
}

}  // namespace

TdcDevice::TdcDevice(Wiring wiring) : Emulator(wiring) {}

TdcDevice::~TdcDevice() {
    if (tdc_made_by_test() == this) {
        tdc_made_by_test() = nullptr;
    }
}

TdcDevice& TdcDevice::attached() {
    if (tdc_made_by_test() != nullptr) {
        return *tdc_made_by_test();
    }
    static TdcDevice standing({1, 2});
    static std::once_flag lit;
    std::call_once(lit, [] { standing.light().set({10'000, 5000}); });
    return standing;
}

int TdcDevice::connect(int id, double tick_ps) {
    is_connected_ =
        (id == -1 || std::to_string(id) == port()) && lab_.trouble != Trouble::unplugged;
    start_is_on_ = has_lost_ = true;
    enabled_ = skewed_ = ~0U;
    blind_ = 0;
    ring_tags_ = 0;
    exposure_s_ = 0;
    tick_ps_ = tick_ps;
    read_s_ = lab_.light.now_s();
    return is_connected_ ? 0 : not_connected;
}

int TdcDevice::disconnect() {
    is_connected_ = false;
    return 0;
}

int TdcDevice::state() const {
    return is_connected_ && lab_.trouble == Trouble::unplugged ? not_connected : 0;
}

bool TdcDevice::is_streaming() const {
    return is_connected_ && lab_.trouble != Trouble::unplugged && lab_.trouble != Trouble::silent;
}

int TdcDevice::enable(bool start, unsigned inputs) {
    start_is_on_ = start;
    enabled_ = inputs;
    return state();
}

int TdcDevice::set_delay(int input, int delay) {
    if (input > 0 && delay == 0) {
        skewed_ &= ~(1U << (input - 1));
    }
    return state();
}

int TdcDevice::set_level(int input, int type, int rising, double level_v) {
    if (input < 1 || type != 3 || level_v < -2 || level_v > 3 || lab_.notes["model 1A"] != 0) {
        return out_of_range;
    }
    if (rising != 1 || level_v < 0.1) {  // the detectors give TTL
        blind_ |= 1U << (input - 1);
    }
    lab_.notes.set("level of " + std::to_string(input), level_v);
    return state();
}

int TdcDevice::set_ring(int size) {
    ring_tags_ = size;
    return size < 1 || size > 1'000'000 ? out_of_range : state();
}

int TdcDevice::set_exposure(int time_ms) {
    exposure_s_ = time_ms * 1e-3;
    exposed_s_ = lab_.light.now_s();
    return state();
}

int TdcDevice::read(int empties, std::int64_t* ticks, std::uint8_t* channels, int* count) {
    constexpr std::int64_t days_ps = 260'182'250'071'800'102;
    const double burst_s = 0.008 + lab_.notes["longer bursts"];
    const double until_s =
        std::max(read_s_, burst_s * std::floor((lab_.light.now_s() - 0.004) / burst_s));
    std::vector<Click> clicks =
        is_streaming() ? lab_.clicks(read_s_, until_s) : std::vector<Click>();
    std::erase_if(clicks, [&](const Click& click) {
        return ((enabled_ & ~blind_) >> (lab_.input_of(click) - 1) & 1) == 0;
    });
    clicks.erase(clicks.begin(), clicks.end() - std::min(clicks.size(), ring_tags_));
    if (ring_tags_ > 0) {
        ticks[ring_tags_ - 1] = channels[ring_tags_ - 1] = 0;  // both arrays are the library's
    }
    *count = 0;
    for (const Click& click : clicks) {
        const int channel = lab_.input_of(click) - 1;
        const double skew_s = (skewed_ >> channel & 1) * 20e-9 * channel;
        // A pulse on the start input resets the clock.
        const bool is_reset =
            start_is_on_ || (lab_.trouble == Trouble::garbled && *count % 20 == 9);
        ticks[*count] = std::llround((click.time_s + skew_s) * 1e12 / tick_ps_) +
                        (is_reset && *count > 0 ? 0 : days_ps / std::llround(tick_ps_));
        channels[(*count)++] = channel;
    }
    has_lost_ = has_lost_ || lab_.trouble == Trouble::overflow;
    read_s_ = empties != 0 ? until_s : read_s_;
    return 0;
}

int TdcDevice::read_loss(int* lost) {
    *lost = std::exchange(has_lost_, false) ? 1 : 0;
    return 0;
}

int TdcDevice::read_exposures(int* exposures) {
    const double whole =
        exposure_s_ > 0 ? std::floor((lab_.light.now_s() - exposed_s_) / exposure_s_) : 0;
    exposed_s_ += whole * exposure_s_;
    *exposures = is_streaming() ? static_cast<int>(whole) : 0;
    return 0;
}

std::unique_ptr<Emulator> emulate_qutools(Wiring wiring) {
    auto device = std::make_unique<TdcDevice>(wiring);
    tdc_made_by_test() = device.get();
    return device;
}

}  // namespace emulators
