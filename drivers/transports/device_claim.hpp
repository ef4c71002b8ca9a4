#pragma once

#include <string>

namespace ghostphase {

/// Keeps a device that would take a second connection without complaint to one user in this
/// program: the second would change the first one's settings.
class DeviceClaim {
public:
    /// `name` is like "The quTAG". Throws Fault(unavailable) if that is claimed already.
    explicit DeviceClaim(std::string name);
    ~DeviceClaim();
    DeviceClaim(const DeviceClaim&) = delete;
    DeviceClaim& operator=(const DeviceClaim&) = delete;

private:
    std::string name_;
};

}  // namespace ghostphase
