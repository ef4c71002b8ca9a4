#pragma once

#include <atomic>
#include <map>
#include <memory>
#include <string>

#include "tests/emulators/light.hpp"

/// Stand-ins for the counters, written from their protocols. They share no code with the drivers.
namespace emulators {

enum class Trouble { none, overflow, garbled, silent, unplugged };

/// Where the detectors are plugged in, as numbered on the front panel.
struct Wiring {
    int a = 1;
    int b = 2;
    double delay_ps = 0;  ///< of B after A
};

/// Named numbers by which a test gives a device a habit, or learns what was done to it. One that
/// was never set is 0. Any thread may use them.
class Notes {
public:
    void set(const std::string& name, double value) {
        const std::scoped_lock lock(mutex_);
        values_[name] = value;
    }
    double operator[](const std::string& name) const {
        const std::scoped_lock lock(mutex_);
        return values_.contains(name) ? values_.at(name) : 0;
    }

private:
    mutable std::mutex mutex_;
    std::map<std::string, double> values_;
};

/// What surrounds a device.
struct Lab {
    Wiring wiring;
    Light light{};
    std::atomic<Trouble> trouble = Trouble::none;
    Notes notes{};

    Totals totals(double from_s, double to_s) const { return light.totals(from_s, to_s); }
    std::vector<Click> clicks(double from_s, double to_s) const {
        return light.clicks(from_s, to_s, wiring.delay_ps * 1e-12);
    }
    int input_of(const Click& click) const { return click.is_b ? wiring.b : wiring.a; }
    std::uint64_t singles(const Totals& totals, int input) const {
        return (input == wiring.a ? totals.a : 0) + (input == wiring.b ? totals.b : 0);
    }
    bool is_pair(int one, int other) const {
        return (one == wiring.a && other == wiring.b) || (one == wiring.b && other == wiring.a);
    }
};

class Emulator {
public:
    explicit Emulator(Wiring wiring) : lab_{wiring} {}
    virtual ~Emulator() = default;

    Light& light() { return lab_.light; }
    Notes& notes() { return lab_.notes; }
    /// It lasts until the next call.
    virtual void set_trouble(Trouble trouble) { lab_.trouble = trouble; }
    /// What `bench.counter.port` takes.
    virtual std::string port() const = 0;
    /// The file whose permissions guard the device; empty if there is none.
    virtual std::string node() const { return {}; }

protected:
    Lab lab_;
};

// On a pseudo-terminal.
std::unique_ptr<Emulator> emulate_tdc1(Wiring wiring);
std::unique_ptr<Emulator> emulate_abacus(Wiring wiring, const std::string& model);
std::unique_ptr<Emulator> emulate_de2(Wiring wiring);

/// What the stand-in for the maker's Python package, in the folder `swabian`, talks to.
std::unique_ptr<Emulator> emulate_swabian(Wiring wiring);

/// On a free TCP port of 127.0.0.1.
std::unique_ptr<Emulator> emulate_time_controller(Wiring wiring);

// Behind libusb, in a program that runs under umockdev-wrapper. One at a time.
std::unique_ptr<Emulator> emulate_fpga_tagger(Wiring wiring);
std::unique_ptr<Emulator> emulate_keysight(Wiring wiring, const std::string& model);

// Behind the stand-in library. `prefix` is PH, HH, MH, PH330 or TH260. One at a time.
std::unique_ptr<Emulator> emulate_harp(Wiring wiring, const std::string& prefix);
/// A MultiHarp that repeats these T2 records, which span `period_s`, in real time.
std::unique_ptr<Emulator> replay_on_multiharp(std::vector<std::uint32_t> records, double period_s);

/// Behind any of the three stand-ins for tdcbase. One at a time.
std::unique_ptr<Emulator> emulate_qutools(Wiring wiring);

}  // namespace emulators
