#include "core/lab/lab.hpp"

#include "core/analysis/saved_analysis.hpp"
#include "core/base/calendar.hpp"
#include "core/session/session.hpp"

namespace ghostphase {

Lab::Lab(LabServices given, const PostToMainThread& post)
    : services(std::move(given)),
      keeper(services),
      scans(services, keeper, post),
      calibrations(services, keeper, post),
      measurer(keeper, post),
      queue([this](const QueueEntry& entry) { start_queued(entry); }, post),
      settings_(services.schema),
      next_turn_(post),
      tabulator_(post) {
    after_each_scan_ = scans.finished.add([this] {
        // Also after a scan of the series was resumed by hand.
        if (series_ && to_utf8(scans.folder()).starts_with(series_->stem)) {
            untabulated_.push_back(*series_);
            tabulate();
        }
        if (queue.is_on()) {
            // Later, so that every face has seen one scan end before the next begins.
            next_turn_.run([](const std::stop_token& /*stop*/) {},
                           [this](const std::exception_ptr& /*none*/) { follow_scan(); });
        }
    });
}

void Lab::set_settings(Settings settings) {
    settings_ = std::move(settings);
    keeper.release_other_screens(settings_);
    settings_changed.notify();
}

void Lab::run_queue() {
    queue.set_on(true);
    if (!scans.is_active()) {
        queue.advance();
    }
}

void Lab::queue_series(const Settings& recipe, Series series, const std::string& notes) {
    const double duration_s = estimate_series_s(series, recipe, *services.codecs);
    const std::string start = to_utf8(sessions_folder / local_now("%Y-%m-%d_%H%M%S"));
    series.stem = start + '_';
    for (int number = 2; exists(series.table_file()); ++number) {
        series.stem = start + '-' + std::to_string(number) + '_';
    }
    if (!series.analysis.empty()) {
        // A copy, since a session's own changes with every click in Review.
        const SavedAnalysis analysis = read_analysis(series.analysis);
        series.analysis = to_path(series.stem + "analysis.json");
        make_folder(sessions_folder);
        save_analysis(series.analysis, analysis);
    }
    write_series_table(series, services);
    queue.add({.settings = recipe, .notes = notes, .duration_s = duration_s, .series = series});
}

void Lab::tabulate() {
    if (tabulator_.is_busy() || untabulated_.empty()) {
        return;
    }
    const auto table = std::make_shared<SeriesTable>();
    const Series series = untabulated_.front();
    untabulated_.pop_front();
    tabulator_.run(
        [this, series, table](const std::stop_token& stop) {
            *table = write_series_table(series, services, stop);
        },
        [this, series, table](const std::exception_ptr& failure) {
            if (failure) {
                queue.warned.notify("The series' table was not written. " + message_of(failure));
            } else {
                series_table_written.notify(series, *table);
            }
            tabulate();
        });
}

void Lab::follow_scan() {
    if (scans.is_active()) {
        return;
    }
    if (scans.status().state == ScanState::completed) {
        queue.advance();
    } else {
        queue.set_on(false);
    }
}

void Lab::start_queued(const QueueEntry& entry) {
    if (!queue.obstacle().empty()) {
        keeper.require_free();  // whoever has it may be mending it, and is not to be driven off
    }
    Settings settings = settings_;
    settings.take_section("scan", entry.settings);
    try {
        if (const auto& series = entry.series) {
            scans.start(series->settings(settings, series->next), series->folder(series->next),
                        entry.notes);
            series_ = series;
        } else {
            scans.start(settings, new_session_folder(sessions_folder), entry.notes);
        }
    } catch (const InputError&) {
        // An unplugged screen is bad input too. The recipe is to blame only if the bench opens for
        // the plainest of recipes.
        settings.take_section("scan", Settings(services.schema));
        settings.set("scan.size", 2);
        try {
            keeper.borrow("a scan", settings);
        } catch (const InputError& error) {
            throw Fault(FaultKind::unavailable, error.what());
        }
        throw;
    }
}

}  // namespace ghostphase
