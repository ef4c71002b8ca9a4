#include "core/lab/counter_trial.hpp"

#include <algorithm>
#include <deque>
#include <mutex>
#include <nlohmann/json.hpp>
#include <utility>

#include "core/base/calendar.hpp"
#include "core/base/log.hpp"
#include "core/base/version.hpp"
#include "core/settings/json_text.hpp"
#include "core/settings/settings_file.hpp"

namespace ghostphase {

/// Listens to the log at its debug level, and keeps the first and the last lines of each check.
class CounterTrial::TrafficLog {
public:
    TrafficLog()
        : level_before_(program_log().level()),
          sink_(listening_sink(
              spdlog::level::debug,
              [this](spdlog::level::level_enum, const std::string& line) { keep(line); })) {
        program_log().set_level(spdlog::level::debug);
    }
    ~TrafficLog() { program_log().set_level(level_before_); }
    TrafficLog(const TrafficLog&) = delete;
    TrafficLog& operator=(const TrafficLog&) = delete;

    std::string take() {
        const std::scoped_lock lock(mutex_);
        std::string text = std::exchange(first_, {});
        if (lines_ > 2 * lines_at_each_end) {
            text += fmt::format("… {} lines are left out …\n", lines_ - 2 * lines_at_each_end);
        }
        for (const std::string& line : std::exchange(last_, {})) {
            text += line;
        }
        lines_ = 0;
        return text;
    }

private:
    static constexpr std::size_t lines_at_each_end = 150;

    void keep(const std::string& line) {
        // The log's own time is in whole seconds.
        std::string timed =
            fmt::format("{:8.4f}  {}\n", clock_.now_s(), line.substr(line.find("  ") + 2));
        const std::scoped_lock lock(mutex_);
        if (++lines_ <= lines_at_each_end) {
            first_ += timed;
            return;
        }
        last_.push_back(std::move(timed));
        if (last_.size() > lines_at_each_end) {
            last_.pop_front();
        }
    }

    SteadyClock clock_;
    std::mutex mutex_;
    std::string first_;
    std::deque<std::string> last_;
    std::size_t lines_ = 0;
    spdlog::level::level_enum level_before_;
    AttachedSink sink_;
};

CounterTrial::CounterTrial(BenchKeeper& keeper, const Settings& settings)
    : settings_(settings), log_(std::make_unique<TrafficLog>()) {
    const SteadyClock clock;
    try {
        loan_ = keeper.borrow_counter("the counter test", settings);
        add({"Opening", CounterCheck::Outcome::passed,
             fmt::format("It took {:.2g} s.", clock.now_s())});
    } catch (const BenchBusy&) {
        throw;
    } catch (const Fault& fault) {
        add({"Opening", CounterCheck::Outcome::failed, fault.what()});
    }
}

CounterTrial::~CounterTrial() = default;

void CounterTrial::run(const Progress& progress) {
    if (!loan_) {
        return;
    }
    const Bench& bench = loan_->bench;
    for (const Slm& slm : {bench.slm_a, bench.slm_b}) {
        slm.display->show(slm.prepare({}), progress.stop);  // lights a simulated counter
    }
    check_counter(bench, progress, [this](CounterCheck check) { add(std::move(check)); });
}

void CounterTrial::add(CounterCheck check) {
    traffic_ += fmt::format("\n-- {}\n{}", check.name, log_->take());
    checks_.push_back(std::move(check));
}

bool CounterTrial::has_passed() const {
    return std::ranges::count(checks_, CounterCheck::Outcome::failed, &CounterCheck::outcome) == 0;
}

std::string CounterTrial::summary() const {
    std::string text;
    for (const CounterCheck& check : checks_) {
        text +=
            fmt::format("{}: {}. {}\n", check.name, describe_outcome(check.outcome), check.detail);
    }
    return text + (has_passed() ? "No check failed." : "The counter failed the test.");
}

void CounterTrial::save_report(const Path& file) const {
#ifdef _WIN32
    constexpr std::string_view system = "Windows";
#else
    constexpr std::string_view system = "Linux";
#endif
    make_folder(file.parent_path());
    replace_file(
        file,
        fmt::format("Counter test by ghostphase {} on {}, {}\n\n{}\n\n== Settings\n{}\n"
                    "== Traffic, with the seconds since the start\n{}",
                    program_version(), system, utc_now(), summary(),
                    format_json(section_to_json(with_driver_defaults(settings_), "bench.counter")),
                    traffic_));
}

Path CounterTrial::usual_report_name() {
    return local_now("counter-test-%Y-%m-%d-%H%M%S.txt");
}

std::string_view describe_outcome(CounterCheck::Outcome outcome) {
    return outcome == CounterCheck::Outcome::passed   ? "passed"
           : outcome == CounterCheck::Outcome::failed ? "FAILED"
                                                      : "not tested";
}

}  // namespace ghostphase
