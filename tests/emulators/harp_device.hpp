#pragma once

#include <deque>

#include "tests/emulators/emulator.hpp"

namespace emulators {

/// A PicoQuant device, as its library shows it. Records are held back in blocks, and stopping does
/// not empty the FIFO. On the two newest the last records come only some reads after the time is
/// up; on the two oldest a read that is short of records waits. Functions give the library's result
/// code.
class HarpDevice final : public Emulator {
public:
    HarpDevice(Wiring wiring, std::string prefix);
    ~HarpDevice() override;
    /// The one that a test made; else one in steady light, for a program that loads the library.
    static HarpDevice& attached(const std::string& prefix);

    std::string port() const override { return "1040042"; }
    void replay(std::vector<std::uint32_t> records, double period_s);

    int open(int index, char* serial);
    int close(int index);
    int initialise(int index, int mode);
    int calibrate(int index);
    /// 0 if the device can take a command.
    int state(int index) const;
    int features(int index, int* features) const;
    int set_trigger_mode(int index, int front_panel_channel, int mode);
    int set_level(int index, int front_panel_channel, int level_mv, bool is_edge = false,
                  int detail = 0);
    int set_binning(int index, int binning);
    /// The only call that fails at random, as any may.
    int set_divider(int index, int divider);
    int enable(int index, int front_panel_channel, int on);
    const char* model() const;
    /// As the library reports it, which is the tick only without binning.
    double resolution_ps() const { return tick_ps() * (1 << binning_); }
    int inputs() const { return prefix_ == "PH" ? 1 : (prefix_ == "TH260" ? 2 : 4); }

    int start(int index, int time_ms);
    int stop(int index);
    int status(int index, int* done) const;
    int flags(int index, int* flags) const;
    int read(int index, unsigned* buffer, int most, int* size);

private:
    double tick_ps() const;
    bool is_new() const { return prefix_ == "MH" || prefix_ == "PH330"; }
    void record_until(double time_s);
    void record_overflows(std::uint64_t tick);
    int read_replay(unsigned* buffer, int most);

    std::string prefix_;
    bool is_open_ = false;
    bool is_ready_ = false;
    bool is_calibrated_ = false;
    unsigned triggering_ = 0;  ///< a bit for each channel
    unsigned enabled_ = 0;
    unsigned edge_modes_ = 0;
    int binning_ = 0;
    double started_s_ = 0;
    double ends_s_ = 0;
    double reached_s_ = 0;
    std::uint64_t periods_ = 0;
    int reads_after_end_ = 0;
    std::deque<std::uint32_t> fifo_;
    std::vector<std::uint32_t> replay_;
    double replay_period_s_ = 0;
    std::uint64_t replayed_ = 0;
};

}  // namespace emulators
