#include "core/lab/resumption.hpp"

#include "core/base/error.hpp"
#include "core/bench/bench_settings.hpp"
#include "core/session/input_copies.hpp"
#include "core/session/session.hpp"

namespace ghostphase {
namespace {

std::vector<std::string> check_recipe(const Settings& own, const Settings& session) {
    std::vector<std::string> warnings;
    for (const SettingSpec& spec : own.schema().specs()) {
        if (!is_below(spec.key, "scan") || !own.is_given(spec.key) ||
            spec.key == "scan.reject_outliers") {
            continue;
        }
        if (spec.type == SettingType::path && own.file(spec.key) && session.file(spec.key)) {
            // Only a warning, since the file may have been edited for the next scan meanwhile.
            if (!have_same_content(*own.file(spec.key), *session.file(spec.key))) {
                warnings.push_back(own.text(spec.key) + " is not the " + spec.key +
                                   " that this scan began with. It goes on with its own copy, " +
                                   session.text(spec.key) + '.');
            }
        } else if (own.value(spec.key) != session.value(spec.key)) {
            throw InputError(spec.key + " is " + describe_value(session.value(spec.key)) +
                             " in this session, and a resumed scan keeps its recipe. Leave the "
                             "setting out; --extend-s adds time to a finished scan.");
        }
    }
    return warnings;
}

}  // namespace

Resumption decide_resumption(const Path& folder, const Settings& own, double extra_s) {
    const SessionInfo session = read_session_info(folder, own.shared_schema());
    const std::vector<std::string> warnings = check_recipe(own, session.settings);
    Resumption resumption{.folder = folder,
                          .plan = {session.settings, {}},
                          .notes = session.notes,
                          .is_complete = session.outcome == Outcome::completed && extra_s == 0,
                          .warnings = warnings};
    if (resumption.is_complete && missing_measurements(folder) > 0) {
        // Without its bench, a finished scan still gets its result.
        resumption.is_complete = session.simulated != is_simulated(own);
        if (resumption.is_complete) {
            resumption.warnings.emplace_back(
                "To take the measurements that are left out again, name this scan's bench.");
        }
    }
    if (!resumption.is_complete) {
        resumption.plan = plan_resume(folder, own, extra_s);
        // How fast a simulation is played changes no count.
        std::erase_if(resumption.plan.differences, [](const std::string& line) {
            return line.starts_with("bench.simulator.speedup ");
        });
    }
    return resumption;
}

}  // namespace ghostphase
