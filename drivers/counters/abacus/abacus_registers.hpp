#pragma once

#include <optional>
#include <vector>

#include "drivers/transports/serial_port.hpp"

namespace ghostphase {

struct AbacusModel {
    std::string name;  ///< "AB1004"
    int value_bytes = 4;
    int resolution_ns = 5;
    int inputs = 4;
};

/// From the answer to *IDN?.
std::optional<AbacusModel> parse_abacus_model(std::string_view answer);

/// The values in a reply that should hold `count` registers from `address` on.
/// Nothing if it is damaged or holds anything else.
std::optional<std::vector<std::uint32_t>> parse_abacus_frame(std::string_view frame,
                                                             int value_bytes, int address,
                                                             int count);

/// One finished sample of two inputs.
struct AbacusSample {
    std::uint32_t singles_a = 0;
    std::uint32_t singles_b = 0;
    std::uint32_t coincidences = 0;
};

/// The registers of an Abacus, the same in both dialects. Inputs count from 0.
class AbacusRegisters {
public:
    AbacusRegisters(const std::string& port, double timeout_s, const std::stop_token& stop);

    const AbacusModel& model() const { return model_; }
    const std::string& name() const { return port_.name(); }

    void set_delay(int input, std::int64_t time_ns, const std::stop_token& stop);
    void set_sleep(int input, std::int64_t time_ns, const std::stop_token& stop);
    /// Gives the nearest time that the unit can hold.
    std::int64_t set_window(std::int64_t time_ns, const std::stop_token& stop);
    void set_sampling(std::int64_t time_ns, const std::stop_token& stop);
    std::int64_t sampling_ns(const std::stop_token& stop);

    /// It rises with each finished sample; 0 means that there is none yet.
    std::uint32_t sample_id(const std::stop_token& stop);
    AbacusSample sample(int input_a, int input_b, const std::stop_token& stop);

private:
    bool is_16_bit() const { return model_.value_bytes == 2; }
    void send(char operation, int address, std::uint32_t value);
    std::vector<std::uint32_t> read(int address, int count, const std::stop_token& stop);
    std::int64_t read_time(int address, const std::stop_token& stop);
    std::int64_t write_time(int address, std::int64_t time_ns, const std::stop_token& stop);

    SerialPort port_;
    double timeout_s_;
    AbacusModel model_;
    std::size_t due_bytes_ = 0;  ///< of a reply that a stop left unread
};

}  // namespace ghostphase
