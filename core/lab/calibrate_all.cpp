#include "core/lab/calibrate_all.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <random>

#include "core/bench/bench_settings.hpp"
#include "core/calibration/sweeper.hpp"
#include "core/holograms/hologram_renderer.hpp"
#include "core/holograms/slm_settings.hpp"
#include "core/measurement/objects.hpp"
#include "core/measurement/response.hpp"
#include "core/reconstruction/reconstruct.hpp"
#include "core/scan/scan.hpp"

namespace ghostphase {
namespace {

struct Stage {
    std::string_view kind;
    double share;  ///< of the whole time
};

/// Pairs need the delay, a grating the phase, and the later ones wait as long as settling says.
constexpr std::array<Stage, 5> all_stages{
    {{"delay", 0.01}, {"phase", 0.06}, {"settle", 0.04}, {"beam", 0.19}, {"response", 0.52}}};

/// Its phase winds, so a mirrored or conjugated picture cannot pass.
constexpr auto check_object = "azimuthal-ring";
constexpr int largest_check_size = 32;
constexpr double check_budget_s = 300;
/// A picture that is this wrong, and twice as wrong as it claims, points to the bench.
constexpr double doubtful_check_rad = 0.15;

/// Removed with all that is in it.
struct ScratchFolder {
    ScratchFolder() = default;
    ScratchFolder(const ScratchFolder&) = delete;
    ScratchFolder& operator=(const ScratchFolder&) = delete;
    ~ScratchFolder() {
        std::error_code ignored;
        remove_all(path, ignored);
    }

    Path path = std::filesystem::temp_directory_path() /
                fmt::format("ghostphase-check-{:08x}", std::random_device()());
};

class FullCalibration {
public:
    explicit FullCalibration(const CalibrationJob& job) : job_(job), settings_(job.settings) {
        settings_.take_section("scan", Settings(settings_.shared_schema()));
        settings_.set("scan.size", job.settings.integer("scan.size"));
        // The stages would each warn that they outdate it.
        settings_.set("bench.response.blur_px", SettingValue());
    }

    CalibrationOutcome run() {
        try {
            for (const Stage& stage : all_stages) {
                run_stage(calibration_kind(stage.kind), stage.share);
            }
            if (read_response(settings_)) {
                check();
            }
        } catch (const Cancelled&) {
            end_early(CalibrationEnd::interrupted, "Interrupted.");
        } catch (const std::runtime_error& error) {
            end_early(CalibrationEnd::failed, error.what());
        }
        if (whole().found && read_response(job_.settings) && !read_response(settings_)) {
            whole().warnings.emplace_back(outdated_response_warning);
        }
        return outcome_;
    }

private:
    Calibration& whole() { return outcome_.calibration; }

    /// Rethrows if there is nothing to keep.
    void end_early(CalibrationEnd end, std::string_view reason) {
        if (!whole().found) {
            throw;
        }
        outcome_.end = end;
        add_text(fmt::format("{} What was found up to here is kept.", reason));
    }

    void add_text(std::string_view text) {
        whole().summary += fmt::format("{}{}", whole().summary.empty() ? "" : "\n\n", text);
    }

    Progress part_of_progress(double share) {
        const double start = std::exchange(share_done_, share_done_ + share);
        return {job_.progress.stop, [this, start, share](double done) {
                    if (job_.progress.listener) {
                        job_.progress.listener(start + share * done);
                    }
                }};
    }

    void run_stage(const CalibrationKind& kind, double share) {
        Settings options = kind.default_options();
        if (kind.name == "response") {
            options.set("budget_s", job_.options.value("budget_s"));
        }
        Calibration found;
        try {
            found =
                kind.run({job_.bench, settings_, options, job_.services, part_of_progress(share)})
                    .calibration;
        } catch (const InputError& error) {
            if (kind.name != "delay") {
                throw;
            }
            add_text(fmt::format("{}: skipped. {}", kind.label, error.what()));
            follow_settings({}, false);
            return;
        }
        add_text(kind.label + ": " + found.summary);
        if (!found.found) {
            outcome_.end = CalibrationEnd::failed;
        }
        take_in(found);
        if (whole().found && job_.keep) {
            job_.keep(whole());
        }
        follow_settings(found.phase_tables, kind.name == "delay");
    }

    void take_in(const Calibration& found) {
        const auto append = [](auto& list, const auto& more) {
            list.insert(list.end(), more.begin(), more.end());
        };
        whole().found = whole().found || found.found;
        append(whole().warnings, found.warnings);
        append(whole().curves, found.curves);
        append(whole().changes, found.changes);
        for (const Calibration::PhaseTable& table : found.phase_tables) {
            std::erase_if(whole().phase_tables,
                          [&](const auto& earlier) { return earlier.arm == table.arm; });
            whole().phase_tables.push_back(table);
        }
        for (const auto& result : found.results) {
            std::erase_if(whole().results,
                          [&](const auto& earlier) { return earlier.first == result.first; });
            whole().results.push_back(result);
        }
        for (const auto& [key, value] : found.changes) {
            settings_.set(key, value);
        }
    }

    /// The displays stay open. New phase tables have no files yet, so they go straight in.
    void follow_settings(const std::vector<Calibration::PhaseTable>& tables, bool has_new_delay) {
        Bench& bench = job_.bench;
        bench.settle_s = settings_.number("bench.settle_s");
        if (!bench.counter || (has_new_delay && !is_simulated(settings_))) {
            bench.counter.reset();
            bench.counter = job_.services.open_counter(settings_);
        }
        const std::array slms{std::pair(Arm::a, &bench.slm_a), std::pair(Arm::b, &bench.slm_b)};
        Settings resolved = settings_;
        for (const auto& [arm, slm] : slms) {
            const PixelSize size_px = slm->renderer->profile().size_px;
            resolved.set(slm_key(arm) + ".size_px",
                         std::vector<double>{1.0 * size_px.width, 1.0 * size_px.height});
        }
        for (const auto& [arm, slm] : slms) {
            const SlmProfile& before = slm->renderer->profile();
            SlmProfile profile = read_slm_profile(resolved, arm, *job_.services.codecs);
            profile.share_px = before.share_px;
            profile.phase_by_grey_rad = before.phase_by_grey_rad;
            for (const Calibration::PhaseTable& table : tables) {
                if (table.arm == arm) {
                    profile.phase_by_grey_rad =
                        table.is_needed ? table.phase_by_grey_rad : std::vector<double>();
                }
            }
            slm->renderer = std::make_shared<HologramRenderer>(std::move(profile));
        }
    }

    ScanData scan_known_object(const Settings& settings) {
        const Progress progress = part_of_progress(1 - share_done_);
        const double start_s = job_.bench.clock->now_s();
        const ScratchFolder folder;
        ScanData data;
        const auto scan = Scan::start(job_.bench, settings, folder.path, *job_.services.codecs);
        ScanStatus status;
        while (!has_ended((status = scan->status()).state)) {
            progress.report(std::min(status.elapsed_s / settings.number("scan.budget_s"), 1.0));
            SteadyClock().wait(0.05, progress.stop);
        }
        // A scan counts its time from 0.
        job_.bench.clock->set_now(start_s + status.elapsed_s);
        if (status.state != ScanState::completed) {
            throw Fault(FaultKind::unavailable,
                        "The scan of the known object has failed. " + status.message);
        }
        scan->update(data);
        return data;
    }

    void check() {
        const auto worthwhile = std::ranges::find(whole().results, "worthwhile_size",
                                                  &std::pair<std::string, Measured>::first);
        const int size =
            std::clamp(static_cast<int>(worthwhile->second.value), 8, largest_check_size);
        const double budget_s = std::max(check_budget_s, 200 * job_.bench.settle_s);
        Settings settings = settings_;
        settings.set("scan.size", size);
        settings.set("scan.object", std::string(check_object));
        settings.set("scan.protocol", std::string(efficient_protocol));
        settings.set("scan.budget_s", SettingValue(budget_s));
        const Result result =
            reconstruct(scan_known_object(settings), read_reconstruction_options(settings), nullptr,
                        job_.progress.stop);
        const double error_rad = phase_error_rad(result.field, built_in_object(check_object, size));
        const double estimate_rad = result.estimated_error_rad.value_or(0);
        // First, since it is what the user has waited for.
        whole().summary.insert(
            0, fmt::format("Check: an efficient scan of {0} at {1} × {1} in {2:.0f} s has a true "
                           "phase error of "
                           "{3:.3f} rad{4}.\n\n",
                           check_object, size, budget_s, error_rad,
                           estimate_rad > 0
                               ? fmt::format(", and its own estimate is {:.3f} rad", estimate_rad)
                               : ""));
        whole().results.emplace_back("phase_error_rad", Measured{error_rad, 0});
        whole().results.emplace_back("estimated_error_rad", Measured{estimate_rad, 0});
        if (error_rad > std::max(doubtful_check_rad, 2 * estimate_rad)) {
            whole().warnings.emplace_back(
                "The known object came out worse than its error bars allow. Check that no sample "
                "is in "
                "the beam, that both SLMs lie in image planes of the crystal, and each one's "
                "phase_sign.");
        }
    }

    const CalibrationJob& job_;
    Settings settings_;
    CalibrationOutcome outcome_;
    double share_done_ = 0;
};

}  // namespace

CalibrationOutcome calibrate_all(const CalibrationJob& job) {
    return FullCalibration(job).run();
}

}  // namespace ghostphase
