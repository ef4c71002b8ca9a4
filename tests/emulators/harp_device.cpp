#include "tests/emulators/harp_device.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <map>
#include <thread>

namespace emulators {
namespace {

constexpr int open_failed = -1;
constexpr int not_open = -10;
constexpr int running = -16;
constexpr int bad_argument = -17;
constexpr int not_initialised = -22;
constexpr int not_calibrated = -23;
constexpr int usb_failed = -36;
constexpr int only_index = 1;

HarpDevice*& made_by_test() {
    static HarpDevice* device = nullptr;
    return device;
}

}  // namespace

HarpDevice::HarpDevice(Wiring wiring, std::string prefix)
    : Emulator(wiring), prefix_(std::move(prefix)) {}

HarpDevice::~HarpDevice() {
    if (made_by_test() == this) {
        made_by_test() = nullptr;
    }
}

HarpDevice& HarpDevice::attached(const std::string& prefix) {
    if (made_by_test() != nullptr && made_by_test()->prefix_ == prefix) {
        return *made_by_test();
    }
    static std::map<std::string, HarpDevice> standing;
    const auto [entry, is_new] =
        standing.try_emplace(prefix, prefix == "PH" ? Wiring{0, 1} : Wiring{1, 2}, prefix);
    if (is_new) {
        entry->second.light().set({10'000, 5000});
    }
    return entry->second;
}

void HarpDevice::replay(std::vector<std::uint32_t> records, double period_s) {
    replay_ = std::move(records);
    replay_period_s_ = period_s;
}

int HarpDevice::open(int index, char* serial) {
    if (index != only_index || lab_.trouble == Trouble::unplugged) {
        return open_failed;
    }
    std::memcpy(serial, port().c_str(), port().size() + 1);
    is_open_ = true;
    return 0;
}

int HarpDevice::close(int index) {
    if (index == only_index) {
        is_open_ = is_ready_ = false;
    }
    return 0;
}

int HarpDevice::initialise(int index, int mode) {
    if (state(index) != 0 && state(index) != not_initialised) {
        return state(index);
    }
    if (mode == 2 && lab_.notes["no tagging option"] != 0) {
        return bad_argument;
    }
    is_ready_ = true;
    is_calibrated_ = prefix_ != "PH" && prefix_ != "HH";
    edge_modes_ = 0;
    binning_ = prefix_ == "TH260" ? 3 : 0;
    triggering_ = 0;
    enabled_ = ~0U;
    ends_s_ = reached_s_ = 0;
    fifo_.clear();
    return 0;
}

int HarpDevice::calibrate(int index) {
    is_calibrated_ = true;
    return state(index);
}

int HarpDevice::state(int index) const {
    if (index != only_index || !is_open_) {
        return not_open;
    }
    if (lab_.trouble == Trouble::unplugged) {
        return usb_failed;
    }
    return is_ready_ ? 0 : not_initialised;
}

const char* HarpDevice::model() const {
    static const std::map<std::string, const char*> models = {{"PH", "PicoHarp 300"},
                                                              {"HH", "HydraHarp 400"},
                                                              {"MH", "MultiHarp 150"},
                                                              {"PH330", "PicoHarp 330"},
                                                              {"TH260", "TimeHarp 260 P"}};
    return lab_.notes["model N"] != 0 ? "TimeHarp 260 N" : models.at(prefix_);
}

double HarpDevice::tick_ps() const {
    if (prefix_ == "TH260") {
        return lab_.notes["model N"] != 0 ? 250 : 25;
    }
    return prefix_ == "PH" ? 4 : (prefix_ == "MH" ? 5 : 1);
}

int HarpDevice::features(int index, int* features) const {
    *features = lab_.notes["no tagging option"] != 0 ? 0x1 : 0x7;
    return state(index);
}

int HarpDevice::set_divider(int index, int divider) {
    if (const double failures = lab_.notes["USB failures"]; failures > 0) {
        lab_.notes.set("USB failures", failures - 1);
        return usb_failed;
    }
    return divider == 1 ? state(index) : bad_argument;
}

int HarpDevice::set_binning(int index, int binning) {
    binning_ = binning;
    return state(index);
}

int HarpDevice::set_trigger_mode(int index, int front_panel_channel, int mode) {
    if (mode == 0 && lab_.notes["no edge triggers"] != 0) {
        return bad_argument;
    }
    edge_modes_ |= static_cast<unsigned>(mode == 0) << front_panel_channel;
    return state(index);
}

int HarpDevice::set_level(int index, int front_panel_channel, int level_mv, bool is_edge,
                          int detail) {
    const bool wants_edge = prefix_ == "MH" || lab_.notes["model N"] != 0 ||
                            (edge_modes_ >> front_panel_channel & 1) != 0;
    // The older discriminators take a depth, and the newer a negative level.
    const int depth_sign = prefix_ == "PH" || prefix_ == "HH" ? 1 : -1;
    const bool is_valid = is_edge ? std::abs(level_mv) <= 1200 && detail == (level_mv > 0 ? 1 : 0)
                                  : depth_sign * level_mv >= 0 && std::abs(level_mv) <= 800 &&
                                        depth_sign * detail >= 0;
    if (!is_valid || is_edge != wants_edge || front_panel_channel > inputs()) {
        return bad_argument;
    }
    triggering_ |= 1U << front_panel_channel;
    return state(index);
}

int HarpDevice::enable(int index, int front_panel_channel, int on) {
    enabled_ &= ~(1U << front_panel_channel);
    enabled_ |= static_cast<unsigned>(on) << front_panel_channel;
    return state(index);
}

int HarpDevice::start(int index, int time_ms) {
    if (time_ms < 1 || time_ms > 360'000'000) {
        return bad_argument;
    }
    if (!is_calibrated_ || lab_.light.now_s() < ends_s_) {
        return is_calibrated_ ? running : not_calibrated;
    }
    lab_.light.look();
    started_s_ = reached_s_ = lab_.light.now_s();
    ends_s_ = started_s_ + time_ms * 1e-3;
    periods_ = replayed_ = 0;
    reads_after_end_ = 0;
    lab_.notes.set("waits after the gate", 0);
    fifo_.push_back(prefix_ == "PH" ? 0xF0000001 : 0x82000000);  // a marker
    return state(index);
}

int HarpDevice::stop(int index) {
    ends_s_ = std::min(ends_s_, lab_.light.now_s());
    record_until(ends_s_);
    reads_after_end_ = 100;
    return state(index);
}

int HarpDevice::status(int index, int* done) const {
    *done = lab_.light.now_s() >= ends_s_ && lab_.trouble != Trouble::silent ? 1 : 0;
    return state(index);
}

int HarpDevice::flags(int index, int* flags) const {
    const bool is_pico = prefix_ == "PH";
    *flags = is_pico ? 0 : 0x04;  // with a detector or nothing on it, the sync counts as lost
    if (lab_.trouble == Trouble::overflow) {
        *flags |= is_pico ? 0x01 : (prefix_ == "TH260" ? 0x08 : (prefix_ == "PH330" ? 0x40 : 0x02));
    } else if (lab_.trouble == Trouble::garbled) {
        *flags |=
            is_pico ? 0x100 : (prefix_ == "TH260" ? 0x20 : (prefix_ == "PH330" ? 0x80 : 0x10));
    }
    return state(index);
}

int HarpDevice::read(int index, unsigned* buffer, int most, int* size) {
    if (most % (prefix_ == "PH" ? 512 : 128) != 0 || (!is_new() && most > 131072)) {
        return bad_argument;
    }
    buffer[most - 1] = 0;  // the whole buffer is the library's
    if (!replay_.empty()) {
        *size = read_replay(buffer, most);
        return state(index);
    }
    record_until(std::min(lab_.light.now_s(), ends_s_));
    if ((prefix_ == "PH" || prefix_ == "HH") && std::ssize(fifo_) < most) {
        if (lab_.light.now_s() >= ends_s_ && fifo_.empty()) {
            lab_.notes.set("waits after the gate", lab_.notes["waits after the gate"] + 1);
        }
        std::this_thread::sleep_for(std::chrono::milliseconds(prefix_ == "PH" ? 80 : 10));
    }
    const double now_s = lab_.light.now_s();
    record_until(std::min(now_s, ends_s_));
    *size = static_cast<int>(std::min<std::size_t>(fifo_.size(), most));
    if (*size < 128 && (now_s < ends_s_ || (is_new() && ++reads_after_end_ <= 4))) {
        *size = 0;
    } else if (*size >= 128) {
        *size -= *size % 128;
    }
    std::copy_n(fifo_.begin(), *size, buffer);
    fifo_.erase(fifo_.begin(), fifo_.begin() + *size);
    return state(index);
}

int HarpDevice::read_replay(unsigned* buffer, int most) {
    const double periods = (std::min(lab_.light.now_s(), ends_s_) - started_s_) / replay_period_s_;
    const auto due = static_cast<std::uint64_t>(periods * static_cast<double>(replay_.size()));
    const std::size_t offset = replayed_ % replay_.size();
    const std::size_t size = std::min<std::size_t>(
        {due - replayed_, replay_.size() - offset, static_cast<std::size_t>(most)});
    std::copy_n(replay_.data() + offset, size, buffer);
    replayed_ += size;
    return static_cast<int>(size);
}

void HarpDevice::record_until(double time_s) {
    if (time_s <= reached_s_) {
        return;
    }
    const auto tick_at = [&](double at_s) {
        return static_cast<std::uint64_t>((at_s - started_s_) * 1e12 / tick_ps());
    };
    for (const Click& click : lab_.clicks(reached_s_, time_s)) {
        const auto channel = static_cast<std::uint32_t>(lab_.input_of(click));
        if (((enabled_ & triggering_) >> channel & 1) == 0) {
            continue;
        }
        const std::uint64_t tick = tick_at(click.time_s);
        record_overflows(tick);
        if (prefix_ == "PH") {
            fifo_.push_back(channel << 28 | tick % 210'698'240);
        } else {
            fifo_.push_back((channel == 0 ? 1U << 31 : (channel - 1) << 25) | tick % 33'554'432);
        }
    }
    record_overflows(tick_at(time_s));
    reached_s_ = time_s;
}

void HarpDevice::record_overflows(std::uint64_t tick) {
    if (prefix_ == "PH") {
        for (; periods_ < tick / 210'698'240; ++periods_) {
            fifo_.push_back(0xF0000000);
        }
    } else if (periods_ < tick / 33'554'432) {
        fifo_.push_back(0xFE000000 + (tick / 33'554'432 - periods_));
        periods_ = tick / 33'554'432;
    }
}

std::unique_ptr<Emulator> emulate_harp(Wiring wiring, const std::string& prefix) {
    auto device = std::make_unique<HarpDevice>(wiring, prefix);
    made_by_test() = device.get();
    return device;
}

std::unique_ptr<Emulator> replay_on_multiharp(std::vector<std::uint32_t> records, double period_s) {
    auto device = emulate_harp({}, "MH");
    made_by_test()->replay(std::move(records), period_s);
    return device;
}

}  // namespace emulators
