#include "core/scan/resume.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/error.hpp"
#include "core/bench/bench_settings.hpp"
#include "core/scan/referee.hpp"
#include "core/session/input_copies.hpp"
#include "core/session/session.hpp"

namespace ghostphase {
namespace {

bool is_same(const SettingSpec& spec, const Settings& first, const Settings& second) {
    if (spec.type == SettingType::path && first.file(spec.key) && second.file(spec.key)) {
        return have_same_content(*first.file(spec.key), *second.file(spec.key));
    }
    return first.value(spec.key) == second.value(spec.key);
}

std::vector<std::string> list_differences(const Settings& then, const Settings& now) {
    std::vector<std::string> differences;
    for (const SettingSpec& spec : now.schema().specs()) {
        if (is_below(spec.key, "bench") && !is_same(spec, then, now)) {
            differences.push_back(fmt::format("{} was {}, and is now {}.", spec.key,
                                              describe_value(then.value(spec.key)),
                                              describe_value(now.value(spec.key))));
        }
    }
    return differences;
}

/// A simulation is not hardware: where the user says nothing, it goes on as it was.
void continue_simulation(Settings& settings, const Settings& then) {
    for (const SettingSpec& spec : settings.schema().specs()) {
        if (is_below(spec.key, "bench") && !spec.names_device && !settings.is_given(spec.key)) {
            settings.set(spec.key, then.value(spec.key));
        }
    }
}

void extend(Settings& settings, const Path& folder, Outcome outcome, double extra_s) {
    if (outcome != Outcome::completed) {
        throw InputError(to_utf8(folder) +
                         ": this scan is not finished. Resume it first, and then extend it.");
    }
    settings.set(
        "scan.budget_s",
        planned_time_s(read_session(folder).data, settings.flag("scan.reject_outliers")) + extra_s);
    settings.set("scan.target_error_rad", SettingValue());
}

}  // namespace

ResumePlan plan_resume(const Path& folder, const Settings& own, double extra_s) {
    SessionInfo session = read_session_info(folder, own.shared_schema());
    // Like is compared with like: `own` has not met its screens yet.
    for (const std::string& key : session.derived_settings) {
        if (is_below(key, "bench") && own.schema().find(key) != nullptr && !own.has_value(key)) {
            session.settings.set(key, SettingValue());
        }
    }
    if (is_being_written(folder)) {
        refuse_as_being_written(folder);
    }
    if (is_simulated(session.settings) != is_simulated(own)) {
        throw InputError(fmt::format(
            "{}: bench.counter.driver was \"{}\" and is now \"{}\", and real and simulated counts "
            "cannot be mixed. Name the right bench with --bench; devices are never taken from a "
            "session.",
            to_utf8(folder), session.settings.text("bench.counter.driver"),
            own.text("bench.counter.driver")));
    }
    Settings settings = own;
    settings.take_section("scan", session.settings);
    if (own.is_given("scan.reject_outliers")) {
        settings.set("scan.reject_outliers", own.value("scan.reject_outliers"));
    }
    if (is_simulated(own)) {
        continue_simulation(settings, session.settings);
    }
    if (extra_s > 0) {
        extend(settings, folder, session.outcome, extra_s);
    }
    return {settings, list_differences(session.settings, settings)};
}

std::size_t missing_measurements(const Path& folder) {
    const Session session = read_session(folder);
    return judge(session.data, session.info.settings.flag("scan.reject_outliers"))
        .missing_measurements;
}

bool can_resume(const Path& folder) {
    try {
        return read_session_info(folder).outcome != Outcome::completed && !is_being_written(folder);
    } catch (const InputError&) {
        return false;
    }
}

}  // namespace ghostphase
