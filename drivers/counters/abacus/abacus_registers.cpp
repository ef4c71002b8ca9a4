#include "drivers/counters/abacus/abacus_registers.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/base/byte_order.hpp"
#include "drivers/transports/link_faults.hpp"

namespace ghostphase {
namespace {

constexpr int baud = 115200;
constexpr char read_operation = 0x0E;
constexpr char write_operation = 0x0F;
constexpr std::size_t identity_bytes = 21;
constexpr int most_tries = 3;

std::size_t frame_bytes(int value_bytes, int count) {
    return 3 + static_cast<std::size_t>(count) * (1 + value_bytes);
}

/// Two digits and a power of ten, of tenths of a nanosecond.
std::uint32_t encode_time(std::int64_t time_ns) {
    double digits = 10 * static_cast<double>(time_ns);
    std::uint32_t exponent = 0;
    while (digits >= 99.5) {
        digits /= 10;
        ++exponent;
    }
    return exponent << 12 | static_cast<std::uint32_t>(std::lround(digits));
}

std::int64_t decode_time(std::uint32_t value) {
    return std::llround((value & 0xFFF) * std::pow(10.0, static_cast<int>(value >> 12 & 0xF) - 1));
}

}  // namespace

std::optional<AbacusModel> parse_abacus_model(std::string_view answer) {
    constexpr std::string_view family = "Abacus AB";
    const std::size_t start = answer.find(family);
    if (start == std::string_view::npos) {
        return std::nullopt;
    }
    const std::string_view code = answer.substr(start + family.size(), 4);
    const auto is_one_of = [&](std::size_t index, std::string_view digits) {
        return index < code.size() && digits.find(code[index]) != std::string_view::npos;
    };
    if (!is_one_of(0, "12") || !is_one_of(1, "059") || !is_one_of(2, "0") || !is_one_of(3, "248")) {
        return std::nullopt;
    }
    return AbacusModel{.name = "AB" + std::string(code),
                       .value_bytes = code[0] == '1' && code[3] == '2' ? 2 : 4,
                       .resolution_ns = code[1] == '0' ? 5 : (code[1] == '5' ? 2 : 1),
                       .inputs = code[3] - '0'};
}

std::optional<std::vector<std::uint32_t>> parse_abacus_frame(std::string_view frame,
                                                             int value_bytes, int address,
                                                             int count) {
    if (frame.size() != frame_bytes(value_bytes, count) || frame[0] != 0x7E ||
        from_big_endian(frame.substr(1, 1)) != frame.size() - 3) {
        return std::nullopt;
    }
    std::uint8_t sum = 0;
    for (const char byte : frame.substr(2)) {
        sum += static_cast<std::uint8_t>(byte);
    }
    if (sum != 0xFF) {
        return std::nullopt;
    }
    std::vector<std::uint32_t> values;
    for (int index = 0; index < count; ++index) {
        const std::string_view entry = frame.substr(2 + index * (1 + value_bytes), 1 + value_bytes);
        if (static_cast<std::uint8_t>(entry[0]) != address + index) {
            return std::nullopt;
        }
        values.push_back(from_big_endian(entry.substr(1)));
    }
    return values;
}

AbacusRegisters::AbacusRegisters(const std::string& port, double timeout_s,
                                 const std::stop_token& stop)
    : port_(port, baud, "Abacus"), timeout_s_(timeout_s) {
    const Deadline deadline(timeout_s_);
    port_.read_until_quiet(longest_wait_s, deadline, stop);
    port_.write("*IDN?");
    std::optional<std::string> answer =
        port_.read_exactly(identity_bytes, Deadline(timeout_s_), stop);
    if (!answer) {
        throw link_fault::silent(name());
    }
    // Some units go on with a newline and zeros.
    *answer += port_.read_until_quiet(longest_wait_s, deadline, stop).value_or("");
    const std::optional<AbacusModel> model = parse_abacus_model(*answer);
    if (!model) {
        throw link_fault::other_device(name(), *answer);
    }
    model_ = *model;
}

void AbacusRegisters::set_delay(int input, std::int64_t time_ns, const std::stop_token& stop) {
    write_time(is_16_bit() ? 4 * input : 64 + input, time_ns, stop);
}

void AbacusRegisters::set_sleep(int input, std::int64_t time_ns, const std::stop_token& stop) {
    write_time(is_16_bit() ? 8 + 4 * input : 72 + input, time_ns, stop);
}

std::int64_t AbacusRegisters::set_window(std::int64_t time_ns, const std::stop_token& stop) {
    return write_time(is_16_bit() ? 20 : 81, time_ns, stop);
}

void AbacusRegisters::set_sampling(std::int64_t time_ns, const std::stop_token& stop) {
    write_time(is_16_bit() ? 16 : 80, time_ns, stop);
}

std::int64_t AbacusRegisters::sampling_ns(const std::stop_token& stop) {
    return read_time(is_16_bit() ? 16 : 80, stop);
}

std::uint32_t AbacusRegisters::sample_id(const std::stop_token& stop) {
    return read(is_16_bit() ? 30 : 83, 1, stop)[0];
}

AbacusSample AbacusRegisters::sample(int input_a, int input_b, const std::stop_token& stop) {
    if (is_16_bit()) {
        const std::vector<std::uint32_t> words = read(24, 6, stop);
        const auto counter = [&](int index) {
            return words[2 * index] | words[2 * index + 1] << 16;
        };
        return {counter(input_a), counter(input_b), counter(2)};
    }
    // The counters form a table of 8 by 8, with the singles on its diagonal.
    const auto counter = [&](int row, int column) { return read(8 * row + column, 1, stop)[0]; };
    return {counter(input_a, input_a), counter(input_b, input_b),
            counter(std::min(input_a, input_b), std::max(input_a, input_b))};
}

void AbacusRegisters::send(char operation, int address, std::uint32_t value) {
    port_.write(std::string{'\x02', operation, static_cast<char>(address)} +
                to_big_endian(value, model_.value_bytes) + '\x04');
}

std::vector<std::uint32_t> AbacusRegisters::read(int address, int count,
                                                 const std::stop_token& stop) {
    if (due_bytes_ > 0) {
        port_.read_exactly(due_bytes_, Deadline(timeout_s_), stop);
    }
    for (int attempt = 0; attempt < most_tries; ++attempt) {
        send(read_operation, address, count == 1 ? 0 : count);  // as the maker's library does
        due_bytes_ = frame_bytes(model_.value_bytes, count);
        const auto frame = port_.read_exactly(due_bytes_, Deadline(timeout_s_), stop);
        due_bytes_ = 0;
        if (!frame) {
            throw link_fault::silent(name());
        }
        if (auto values = parse_abacus_frame(*frame, model_.value_bytes, address, count)) {
            return std::move(*values);
        }
        port_.read_until_quiet(longest_wait_s, Deadline(timeout_s_), {});
    }
    throw link_fault::garbled(name(), "keeps sending frames with a bad checksum");
}

std::int64_t AbacusRegisters::read_time(int address, const std::stop_token& stop) {
    if (!is_16_bit()) {
        return decode_time(read(address, 1, stop)[0]);
    }
    std::int64_t time_ns = 0;
    std::int64_t unit_ns = 1;
    for (const std::uint32_t part : read(address, 4, stop)) {
        time_ns += part * unit_ns;
        unit_ns *= 1000;
    }
    return time_ns;
}

std::int64_t AbacusRegisters::write_time(int address, std::int64_t time_ns,
                                         const std::stop_token& stop) {
    if (is_16_bit()) {
        std::int64_t rest = time_ns;
        for (int part = 0; part < 4; ++part, rest /= 1000) {
            send(write_operation, address + part, rest % 1000);
        }
    } else {
        send(write_operation, address, encode_time(time_ns));
        time_ns = decode_time(encode_time(time_ns));
    }
    if (const std::int64_t held_ns = read_time(address, stop); held_ns != time_ns) {
        throw link_fault::garbled(
            name(), fmt::format("holds {} ns where it was given {} ns", held_ns, time_ns));
    }
    return time_ns;
}

}  // namespace ghostphase
