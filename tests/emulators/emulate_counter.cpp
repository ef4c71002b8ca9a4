// Runs a serial counter on a pseudo-terminal, for trying the program without hardware.

#include <poll.h>
#include <unistd.h>

#include <iostream>
#include <optional>
#include <sstream>

#include "tests/emulators/emulator.hpp"

namespace {

constexpr const char* usage =
    "usage: emulate_counter tdc1|abacus|abacus-16|de2 [--ask|--random]\n"
    "Prints the port, and runs until its input ends. Each line of input sets the light:\n"
    "pairs per second, then optionally lone clicks of A per second.\n"
    "With --ask it prints a line with '?' before each gate, and waits for such a line.\n"
    "With --random the clicks have shot noise, and are not evenly spaced.\n";

std::unique_ptr<emulators::Emulator> make(const std::string& device) {
    if (device == "tdc1") {
        return emulators::emulate_tdc1({1, 3});
    }
    if (device == "abacus" || device == "abacus-16") {
        return emulators::emulate_abacus({1, 2}, device == "abacus" ? "AB1004" : "AB1002");
    }
    return device == "de2" ? emulators::emulate_de2({1, 2}) : nullptr;
}

std::optional<emulators::Rates> read_rates() {
    std::string line;
    if (!std::getline(std::cin, line)) {
        return std::nullopt;
    }
    emulators::Rates rates;
    std::istringstream(line) >> rates.pairs_hz >> rates.lone_a_hz;
    return rates;
}

emulators::Rates ask_rates() {
    std::cout << "?\n" << std::flush;
    return read_rates().value_or(emulators::Rates{});
}

}  // namespace

int main(int argc, char** argv) {
    const bool asks = argc == 3 && argv[2] == std::string("--ask");
    const bool is_random = argc == 3 && argv[2] == std::string("--random");
    const auto device = argc == 2 || asks || is_random ? make(argv[1]) : nullptr;
    if (!device) {
        std::cerr << usage;
        return 2;
    }
    if (is_random) {
        device->light().make_random();
    }
    device->light().set({10'000, 5000});
    std::cout << device->port() << '\n' << std::flush;
    if (asks) {
        device->light().follow(ask_rates);
        pollfd hang_up{STDIN_FILENO, 0, 0};
        return poll(&hang_up, 1, -1) < 0 ? 1 : 0;
    }
    while (const auto rates = read_rates()) {
        device->light().set(*rates);
    }
}
