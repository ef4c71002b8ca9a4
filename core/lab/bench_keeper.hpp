#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "core/base/error.hpp"
#include "core/base/process_lock.hpp"
#include "core/lab/lab_services.hpp"
#include "core/lab/listeners.hpp"

namespace ghostphase {

/// Other work has the bench, in this program or in another. The message says which.
class BenchBusy : public Fault {
public:
    explicit BenchBusy(const std::string& message) : Fault(FaultKind::unavailable, message) {}
};

/// The open bench. Keep it for as long as any copy of `bench` lives, and drop it on the main
/// thread.
struct BenchLoan {
    std::vector<std::unique_ptr<ProcessLock>> locks;  // first, so that they outlast the devices
    Bench bench;
};

/// Throws BenchBusy if another program holds it. `purpose` is for those who find it locked.
std::unique_ptr<ProcessLock> lock_device(const Path& lock_folder, const DeviceName& device,
                                         const std::string& purpose);

/// Opens the bench for one piece of work at a time, and locks its devices against other programs.
class BenchKeeper {
public:
    explicit BenchKeeper(const LabServices& services) : services_(services) {}

    /// `purpose` completes "The bench is in use for …". Throws BenchBusy, InputError or Fault.
    std::shared_ptr<BenchLoan> borrow(const std::string& purpose, const Settings& settings);

    /// Throws BenchBusy.
    void require_free() const;
    bool is_free() const { return purpose_.empty(); }
    const std::string& purpose() const { return purpose_; }

    /// Someone wants the bench. Work that loses nothing by it should give it back at once.
    Listeners<> wanted;
    /// With the warnings that opening gave.
    Listeners<const std::vector<std::string>&> opened;
    /// It was lent, or given back.
    Listeners<> changed;

private:
    const LabServices& services_;
    std::string purpose_;
};

/// Makes a simulated bench run `speedup` times faster than real time; 0 is flat out.
Settings with_simulator_pace(Settings settings, double speedup);

}  // namespace ghostphase
