#include <algorithm>
#include <optional>

#include "tests/emulators/serial_emulator.hpp"

namespace emulators {
namespace {

/// Commands wait while a gate of pairs runs, and nothing ends that early. The time of the tags
/// does not restart; they are held back for 5 ms, and dummies carry the bit of input 1.
class Tdc1 final : public SerialProtocol {
public:
    explicit Tdc1(Lab& lab) : lab_(lab) {}

    double serve(std::string& input, std::string& output) override {
        const double now_s = lab_.light.now_s();
        if (opened_s_ && mode_ == "timestamp") {
            stream(now_s - 0.005, output);
        } else if (opened_s_) {
            if (now_s < closes_s_) {
                return closes_s_ - now_s;
            }
            output += counts();
            opened_s_.reset();
        }
        for (std::size_t end = input.find_first_of(";\n");
             end != std::string::npos && (!opened_s_ || mode_ == "timestamp");
             end = input.find_first_of(";\n")) {
            std::string command = input.substr(0, end);
            input.erase(0, end + 1);
            std::erase(command, '\r');
            std::ranges::transform(command, command.begin(), ::tolower);
            obey(command, output);
        }
        return opened_s_ ? 0.003 : idle_s;
    }

private:
    static constexpr std::uint64_t half_period = 1 << 26;

    static std::uint64_t tick_at(double time_s) {
        return static_cast<std::uint64_t>(time_s / 2e-9) + 100'000'000;
    }

    void obey(const std::string& command, std::string& output) {
        if (command == "*idn?") {
            output += "TDC1 emulator, serial 0042\r\n";
        } else if (command == "singles" || command == "pairs" || command == "timestamp") {
            mode_ = command;
        } else if (command.starts_with("time ")) {
            gate_ms_ = static_cast<std::uint16_t>(std::stoi(command.substr(5)));
        } else if (command == "time?") {
            output += std::to_string(static_cast<std::int16_t>(gate_ms_)) + "\r\n";
        } else if (command == "ttl" || command.starts_with("pos ")) {
            sees_pulses_ = true;
            level_v_ = command == "ttl" || lab_.notes["stuck level"] != 0
                           ? 1.5
                           : std::stod(command.substr(4));
        } else if (command == "level?" && lab_.notes["old firmware"] == 0) {
            output += std::to_string(level_v_) + " V\r\n";
        } else if (command == "nim" || command.starts_with("neg ")) {
            sees_pulses_ = false;
        } else if (command == "abort") {
            opened_s_.reset();
        } else if (command == "counts?") {
            lab_.light.look();
            opened_s_ = lab_.light.now_s();
            closes_s_ = gate_ms_ == 0 ? 1e9 : *opened_s_ + gate_ms_ * 1e-3;
            next_dummy_ = (tick_at(*opened_s_) / half_period + 1) * half_period;
            words_ = 0;
        }
    }

    std::string counts() const {
        const Totals totals = sees_pulses_ ? lab_.totals(*opened_s_, closes_s_) : Totals{};
        std::string line;
        for (int input = 1; input <= 4; ++input) {
            line += std::to_string(lab_.singles(totals, input)) + " ";
        }
        if (mode_ == "pairs" && lab_.trouble != Trouble::garbled) {
            for (const auto& [one, other] : {std::pair{1, 3}, {1, 4}, {2, 3}, {2, 4}}) {
                line += std::to_string(lab_.is_pair(one, other) ? totals.pairs : 0) + " ";
            }
        }
        return line + "\r\n";
    }

    void stream(double until_s, std::string& output) {
        until_s = std::min(until_s, closes_s_);
        if (until_s <= *opened_s_ || output.size() > (1 << 16)) {
            return;
        }
        until_s = std::min(until_s, *opened_s_ + 0.05);
        const auto clicks = sees_pulses_ ? lab_.clicks(*opened_s_, until_s) : std::vector<Click>();
        for (auto click = clicks.begin(); click != clicks.end();) {
            const std::uint64_t tick = tick_at(click->time_s);
            unsigned inputs = 0;
            for (; click != clicks.end() && tick_at(click->time_s) == tick; ++click) {
                inputs |= 1U << (lab_.input_of(*click) - 1);
            }
            send_dummies(tick, output);
            send(tick, inputs, output);
            last_event_ = tick;
        }
        send_dummies(tick_at(until_s), output);
        opened_s_ = until_s;
    }

    void send_dummies(std::uint64_t until_tick, std::string& output) {
        for (; next_dummy_ <= until_tick; next_dummy_ += half_period) {
            if (words_ == 0 || last_event_ + half_period < next_dummy_) {
                send(next_dummy_, 0x11, output);
            }
        }
    }

    void send(std::uint64_t tick, unsigned flags, std::string& output) {
        const bool slips = ++words_ == 20 && lab_.trouble == Trouble::garbled;
        const auto word = static_cast<std::uint32_t>(tick * 32 + flags);
        for (int byte = slips ? 2 : 0; byte < 4; ++byte) {
            output += static_cast<char>(word >> 8 * byte);
        }
    }

    Lab& lab_;
    std::string mode_ = "singles";
    double level_v_ = -0.5;
    std::uint16_t gate_ms_ = 1000;
    bool sees_pulses_ = false;        ///< the detectors give TTL
    std::optional<double> opened_s_;  ///< of what has not been reported yet
    double closes_s_ = 0;
    std::uint64_t next_dummy_ = 0;
    std::uint64_t last_event_ = 0;
    std::uint64_t words_ = 0;
};

}  // namespace

std::unique_ptr<Emulator> emulate_tdc1(Wiring wiring) {
    return on_pseudo_terminal(wiring, [](Lab& lab) { return std::make_unique<Tdc1>(lab); });
}

}  // namespace emulators
