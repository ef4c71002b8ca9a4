#pragma once

#include <memory>

#include "core/base/error.hpp"
#include "drivers/counters/counter_driver.hpp"
#include "drivers/counters/picoquant/harp_families.hpp"
#include "drivers/transports/deadline.hpp"
#include "drivers/transports/vendor_library.hpp"

namespace ghostphase {

/// The library of one family. All its functions return an int that is negative for an error.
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
        return library_.call(family_.prefix + function, arguments...);
    }

private:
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
        check(function, try_call(function, arguments...));
    }

    /// Gives the library's result.
    template <class... Arguments>
    int try_call(const std::string& function, Arguments... arguments) const {
        int result = library_.call(function, index_, arguments...);
        for (int retry = 0; retry < 2 && may_try_again(function, result); ++retry) {
            sleep_for(0.1, {});
            result = library_.call(function, index_, arguments...);
        }
        return result;
    }

    void check(const std::string& function, int result) const;

private:
    static bool may_try_again(const std::string& function, int result);

    HarpLibrary library_;
    std::string serial_number_;
    int index_ = -1;
};

}  // namespace ghostphase
