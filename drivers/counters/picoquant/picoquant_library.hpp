#pragma once

#include <memory>

#include "core/base/error.hpp"
#include "core/base/log.hpp"
#include "drivers/counters/counter_driver.hpp"
#include "drivers/transports/vendor_library.hpp"

namespace ghostphase {

enum class Harp { pico, hydra, multi };

struct HarpFamily {
    Harp harp;
    std::string driver;
    std::string device;
    std::string library;
    std::string prefix;
    std::vector<std::string> files;
    std::string major_versions;  ///< one digit for each
};

const HarpFamily& harp_family(Harp harp);

/// PHLib, HHLib or MHLib. All their functions return an int that is negative for an error.
class HarpLibrary {
public:
    /// An empty `file` stands for the usual names. Throws Fault(unavailable).
    HarpLibrary(const HarpFamily& family, const std::string& file);

    const HarpFamily& family() const { return family_; }
    const std::string& version() const { return version_; }
    bool has(const std::string& function) const;
    /// For cleaning up, where a failure is of no interest.
    void call_if_there(const std::string& function, int index) const;
    std::string error_text(int code) const;

    /// The arguments must have exactly the types of the C declaration.
    template <class... Arguments>
    int call(const std::string& function, Arguments... arguments) const {
        auto* address = library_.find<int(Arguments...)>(family_.prefix + function);
        if (address == nullptr) {
            throw wrong_library("has no function " + family_.prefix + function);
        }
        const int result = address(arguments...);
        if (program_log().should_log(spdlog::level::debug)) {
            log_call(function, {describe_argument(arguments)...}, result);
        }
        return result;
    }

private:
    /// Numbers, and what the library left in those that it was given by address.
    template <class Argument>
    static std::string describe_argument(Argument argument) {
        if constexpr (std::is_arithmetic_v<Argument>) {
            return std::to_string(argument);
        } else if constexpr (std::is_same_v<Argument, int*> || std::is_same_v<Argument, double*>) {
            return "→" + std::to_string(*argument);
        } else {
            return "…";
        }
    }

    void log_call(const std::string& function, const std::vector<std::string>& arguments,
                  int result) const;
    Fault wrong_library(const std::string& what) const;

    const HarpFamily& family_;
    VendorLibrary library_;
    std::string version_;
};

/// Opens and closes each device, except those that this program is using.
std::vector<FoundCounter> find_harps(const HarpLibrary& library);

/// One open device.
class HarpHandle {
public:
    /// Throws Fault(unavailable).
    HarpHandle(HarpLibrary library, std::string serial_number);
    ~HarpHandle();
    HarpHandle(const HarpHandle&) = delete;
    HarpHandle& operator=(const HarpHandle&) = delete;

    const HarpLibrary& library() const { return library_; }
    const std::string& serial_number() const { return serial_number_; }
    /// For messages: "The MultiHarp 1043001".
    std::string name() const { return "The " + library_.family().device + " " + serial_number_; }

    /// Calls a function on this device. Throws Fault, with the library's own words, if it fails.
    template <class... Arguments>
    void call(const std::string& function, Arguments... arguments) const {
        check(function, library_.call(function, index_, arguments...));
    }

private:
    void check(const std::string& function, int result) const;

    HarpLibrary library_;
    std::string serial_number_;
    int index_ = -1;
};

}  // namespace ghostphase
