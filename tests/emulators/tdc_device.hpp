#pragma once

#include "tests/emulators/emulator.hpp"

namespace emulators {

/// A quTAU or a quTAG, as tdcbase shows it. Its clock has run for days. Tags come in bursts, 4 to
/// 12 ms late, into a ring that has no room until it is given some. Reading never fails, a loss is
/// latched until it is read, and with no device every setting succeeds. Its inputs start out
/// skewed. Functions give the library's result code.
class TdcDevice final : public Emulator {
public:
    explicit TdcDevice(Wiring wiring);
    ~TdcDevice() override;
    /// The one that a test made; else one in steady light, for a program that loads the library.
    static TdcDevice& attached();

    std::string port() const override { return "7"; }

    int connect(int id, double tick_ps);
    int disconnect();
    /// The result of any setting.
    int state() const;
    /// Bit 0 is input 1.
    int enable(bool start, unsigned inputs);
    int set_delay(int input, int delay);
    int set_level(int input, int type, int rising, double level_v);
    int set_ring(int size);
    int set_exposure(int time_ms);

    int read(int empties, std::int64_t* ticks, std::uint8_t* channels, int* count);
    int read_loss(int* lost);
    int read_exposures(int* exposures);

private:
    bool is_streaming() const;

    bool is_connected_ = false;
    bool start_is_on_ = true;
    bool has_lost_ = true;
    unsigned enabled_ = 0;
    unsigned skewed_ = 0;
    unsigned blind_ = 0;
    std::size_t ring_tags_ = 0;
    double tick_ps_ = 1;
    double exposure_s_ = 0;
    double exposed_s_ = 0;
    double read_s_ = 0;
};

}  // namespace emulators
