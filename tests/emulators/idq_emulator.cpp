#include <zmq.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <set>
#include <sstream>
#include <thread>

#include "tests/emulators/emulator.hpp"

namespace emulators {
namespace {

/// The SCPI of a Time Controller in high resolution. Its inputs start out off and delayed, its
/// histograms add up until they are flushed, times are multiples of 13 ps and answered with "TB",
/// and the stage is answered in mixed case.
class ControllerScpi {
public:
    explicit ControllerScpi(Lab& lab) : lab_(lab) {}

    /// ";" goes on in the same branch, and ";:" from the root.
    std::string obey_line(std::string line) {
        std::ranges::transform(line, line.begin(), ::toupper);
        std::istringstream commands(line);
        std::string branch;
        std::string answers;
        for (std::string command; std::getline(commands, command, ';');) {
            if (command.starts_with(':')) {
                command.erase(0, 1);
            } else {
                command.insert(0, branch);
            }
            const std::size_t blank = std::min(command.find(' '), command.size());
            branch = command.substr(0, command.rfind(':', blank) + 1);
            const std::string argument = command.substr(std::min(blank + 1, command.size()));
            answers += (answers.empty() ? "" : "\n") + obey(command.substr(0, blank), argument);
        }
        return answers;
    }

private:
    static constexpr std::int64_t step_ps = 13;

    std::string obey(const std::string& name, const std::string& argument) {
        if (name.starts_with("REC") && lab_.notes["old firmware"] != 0) {
            return name + ": SCPI_ERR_INVALID_CMD";
        }
        const double now_s = lab_.light.now_s();
        if (name == "*IDN?") {
            return "ID Quantique,ID900,0000042,1.0";
        }
        if (name == "DEVI:RES?" || name == "DEVI:RES:BWID?") {
            return name == "DEVI:RES?" ? "HIRES" : "13TB";
        }
        if (name == "REC:PLAY") {
            return play();
        }
        if (name == "REC:STOP") {
            closes_s_ = std::min(closes_s_, now_s);
            return "";
        }
        if (name == "REC:STAGE?") {
            return now_s < closes_s_ ? "Playing" : "Stopped";
        }
        if (name.ends_with(":HIRES:ERROR?")) {
            return lab_.trouble == Trouble::overflow ? "3" : "0";
        }
        if (name.ends_with(":HIRES:ERROR:CLEAR")) {
            return "Cleared Highres errors";
        }
        if (name.starts_with("HIST") && name.ends_with(":FLUSH")) {
            flushed_s_[name.substr(0, 6)] = now_s;
            return "";
        }
        if (name.starts_with("HIST") && name.ends_with(":DATA?")) {
            return histogram(name.substr(0, 6));
        }
        return store(name, argument);
    }

    std::string store(const std::string& name, const std::string& argument) {
        static const std::set<std::string> known = {
            "DEVI:CONF:LOAD", "REC:TRIG:ARM:MODE", "REC:ENABLE", "REC:NUM",
            "REC:DURATION",   "DELA:VALU",         "INPU:ENAB",  "INPU:COUP",
            "INPU:EDGE",      "INPU:THRE",         "INPU:SELE",  "HIST:REF:LINK",
            "HIST:STOP:LINK", "HIST:MIN",          "HIST:BWID",  "HIST:BCOU"};
        std::string unnumbered = name;
        std::erase_if(unnumbered, [](char letter) { return letter >= '1' && letter <= '4'; });
        if (!known.contains(unnumbered)) {
            return name + ": SCPI_ERR_INVALID_CMD";
        }
        const bool is_time = name.ends_with("VALU") || name.ends_with("BWID");
        const std::int64_t value = is_time || name.ends_with("BCOU") ? std::stoll(argument) : 0;
        if (is_time ? value < 0 || value % step_ps != 0 || value > 1'000'000'000 : value > 16384) {
            return name + ": SCPI_ERR_PARAM_TYPE";
        }
        settings_[name] = argument;
        return "Value set to " + argument;
    }

    std::string play() {
        if (settings_["REC:ENABLE"] == "ON" && lab_.light.now_s() >= closes_s_) {
            if (opens_s_ < closes_s_) {
                records_.emplace_back(opens_s_, closes_s_);
            }
            lab_.light.look();
            opens_s_ = lab_.light.now_s();
            closes_s_ =
                opens_s_ + number("REC:DURATION") * 1e-12 * (1 - lab_.notes["cut short by"]);
        }
        return "";
    }

    double number(const std::string& name, double unset = 0) {
        return settings_[name].empty() ? unset : std::stod(settings_[name]);
    }

    /// The input that feeds a histogram's port; 0 for none.
    int input_at(const std::string& port) {
        const std::string block = settings_[port + ":LINK"];
        if (settings_["DEVI:CONF:LOAD"] != "HISTO" || !block.starts_with("TSCO")) {
            return 0;
        }
        const std::string input = "INPU" + std::to_string(block[4] - '4');
        return settings_[input + ":ENAB"] == "ON" && settings_[input + ":EDGE"] == "RISING"
                   ? block[4] - '4'
                   : 0;
    }

    double lateness_ps(int input) {
        return number("DELA" + std::to_string(input) + ":VALU", 50'000.0 * input) +
               (input == lab_.wiring.b ? lab_.wiring.delay_ps : 0);
    }

    std::string histogram(const std::string& branch) {
        const int start = input_at(branch + "REF");
        const int stop = input_at(branch + "STOP");
        const double bin_s = number(branch + "BWID") * 1e-12;
        std::vector<std::uint64_t> bins(static_cast<std::size_t>(number(branch + "BCOU")));
        auto records = records_;
        records.emplace_back(opens_s_, std::min(closes_s_, lab_.light.now_s()));
        for (const auto& [from_s, to_s] : records) {
            for (std::size_t bin = 0; bin < bins.size() && to_s > flushed_s_[branch]; ++bin) {
                const double first_s = number(branch + "MIN") * 1e-12 + bin_s * bin;
                if (settings_[branch + "REF:LINK"] == "NONE") {  // timed from the record's start
                    const Totals totals = lab_.totals(std::min(from_s + first_s, to_s),
                                                      std::min(from_s + first_s + bin_s, to_s));
                    bins[bin] += lab_.singles(totals, stop);
                } else if (const double lag_s = (lateness_ps(stop) - lateness_ps(start)) * 1e-12;
                           lab_.is_pair(start, stop) && lag_s >= first_s &&
                           lag_s < first_s + bin_s) {
                    bins[bin] += lab_.totals(from_s, to_s).pairs;
                }
            }
        }
        std::string list;
        for (const std::uint64_t count : bins) {
            list += (list.empty() ? "[" : ", ") + std::to_string(count);
        }
        return lab_.trouble == Trouble::garbled ? list : list + "]";
    }

    Lab& lab_;
    std::map<std::string, std::string> settings_;
    std::map<std::string, double> flushed_s_;
    std::vector<std::pair<double, double>> records_;  ///< all but the newest
    double opens_s_ = 0;
    double closes_s_ = 0;
};

/// A ROUTER socket looks like REP from outside, and may leave a request unanswered.
class TimeControllerEmulator final : public Emulator {
public:
    explicit TimeControllerEmulator(Wiring wiring) : Emulator(wiring) { plug_in(); }

    void set_trouble(Trouble trouble) override {
        lab_.trouble = trouble;
        if (trouble == Trouble::unplugged) {
            device_ = {};
        } else if (!device_.joinable()) {
            plug_in();
        }
    }

    std::string port() const override { return endpoint_.substr(6); }

private:
    void plug_in() {
        void* context = zmq_ctx_new();
        void* socket = zmq_socket(context, ZMQ_ROUTER);
        std::array<char, 64> bound{};
        std::size_t size = bound.size();
        if (zmq_bind(socket, endpoint_.c_str()) != 0 ||
            zmq_getsockopt(socket, ZMQ_LAST_ENDPOINT, bound.data(), &size) != 0) {
            throw std::runtime_error("cannot listen on " + endpoint_);
        }
        endpoint_ = bound.data();
        device_ = std::jthread([this, context, socket](const std::stop_token& stop) {
            serve(socket, stop);
            constexpr int no_lingering = 0;
            zmq_setsockopt(socket, ZMQ_LINGER, &no_lingering, sizeof no_lingering);
            zmq_close(socket);
            zmq_ctx_term(context);
        });
    }

    void serve(void* socket, const std::stop_token& stop) {
        ControllerScpi scpi(lab_);
        while (!stop.stop_requested()) {
            if (zmq_pollitem_t item{socket, 0, ZMQ_POLLIN, 0}; zmq_poll(&item, 1, 20) <= 0) {
                continue;
            }
            std::array<std::string, 3> frames;  // who asks, nothing, and the request
            for (std::string& frame : frames) {
                frame.resize(4096);
                frame.resize(zmq_recv(socket, frame.data(), frame.size(), 0));
            }
            frames[2] = scpi.obey_line(frames[2]);
            for (std::size_t index = 0; index < 3 && lab_.trouble != Trouble::silent; ++index) {
                zmq_send(socket, frames[index].data(), frames[index].size(),
                         index < 2 ? ZMQ_SNDMORE : 0);
            }
        }
    }

    std::string endpoint_ = "tcp://127.0.0.1:*";
    std::jthread device_;
};

}  // namespace

std::unique_ptr<Emulator> emulate_time_controller(Wiring wiring) {
    return std::make_unique<TimeControllerEmulator>(wiring);
}

}  // namespace emulators
