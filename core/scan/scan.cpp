#include "core/scan/scan.hpp"

#include <fmt/core.h>

#include "core/base/text.hpp"
#include "core/holograms/hologram_renderer.hpp"
#include "core/holograms/slm_settings.hpp"
#include "core/measurement/objects.hpp"
#include "core/measurement/response_span.hpp"
#include "core/planning/planners.hpp"
#include "core/scan/bench_check.hpp"
#include "core/scan/referee.hpp"
#include "core/scan/scan_engine.hpp"

namespace ghostphase {
namespace {

/// Everything that can be checked and made before the session is touched.
struct Preparation {
    SessionInfo info;
    Recipe recipe;
    std::unique_ptr<Planner> planner;
    std::optional<ErrorTarget> target;
    Pattern object;
    SinglesGuard guard;
    std::optional<Response> response;
    CellGrating grating;

    /// With the bench's response holding from the next gate on.
    ScanData continuing(ScanData so_far) const {
        if (response) {
            add_response(so_far, *response, grating);
        }
        return so_far;
    }
};

/// With the defaults that depend on other things filled in, so that the session says what was done.
SessionInfo describe_session(const Bench& bench, const Settings& settings, const Recipe& recipe) {
    SessionInfo info{.settings = settings,
                     .devices = identify_devices(bench),
                     .simulated = bench.counts_are_simulated};
    info.settings.set("scan.method", method_name(read_reconstruction_options(settings).method));
    info.settings.set("scan.reference", reference_name(settings));
    info.settings.set("scan.masks.count", recipe.mask_count);
    for (const Slm& slm : {bench.slm_a, bench.slm_b}) {
        if (slm.renderer) {
            resolve_slm_settings(info.settings, slm.renderer->profile());
        }
    }
    for (const SettingSpec& spec : settings.schema().specs()) {
        if (info.settings.value(spec.key) != settings.value(spec.key)) {
            info.derived_settings.push_back(spec.key);
        }
    }
    return info;
}

Preparation prepare(const Bench& bench, const Settings& settings, const FileCodecs& codecs) {
    Recipe recipe = read_recipe(settings, codecs);
    recipe.overhead_s =
        bench.settle_s + bench.counter->gate_cost_s(recipe.dwell_s) - recipe.dwell_s;
    if (settings.flag("scan.save_tags") && !bench.counter->set_tag_sink(nullptr)) {
        throw InputError(
            "scan.save_tags is on, but this counter gives no time tags. Turn it off, or use a "
            "time tagger.");
    }
    std::optional<ErrorTarget> target;
    if (recipe.target_error_rad) {
        target = {*recipe.target_error_rad, read_reconstruction_options(settings)};
    }
    const auto profile_of = [](const Slm& slm) {
        return slm.renderer ? slm.renderer->profile() : SlmProfile();
    };
    return {
        .info = describe_session(bench, settings, recipe),
        .recipe = recipe,
        .planner = make_planner(recipe),
        .target = target,
        .object = object_pattern(load_object(settings, codecs), settings, profile_of(bench.slm_a)),
        .guard = SinglesGuard(settings),
        .response = read_response(settings),
        .grating = cell_grating(profile_of(bench.slm_b), recipe.masks.size, recipe.region)};
}

/// A real counter behind a simulated SLM is only being tried out, and retakes could mend nothing.
bool is_judged_live(const Bench& bench, const Settings& settings) {
    return settings.flag("scan.reject_outliers") &&
           (bench.counts_are_simulated || bench.slm_b.display->needs_frames());
}

/// The longest gate that the check before the scan may use, if there is to be one.
std::optional<double> longest_check_s(const Bench& bench, const Settings& settings,
                                      const ScanStatus& status) {
    const auto gates = static_cast<double>(status.measurements_planned - status.measurements_done);
    if (bench.counts_are_simulated || !is_judged_live(bench, settings) ||
        !settings.flag("bench.check_before_scan") ||
        !is_worth_checking(gates, status.remaining_s)) {
        return std::nullopt;
    }
    return 4 * status.remaining_s / gates;
}

}  // namespace

struct Scan::Parts {
    Parts(Bench bench, Preparation ready, std::unique_ptr<SessionWriter> session, ScanData so_far,
          const ScanOptions& options)
        : info(std::move(ready.info)),
          writer(std::move(session)),
          referee(so_far, is_judged_live(bench, info.settings)),
          queue(std::move(ready.planner), ready.target, referee.for_planner(so_far)),
          gates(std::move(bench), ready.object, ready.recipe.region),
          guard(ready.guard),
          progress(std::move(so_far), ready.object, queue.remainder(), ready.recipe.overhead_s) {
        const ScanStatus status = progress.status();
        writer->log().write(
            fmt::format("{} {} counts: about {} measurements in {} to go.",
                        status.measurements_done == 0 ? "Started with" : "Resumed with",
                        info.simulated ? "simulated" : "real",
                        queue.remainder().measurements + referee.retakes_waiting(),
                        format_duration(status.remaining_s)));
        for (const std::string& warning : gates.bench().warnings) {
            writer->log().write("Warning: " + warning);
        }
        const auto give_up_s =
            options.gives_up ? info.settings.optional_number("bench.give_up_s") : std::nullopt;
        const auto check_dwell_s = longest_check_s(gates.bench(), info.settings, status);
        thread = std::jthread([this, give_up_s, check_dwell_s] {
            gates.bench().counter->set_tag_sink(writer->tags());
            ScanEngine({queue, gates, guard, *writer, progress, control, &referee, check_dwell_s},
                       give_up_s)
                .run();
        });
    }

    SessionInfo info;
    std::mutex notes_mutex;
    std::unique_ptr<SessionWriter> writer;
    Referee referee;
    MeasurementQueue queue;
    GateTaker gates;
    SinglesGuard guard;
    ScanProgress progress;
    ScanControl control;
    std::jthread thread;
};

ScanEstimate estimate_scan(const Settings& settings, const FileCodecs& codecs) {
    const Recipe recipe = read_recipe(settings, codecs);
    const Remainder all = make_planner(recipe)->remainder({.masks = recipe.masks});
    return {all.measurements,
            all.dwell_s + static_cast<double>(all.measurements) * recipe.overhead_s};
}

std::unique_ptr<Scan> Scan::start(Bench bench, const Settings& settings, const Path& folder,
                                  const FileCodecs& codecs, const ScanOptions& options) {
    Preparation ready = prepare(bench, settings, codecs);
    ready.info.notes = options.notes;
    auto writer = SessionWriter::create(folder, ready.info);
    ScanData nothing_yet = ready.continuing({.masks = ready.recipe.masks});
    return std::unique_ptr<Scan>(new Scan(std::make_unique<Parts>(
        std::move(bench), std::move(ready), std::move(writer), std::move(nothing_yet), options)));
}

std::unique_ptr<Scan> Scan::resume(Bench bench, const Settings& settings, const Path& folder,
                                   const FileCodecs& codecs, const ScanOptions& options) {
    Preparation ready = prepare(bench, settings, codecs);
    auto writer = SessionWriter::reopen(folder);
    Session session = read_session(folder);
    ready.info.notes = session.info.notes;
    ready.info.start_time = session.info.start_time;
    ready.info.by_hand = session.info.by_hand;
    writer->note_resume(ready.info);
    session.data = ready.continuing(std::move(session.data));
    return std::unique_ptr<Scan>(new Scan(std::make_unique<Parts>(
        std::move(bench), std::move(ready), std::move(writer), std::move(session.data), options)));
}

Scan::Scan(std::unique_ptr<Parts> parts) : parts_(std::move(parts)) {}

Scan::~Scan() {
    stop();
    parts_->thread.join();
    parts_->gates.bench().counter->set_tag_sink(nullptr);
}

void Scan::pause() {
    if (parts_->control.apply(ScanEvent::pause)) {
        parts_->writer->log().write("Paused by the user.");
    }
}

void Scan::proceed() {
    if (parts_->control.apply(ScanEvent::proceed)) {
        parts_->writer->log().write("Continued by the user.");
    }
}

void Scan::stop() {
    parts_->control.request_stop();
}

void Scan::wait() const {
    parts_->control.await_end();
}

ScanStatus Scan::status() const {
    // The state first: whoever sees an ended one then sees all the records too.
    auto [state, message] = parts_->control.now();
    ScanStatus status = parts_->progress.status();
    status.state = state;
    status.message = std::move(message);
    status.has_unsaved_counts = status.has_unsaved_counts && state != ScanState::running;
    return status;
}

const Path& Scan::folder() const {
    return parts_->writer->folder();
}

void Scan::update(ScanData& copy) const {
    parts_->progress.update(copy);
}

std::vector<std::string> Scan::log_lines(std::size_t first) const {
    return parts_->writer->log().lines(first);
}

void Scan::set_notes(const std::string& notes) {
    const std::scoped_lock lock(parts_->notes_mutex);
    parts_->info.notes = notes;
    parts_->writer->set_notes(notes);
}

std::vector<Record> Scan::unsaved_records() const {
    return parts_->progress.unsaved_records();
}

void Scan::save_copy(const Path& new_folder) const {
    SessionInfo info = [this] {
        const std::scoped_lock lock(parts_->notes_mutex);
        return parts_->info;
    }();
    info.settings.set("scan.save_tags", SettingValue(false));  // they stay with the original
    const auto copy = SessionWriter::create(new_folder, std::move(info));
    copy->catch_up(parts_->progress.copy_with_unsaved());
    const std::string reason = "Saved as a copy of " + to_utf8(folder()) + ".";
    copy->log().write(reason);
    copy->finish(status().state == ScanState::completed ? Outcome::completed : Outcome::stopped,
                 reason);
}

}  // namespace ghostphase
