#include "core/lab/bench_keeper.hpp"

#include <algorithm>
#include <cstdint>

#include "core/base/calendar.hpp"
#include "core/base/log.hpp"
#include "core/bench/bench_settings.hpp"
#include "core/holograms/slm_settings.hpp"
#include "core/scan/gate_taker.hpp"

namespace ghostphase {
namespace {

/// FNV-1a, since std::hash may differ between two builds that share a bench.
std::string lock_file_name(const std::string& key) {
    std::uint64_t hash = 0xCBF29CE484222325U;
    for (const unsigned char byte : key) {
        hash = (hash ^ byte) * 0x100000001B3U;
    }
    return fmt::format("ghostphase-{:016x}.lock", hash);
}

void log_opened(const Bench& bench) {
    for (const auto& [role, identity] : identify_devices(bench)) {
        std::string text;
        for (const auto& [name, value] : identity) {
            text += fmt::format("{}{} {}", text.empty() ? "" : ", ", name, value);
        }
        program_log().info("Opened {}: {}", role, text);
    }
    for (const std::string& warning : bench.warnings) {
        program_log().warn(warning);
    }
}

}  // namespace

std::shared_ptr<BenchLoan> BenchKeeper::borrow(const std::string& purpose,
                                               const Settings& settings) {
    return lend(purpose, settings, true);
}

std::shared_ptr<BenchLoan> BenchKeeper::borrow_counter(const std::string& purpose,
                                                       const Settings& settings) {
    Settings alone(settings.shared_schema());
    alone.take_section("bench.counter", settings);
    if (is_simulated(settings)) {
        alone.take_section("bench.simulator", settings);
    }
    return lend(purpose, with_simulator_pace(alone, 0), false);
}

std::shared_ptr<BenchLoan> BenchKeeper::lend(const std::string& purpose, const Settings& settings,
                                             bool with_slms) {
    wanted.notify();
    require_free();
    if (with_slms) {
        release_other_screens(settings);
        // The screens themselves are still open, so the new bench takes them over as they are.
        kept_locks_.clear();
    }
    auto taken = std::make_unique<BenchLoan>();
    try {
        for (const DeviceName& device : services_.name_devices(settings)) {
            taken->locks.push_back(lock_device(services_.lock_folder, device, purpose));
        }
        program_log().info("Opening the bench for {}.", purpose);
        taken->bench = services_.open_bench(settings);
    } catch (const std::exception& error) {
        program_log().error("The bench cannot be opened for {}. {}", purpose, error.what());
        taken.reset();
        lock_kept_screens();
        throw;
    }
    if (with_slms) {
        keep_screens(settings, taken->bench);
    } else {
        taken->bench.warnings.clear();
    }
    log_opened(taken->bench);

    purpose_ = purpose;
    std::shared_ptr<BenchLoan> loan(taken.release(), [this](const BenchLoan* ended) {
        delete ended;
        purpose_.clear();
        lock_kept_screens();
        changed.notify();
    });
    opened.notify(loan->bench.warnings);
    changed.notify();
    return loan;
}

void BenchKeeper::keep_screens(const Settings& settings, const Bench& bench) {
    kept_screens_ = screens_of(settings);
    kept_displays_.clear();
    for (const auto& [arm, slm] : {std::pair(Arm::a, bench.slm_a), {Arm::b, bench.slm_b}}) {
        if (uses_monitor(settings, arm)) {
            kept_displays_.push_back(slm.display);
        }
    }
}

std::vector<DeviceName> BenchKeeper::screens_of(const Settings& settings) const {
    std::vector<DeviceName> screens = services_.name_devices(settings);
    std::erase_if(screens, [](const DeviceName& device) { return !device.is_screen; });
    return screens;
}

void BenchKeeper::lock_kept_screens() {
    if (!kept_locks_.empty()) {  // the counter was lent alone
        return;
    }
    try {
        for (const DeviceName& screen : kept_screens_) {
            kept_locks_.push_back(lock_device(services_.lock_folder, screen,
                                              "its holograms, which “Release SLMs” takes down,"));
        }
    } catch (const Fault&) {
        release_screens();  // another program was quicker
    }
}

void BenchKeeper::release_screens() {
    const bool kept_any = keeps_holograms();
    kept_displays_.clear();
    kept_locks_.clear();
    kept_screens_.clear();
    if (kept_any) {
        changed.notify();
    }
}

void BenchKeeper::release_other_screens(const Settings& settings) {
    if (keeps_holograms() && !std::ranges::equal(kept_screens_, screens_of(settings), {},
                                                 &DeviceName::key, &DeviceName::key)) {
        release_screens();
    }
}

std::unique_ptr<ProcessLock> lock_device(const Path& lock_folder, const DeviceName& device,
                                         const std::string& purpose) {
    make_folder(lock_folder);
    const Path file = lock_folder / lock_file_name(device.key);
    auto taken =
        ProcessLock::try_take(file, fmt::format("{}, for {} since {}", describe_this_process(),
                                                purpose, local_now("%Y-%m-%d %H:%M")));
    if (!taken) {
        const std::string holder = ProcessLock::holder_of(file);
        throw BenchBusy(fmt::format(
            "{} is in use by another copy of ghostphase{}. End that first, or wait for it.",
            device.description, holder.empty() ? "" : " (" + holder + ")"));
    }
    return taken;
}

void BenchKeeper::require_free() const {
    if (!is_free()) {
        throw BenchBusy("It is in use for " + purpose_ + ". End that first, or wait for it.");
    }
}

Settings with_simulator_pace(Settings settings, double speedup) {
    if (is_simulated(settings)) {
        constexpr auto key = "bench.simulator.speedup";
        settings.set(key, SettingValue(std::min(speedup, settings.schema().at(key).maximum)));
    }
    return settings;
}

}  // namespace ghostphase
