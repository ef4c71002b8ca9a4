#include "drivers/counters/picoquant/picoquant_library.hpp"

#include <fmt/core.h>

#include <array>
#include <map>
#include <mutex>

#include "core/base/text.hpp"
#include "drivers/transports/link_faults.hpp"

namespace ghostphase {
namespace {

constexpr int error_open_failed = -1;
constexpr int error_busy = -2;
constexpr int error_locked = -11;

/// Larger than any text that the libraries write.
using Text = std::array<char, 256>;

/// The serial numbers of the devices that this program has open, by family and index. The
/// libraries would open one again without complaint, and closing it would then end a scan.
struct OpenDevices {
    std::mutex mutex;
    std::map<std::pair<Harp, int>, std::string> serial_numbers;
};

OpenDevices& open_devices() {
    static OpenDevices devices;
    return devices;
}

std::string remedy(const HarpFamily& family) {
    return fmt::format("Install PicoQuant's {} {}.x, or set bench.counter.library to its file.",
                       family.library, family.major_versions.back());
}

bool is_usb_error(int result) {
    return result == -36 || result == -37;
}

bool is_busy(int result) {
    return result == error_busy || result == error_locked;
}

}  // namespace

HarpLibrary::HarpLibrary(const HarpFamily& family, const std::string& file)
    : family_(family), library_(file.empty() ? family.files : std::vector{file}, remedy(family)) {
    Text version{};
    call("GetLibraryVersion", version.data());
    version_ = version.data();
    // Other versions use the same names for functions with other arguments.
    if (family_.major_versions.find(version[0]) == std::string::npos || version[1] != '.') {
        library_.refuse("is version " + excerpt(version_));
    }
}

bool HarpLibrary::has(const std::string& function) const {
    return library_.find<int()>(family_.prefix + function) != nullptr;
}

void HarpLibrary::call_if_there(const std::string& function, int index) const {
    if (auto* address = library_.find<int(int)>(family_.prefix + function)) {
        address(index);
    }
}

std::string HarpLibrary::error_text(int code) const {
    Text text{};
    call("GetErrorString", text.data(), code);
    return fmt::format("{} ({})", excerpt(text.data()), code);
}

std::vector<FoundCounter> find_harps(const HarpLibrary& library) {
    const HarpFamily& family = library.family();
    const std::scoped_lock lock(open_devices().mutex);
    std::vector<FoundCounter> found;
    for (int index = 0; index < family.most_devices; ++index) {
        const auto ours = open_devices().serial_numbers.find({family.harp, index});
        if (ours != open_devices().serial_numbers.end()) {
            found.push_back({family.driver, ours->second, family.device, "It is in use here."});
            continue;
        }
        Text serial_number{};
        const int result = library.call("OpenDevice", index, serial_number.data());
        if (result == 0) {
            library.call("CloseDevice", index);
            found.push_back({family.driver, excerpt(serial_number.data()), family.device});
        } else if (result != error_open_failed) {
            found.push_back({family.driver, "", family.device,
                             is_busy(result) ? "It is in use by another program."
                                             : library.error_text(result)});
        }
    }
    return found;
}

HarpHandle::HarpHandle(HarpLibrary library, std::string serial_number)
    : library_(std::move(library)), serial_number_(std::move(serial_number)) {
    const HarpFamily& family = library_.family();
    const std::scoped_lock lock(open_devices().mutex);
    int failure = error_open_failed;
    for (int index = 0; index < family.most_devices; ++index) {
        Text found{};
        const int result = open_devices().serial_numbers.contains({family.harp, index})
                               ? error_busy
                               : library_.call("OpenDevice", index, found.data());
        if (result == 0 && (serial_number_.empty() || serial_number_ == found.data())) {
            index_ = index;
            serial_number_ = excerpt(found.data());
            open_devices().serial_numbers[{family.harp, index}] = serial_number_;
            return;
        }
        if (result == 0) {
            library_.call("CloseDevice", index);
        } else if (result != error_open_failed) {
            failure = result;
        }
    }
    if (is_busy(failure)) {
        throw link_fault::busy("The " + family.device);
    }
    if (failure == error_open_failed && !serial_number_.empty()) {
        throw link_fault::absent(family.device, serial_number_);
    }
    throw Fault(FaultKind::unavailable,
                fmt::format("No {} can be opened: {}. Check its cable and its power. On Linux, "
                            "also copy config/udev/60-ghostphase.rules to /etc/udev/rules.d and "
                            "plug it in again.",
                            family.device, library_.error_text(failure)));
}

HarpHandle::~HarpHandle() {
    const std::scoped_lock lock(open_devices().mutex);
    open_devices().serial_numbers.erase({library_.family().harp, index_});
    library_.call_if_there("StopMeas", index_);
    library_.call_if_there("CloseDevice", index_);
}

bool HarpHandle::may_try_again(const std::string& function, int result) {
    // USB errors come at random on a good link too. A read that failed may have lost records, and
    // a start that failed may have started.
    return is_usb_error(result) && function != "ReadFiFo" && function != "StartMeas";
}

void HarpHandle::check(const std::string& function, int result) const {
    if (result < 0) {
        // The libraries' codes differ, but all report a lost device as a USB error.
        const std::string text = library_.error_text(result);
        const bool has_gone = is_usb_error(result) || text.find("USB") != std::string::npos;
        throw Fault(has_gone ? FaultKind::disconnected : FaultKind::bad_reply,
                    fmt::format("{} failed in {}{}: {}. Check its cable and its power.", name(),
                                library_.family().prefix, function, text));
    }
}

}  // namespace ghostphase
