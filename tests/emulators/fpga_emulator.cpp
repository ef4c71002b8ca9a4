#include <algorithm>
#include <deque>
#include <map>

#include "tests/emulators/usb_emulator.hpp"

namespace emulators {
namespace {

/// A packet leaves only when it is full, and three full ones survive every reset. The FIFO fills
/// only on demand, since a slow test machine is not the driver's fault.
class FpgaTagger final : public UsbProtocol {
public:
    explicit FpgaTagger(Lab& lab) : lab_(lab), reached_s_(lab.light.now_s()) {}

    std::optional<std::string> control(const UsbSetup& setup) override {
        advance();
        if (setup.type == 0x40 && setup.request == 1 && setup.value % 6 == 0 &&
            setup.value <= 510) {
            packet_bytes_ = setup.value;
        } else if (setup.type == 0x40 && setup.request == 2) {
            open_packet_.clear();
        } else {
            return std::nullopt;
        }
        return "";
    }

    void take(int /*endpoint*/, const std::string& bytes) override {
        for (const char byte : bytes) {
            if (!command_.empty() || byte == '\xAA') {
                command_ += byte;
            }
            if (command_.size() == 8) {
                const std::uint32_t address = little_endian_at(command_, 2, 2);
                if ((command_[1] & 1) != 0) {
                    write(address, little_endian_at(command_, 4, 4));
                }
                replies_.push_back(four_bytes(address == 0 ? 0xDEADBEEF : registers_[address]));
                command_.clear();
            }
        }
    }

    std::optional<std::string> packet(int endpoint) override {
        std::deque<std::string>& queue = endpoint == 0x88 ? replies_ : packets_;
        if (endpoint == 0x86 && fifo_.empty()) {
            advance();
        }
        fill_packets();
        if (queue.empty()) {
            return std::nullopt;
        }
        std::string bytes = std::move(queue.front());
        queue.pop_front();
        return bytes;
    }

private:
    static constexpr std::uint32_t clock_hz = 128'000'000;
    static constexpr std::uint32_t sequencer_hz = 30'000'000;

    void write(std::uint32_t address, std::uint32_t value) {
        if (address == 3 && (value & 1) != 0) {
            lab_.light.look();
        }
        advance();
        if (address == 1 || address == 2 || address == 0x21) {
            return;
        }
        registers_[address] = value;
        if (address == 3 && (value & 4) != 0) {
            timer_s_ = 0;
        } else if (address == 3 && value == 3 && timer_s_ == 0) {
            records_ = 0;
            store(1ULL << 46);
        } else if (address == 8 && (value & 1) != 0) {
            fifo_.clear();
        } else if (address == 0x20) {
            next_beat_s_ = reached_s_;
        }
    }

    /// Seconds between the changes of the first sequencer output that is recorded; 0 for none.
    double beat_s() {
        for (std::uint32_t output = 0; output < 4 && registers_[0x20] == 1; ++output) {
            if ((registers_[0x28 + 8 * output] & registers_[5] >> output & 1) != 0) {
                beat_mask_ = 1U << output;
                return (registers_[0x2A + 8 * output] + 1.0) / sequencer_hz;
            }
        }
        return 0;
    }

    void advance() {
        const double now_s = lab_.light.now_s();
        if (registers_[3] == 3) {
            for (const auto& [tick, flags] : events(now_s)) {
                store(flags << 36 | tick);
            }
        }
        timer_s_ += (registers_[3] & 6) == 2 ? now_s - reached_s_ : 0;
        reached_s_ = now_s;
        fill_packets();
    }

    /// Bits 36 and up of each record, by its tick.
    std::map<std::uint64_t, std::uint64_t> events(double now_s) {
        const auto tick_at = [&](double time_s) {
            return static_cast<std::uint64_t>((timer_s_ + (time_s - reached_s_)) * clock_hz);
        };
        std::map<std::uint64_t, std::uint64_t> flags;
        for (const Click& click : lab_.clicks(reached_s_, now_s)) {
            if (const unsigned input = registers_[4] & 1U << lab_.input_of(click)) {
                flags[tick_at(click.time_s)] |= input;
            }
        }
        const double period_s = beat_s();
        while (period_s > 0 && next_beat_s_ < now_s) {
            levels_ ^= beat_mask_;
            flags[tick_at(std::max(next_beat_s_, reached_s_))] =
                0x200 | levels_;  // displaces a strobe
            next_beat_s_ += period_s;
        }
        return flags;
    }

    void store(std::uint64_t record) {
        if (lab_.notes["no clock"] != 0) {
            return;
        }
        const bool is_hit = ++records_ % 20 == 0;
        if (is_hit && lab_.trouble == Trouble::overflow) {
            has_lost_ = true;
            return;
        }
        if (is_hit && lab_.trouble == Trouble::garbled) {
            record |= 1ULL << 35;
        }
        if (registers_[8] == 0) {
            fifo_.push_back(record | static_cast<std::uint64_t>(has_lost_) << 47);
            has_lost_ = false;
        }
    }

    void fill_packets() {
        for (; !fifo_.empty() && packets_.size() < 3; fifo_.pop_front()) {
            for (int shift = 40; shift >= 0; shift -= 8) {
                open_packet_ += static_cast<char>(fifo_.front() >> shift);
            }
            if (open_packet_.size() >= packet_bytes_) {
                packets_.push_back(open_packet_);
                open_packet_.clear();
            }
        }
    }

    Lab& lab_;
    std::map<std::uint32_t, std::uint32_t> registers_{{1, 6}, {2, clock_hz}, {0x21, sequencer_hz}};
    std::string command_ = "\xAA\x01";  ///< an earlier user left half a command
    std::deque<std::string> replies_;
    double reached_s_;
    double timer_s_ = 0;
    double next_beat_s_ = 0;
    unsigned beat_mask_ = 0;
    unsigned levels_ = 0;
    std::uint64_t records_ = 0;
    bool has_lost_ = false;
    std::deque<std::uint64_t> fifo_;
    std::size_t packet_bytes_ = 510;
    std::string open_packet_;
    std::deque<std::string> packets_;
};

}  // namespace

std::unique_ptr<Emulator> emulate_fpga_tagger(Wiring wiring) {
    return on_usb(wiring, {0x04B4, 0x1004, 0xFF, 0xFF, {0x81, 0x02, 0x86, 0x88}, 512, [](Lab& lab) {
                               return std::make_unique<FpgaTagger>(lab);
                           }});
}

}  // namespace emulators
