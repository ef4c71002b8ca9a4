#include <array>
#include <cmath>
#include <cstdio>
#include <deque>
#include <utility>

#include "tests/emulators/usb_emulator.hpp"

namespace emulators {
namespace {

constexpr std::size_t packet_bytes = 64;

/// The instrument's SCPI. CONF brings back the automatic level, which misses slow pulses, and after
/// an overload the input stays unterminated, where reflections double the count.
class Totaliser {
public:
    Totaliser(Lab& lab, std::string model) : lab_(lab), model_(std::move(model)) {}

    void obey(const std::string& line) {
        const std::string name = line.substr(0, line.find_first_of(" \n"));
        const std::string argument = line.substr(name.size());
        if (name == "*IDN?") {
            answer_ = "Agilent Technologies," + model_ +
                      ",MY00000042,02.05-1519.666-1.19-4.15-127-155-35\n";
        } else if (name == "*RST" || name == "CONF:TOT:TIM") {
            has_auto_level_ = true;
            input_ = argument.find("(@2)") == std::string::npos ? 1 : 2;
            set_gate(name == "*RST" ? 0.1 : std::stod(argument));
        } else if (name == "TOT:GATE:TIME") {
            set_gate(std::stod(argument));
        } else if (name == "*CLS" || name == "SYST:ERR?") {
            const std::string error = std::exchange(error_, no_error);
            answer_ = name == "*CLS" ? "" : error;
        } else if (name == "SYST:TIM") {
            lab_.notes.set("lasting timeout changed", 1);
        } else if (name == "INP" + std::to_string(input_) + ":PROT?") {
            answer_ = lab_.notes["overloaded"] != 0 ? "1\n" : "0\n";
        } else if (name == "INP" + std::to_string(input_) + ":PROT:CLE") {
            lab_.notes.set("overloaded", 0);
        } else if (name == "READ?") {
            lab_.light.look();
            opened_s_ = lab_.light.now_s();
        } else if (name == "INP" + std::to_string(input_) + ":LEV") {
            has_auto_level_ = false;
        } else if (!name.starts_with("INP")) {
            error_ = "-113,\"Undefined header\"\n";
        }
    }

    /// What has not been sent yet.
    std::string& answer() {
        if (opened_s_ && lab_.light.now_s() >= *opened_s_ + gate_s_) {
            auto total = static_cast<double>(lab_.totals(*opened_s_, *opened_s_ + gate_s_).pairs);
            if (input_ != lab_.wiring.a || (has_auto_level_ && total < 50 * gate_s_)) {
                total = 0;
            }
            const bool gave_up = lab_.trouble == Trouble::overflow;
            total *= 1 + lab_.notes["overloaded"];
            std::array<char, 40> text{};
            std::snprintf(text.data(), text.size(), "%+.14E\n", gave_up ? 9.91e37 : total);
            answer_ = text.data();
            answer_.insert(answer_.size() - 3, "0");  // three digits of exponent
            opened_s_.reset();
        }
        return answer_;
    }

    void clear() {
        opened_s_.reset();
        answer_.clear();
    }

private:
    static constexpr const char* no_error = "+0,\"No error\"\n";

    void set_gate(double gate_s) {
        const double step_s = model_ == "53220A" ? 1e-5 : 1e-6;
        if (gate_s < (model_ == "53220A" ? 1e-4 : 1e-6) || gate_s > 1000) {
            error_ = "-222,\"Data out of range\"\n";
        } else {
            gate_s_ = std::round(gate_s / step_s) * step_s;
        }
    }

    Lab& lab_;
    std::string model_;
    std::string answer_;
    std::string error_ = no_error;
    int input_ = 1;
    bool has_auto_level_ = true;
    double gate_s_ = 0.1;
    std::optional<double> opened_s_;
};

/// USBTMC. Answers are cut into transfers of changing size, padded with rubbish. After an abort,
/// nothing works until its closing packet has been fetched.
class Keysight final : public UsbProtocol {
public:
    Keysight(Lab& lab, const std::string& model) : lab_(lab), totaliser_(lab, model) {}

    std::optional<std::string> control(const UsbSetup& setup) override {
        const char status = packets_.empty() ? 1 : 2;
        const char is_queued = packets_.empty() ? 0 : 1;
        if (setup.type == 0xA2 && setup.request == 3 && setup.index == 0x83) {
            if (request_tag_ != setup.value) {
                return std::string{'\x80', 0};
            }
            packets_ = {""};
            return std::string{1, static_cast<char>(std::exchange(request_tag_, 0))};
        }
        if (setup.type == 0xA2 && setup.request == 4) {
            return std::string{status, is_queued, 0, 0, 0, 0, 0, 0};
        }
        if (setup.type == 0xA1 && setup.request == 5) {
            totaliser_.clear();
            last_tag_ = 0;
            request_tag_ = 0;
            return "\x01";
        }
        if (setup.type == 0xA1 && setup.request == 6) {
            return std::string{status, is_queued};
        }
        return std::nullopt;
    }

    void take(int /*endpoint*/, const std::string& bytes) override {
        const auto tag = static_cast<int>(little_endian_at(bytes, 1, 1));
        if (tag == 0 || tag == std::exchange(last_tag_, tag) || bytes.size() % 4 != 0 ||
            tag + little_endian_at(bytes, 2, 1) != 255) {
            return;
        }
        if (bytes[0] == 1 && bytes[8] == 1) {
            totaliser_.obey(bytes.substr(12, little_endian_at(bytes, 4, 4)));
        } else if (bytes[0] == 2) {
            request_tag_ = tag;
        }
    }

    std::optional<std::string> packet(int /*endpoint*/) override {
        if (packets_.empty() && request_tag_ != 0 && !totaliser_.answer().empty()) {
            start_transfer(totaliser_.answer());
        }
        if (packets_.empty()) {
            return std::nullopt;
        }
        std::string bytes = packets_.front();
        packets_.pop_front();
        return bytes;
    }

private:
    void start_transfer(std::string& answer) {
        // 52 bytes fill a packet exactly, so an empty one follows.
        constexpr std::array<std::size_t, 5> sizes = {52, 7, 53, 51, 500};
        const std::size_t size = std::min(answer.size(), sizes[transfers_++ % sizes.size()]);
        const int tag = std::exchange(request_tag_, 0) ^ (lab_.trouble == Trouble::garbled ? 1 : 0);
        std::string bytes = std::string{2, static_cast<char>(tag), static_cast<char>(~tag), 0} +
                            four_bytes(size) + four_bytes(size == answer.size() ? 1 : 0) +
                            answer.substr(0, size);
        bytes.resize((bytes.size() + 3) / 4 * 4, '7');
        answer.erase(0, size);
        for (std::size_t start = 0; start <= bytes.size(); start += packet_bytes) {
            packets_.push_back(bytes.substr(start, packet_bytes));
        }
    }

    Lab& lab_;
    Totaliser totaliser_;
    std::deque<std::string> packets_;
    int last_tag_ = 0;
    int request_tag_ = 0;
    std::size_t transfers_ = 0;
};

}  // namespace

std::unique_ptr<Emulator> emulate_keysight(Wiring wiring, const std::string& model) {
    return on_usb(wiring, {0x0957,
                           model == "53230A" ? 0x1907 : 0x1807,
                           0xFE,
                           3,
                           {0x83, 0x04},
                           packet_bytes,
                           [model](Lab& lab) { return std::make_unique<Keysight>(lab, model); }});
}

}  // namespace emulators
