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
    explicit BenchBusy(const std::string& message)
        : Fault(FaultKind::unavailable, "The bench is busy. " + message) {}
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
/// Between two pieces of work it keeps the SLMs' screens, so that their holograms stay.
class BenchKeeper {
public:
    explicit BenchKeeper(const LabServices& services) : services_(services) {}

    /// `purpose` completes "It is in use for …". Throws BenchBusy, InputError or Fault.
    std::shared_ptr<BenchLoan> borrow(const std::string& purpose, const Settings& settings);

    /// The same for the counter alone, which can be tried before any SLM is plugged in. Holograms
    /// that are up stay up. The loan's SLMs are simulated, and nobody is warned of that.
    std::shared_ptr<BenchLoan> borrow_counter(const std::string& purpose, const Settings& settings);

    /// Throws BenchBusy.
    void require_free() const;
    bool is_free() const { return purpose_.empty(); }
    const std::string& purpose() const { return purpose_; }

    bool keeps_holograms() const { return !kept_displays_.empty(); }
    /// Hands the screens back to the desktop, and to other programs.
    void release_screens();
    /// The same, unless these settings name the screens that are kept.
    void release_other_screens(const Settings& settings);

    /// Someone wants the bench. Work that loses nothing by it should give it back at once.
    Listeners<> wanted;
    /// With the warnings that opening gave.
    Listeners<const std::vector<std::string>&> opened;
    /// It was lent, or given back.
    Listeners<> changed;

private:
    std::vector<DeviceName> screens_of(const Settings& settings) const;
    void lock_kept_screens();
    std::shared_ptr<BenchLoan> lend(const std::string& purpose, const Settings& settings,
                                    bool with_slms);
    void keep_screens(const Settings& settings, const Bench& bench);

    const LabServices& services_;
    std::vector<DeviceName> kept_screens_;
    std::vector<std::unique_ptr<ProcessLock>> kept_locks_;
    std::vector<std::shared_ptr<Display>> kept_displays_;
    std::string purpose_;
};

/// Makes a simulated bench run `speedup` times faster than real time; 0 is flat out.
Settings with_simulator_pace(Settings settings, double speedup);

}  // namespace ghostphase
