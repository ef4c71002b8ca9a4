#include "core/lab/calibration_runner.hpp"

#include "core/base/log.hpp"

namespace ghostphase {

void CalibrationRunner::start(const CalibrationKind& kind, const Settings& settings,
                              const Settings& options,
                              const std::function<void(const Calibration&)>& keep) {
    loan_ = keeper_.borrow("a calibration",
                           kind.bench_settings ? kind.bench_settings(settings) : settings);
    kind_ = &kind;
    share_done_ = 0;
    outcome_ = nullptr;
    failure_ = nullptr;
    program_log().info("Calibration \"{}\" has started.", kind.name);

    const auto found = std::make_shared<CalibrationOutcome>();
    worker_.run(
        [this, &kind, &bench = loan_->bench, settings, options, keep,
         found](const std::stop_token& stop) {
            const double start_s = bench.clock->now_s();
            const Progress progress{stop, [this](double share) { share_done_ = share; }};
            *found = kind.run({bench, settings, options, services_, progress, keep});
            found->bench_time_s = bench.clock->now_s() - start_s;
        },
        [this, found](const std::exception_ptr& failure) {
            failure_ = failure;
            if (failure) {
                program_log().error("Calibration \"{}\" has ended: {}", kind_->name,
                                    message_of(failure));
            } else {
                outcome_ = found;
                program_log().info("Calibration \"{}\": {}", kind_->name,
                                   found->calibration.summary);
                for (const std::string& warning : found->calibration.warnings) {
                    program_log().warn(warning);
                }
            }
            loan_.reset();
            finished.notify();
        });
    started.notify();
}

}  // namespace ghostphase
