#include <array>
#include <cmath>
#include <set>

#include "tests/emulators/serial_emulator.hpp"

namespace emulators {
namespace {

/// It free-runs and holds only the last finished sample. Its data ID wraps far sooner than a real
/// one's, so that every test meets a wrap. Other software has left a dead time on each input.
class Abacus final : public SerialProtocol {
public:
    Abacus(Lab& lab, std::string model)
        : lab_(lab),
          model_(std::move(model)),
          is_narrow_(std::set<std::string>{"AB1002", "AB1502", "AB1902"}.contains(model_)),
          restarted_s_(lab.light.now_s()) {
        settings_[is_narrow_ ? 19 : 80] = is_narrow_ ? 1 : 0x900A;
        settings_[is_narrow_ ? 20 : 81] = is_narrow_ ? 10 : 0x100A;
        for (int input = 0; input < (is_narrow_ ? 2 : 8); ++input) {
            settings_[is_narrow_ ? 8 + 4 * input : 72 + input] = is_narrow_ ? 100 : 0x200A;
        }
    }

    double serve(std::string& input, std::string& output) override {
        const std::size_t frame_size = is_narrow_ ? 6 : 8;
        while (!input.empty()) {
            const std::size_t size = input[0] == '*' ? 5 : (input[0] == 2 ? frame_size : 1);
            if (input.size() < size) {
                break;
            }
            if (input.starts_with("*IDN?")) {
                output +=
                    "Tausand Abacus " + model_ + std::string("\n\0\0", model_[2] == '2' ? 3 : 0);
            } else if (size == frame_size && input[size - 1] == 4) {
                obey(input.substr(0, size), output);
            }
            input.erase(0, size);
        }
        return idle_s;
    }

private:
    static constexpr std::int64_t ids = 7;

    void obey(const std::string& frame, std::string& output) {
        const auto address = static_cast<std::uint8_t>(frame[2]);
        std::uint32_t value = 0;
        for (const char byte : frame.substr(3, frame.size() - 4)) {
            value = value * 256 + static_cast<std::uint8_t>(byte);
        }
        if (frame[1] == 0x0F && settings_[address] != value) {
            settings_[address] = value;
            restarted_s_ = lab_.light.now_s();
        } else if (frame[1] == 0x0E && !(is_narrow_ && value == 1)) {  // never seen to work
            lab_.light.look();
            output += reply(address, std::max(value, 1U));
        }
    }

    std::string reply(int first, std::uint32_t count) const {
        std::string payload;
        for (int address = first; address < first + static_cast<int>(count); ++address) {
            const std::uint32_t value = read(address % 256);
            payload += static_cast<char>(address);
            for (int shift = is_narrow_ ? 8 : 24; shift >= 0; shift -= 8) {
                payload += static_cast<char>(value >> shift);
            }
        }
        unsigned sum = 0;
        for (const char byte : payload) {
            sum += static_cast<std::uint8_t>(byte);
        }
        if (lab_.trouble == Trouble::garbled) {
            payload.back() ^= 1;
        }
        return std::string{'\x7E', static_cast<char>(payload.size())} + payload +
               static_cast<char>(255 - sum % 256);
    }

    double time_s(int narrow_address, int wide_address) const {
        if (is_narrow_) {
            const std::uint32_t* part = &settings_[narrow_address];
            return part[0] * 1e-9 + part[1] * 1e-6 + part[2] * 1e-3 + part[3];
        }
        const std::uint32_t value = settings_[wide_address];
        return (value % 4096) * std::pow(10.0, static_cast<int>(value >> 12) - 10);
    }

    double delay_s(int input) const { return time_s(4 * (input - 1), 63 + input); }

    std::uint32_t read(int address) const {
        const double sampling_s = std::max(time_s(16, 80), 1e-3);
        const auto finished =
            static_cast<std::int64_t>((lab_.light.now_s() - restarted_s_) / sampling_s);
        if (address == (is_narrow_ ? 30 : 83)) {
            return finished == 0 ? 0 : 1 + (finished - 1) % ids;
        }
        if (is_narrow_ ? address < 24 || address > 29 : address > 63) {
            return settings_[address];
        }
        const double end_s = restarted_s_ + static_cast<double>(finished) * sampling_s;
        const Totals totals = lab_.totals(end_s - sampling_s, end_s);
        if (!is_narrow_) {
            return counter(totals, address / 8 + 1, address % 8 + 1);
        }
        const std::uint32_t value =
            counter(totals, address / 2 == 13 ? 2 : 1, address < 26 ? 1 : 2);
        return address % 2 == 0 ? value % 65536 : value / 65536;
    }

    std::uint32_t counter(const Totals& totals, int one, int other) const {
        const auto sleeps = [&](int input) { return time_s(4 + 4 * input, 71 + input) > 0; };
        if (sleeps(one) || sleeps(other)) {
            return totals.pairs / 2;
        }
        if (one == other) {
            return lab_.singles(totals, one);
        }
        const Wiring& wiring = lab_.wiring;
        const double apart_s = wiring.delay_ps * 1e-12 + delay_s(wiring.b) - delay_s(wiring.a);
        const bool meet = std::abs(apart_s) <= time_s(20, 81);
        return one < other && lab_.is_pair(one, other) && meet ? totals.pairs : 0;
    }

    Lab& lab_;
    std::string model_;
    bool is_narrow_;
    double restarted_s_;
    std::array<std::uint32_t, 256> settings_{};
};

}  // namespace

std::unique_ptr<Emulator> emulate_abacus(Wiring wiring, const std::string& model) {
    return on_pseudo_terminal(wiring,
                              [model](Lab& lab) { return std::make_unique<Abacus>(lab, model); });
}

}  // namespace emulators
