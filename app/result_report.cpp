#include "app/result_report.hpp"

#include <fmt/core.h>

#include "core/base/text.hpp"
#include "core/judging/verdict.hpp"

namespace ghostphase {
namespace {

std::string describe_result(const Path& folder, const ResultBundle& bundle) {
    const Result& result = bundle.result;
    std::vector<std::string> lines = {fmt::format(
        "Reconstructed {} x {} pixels from {} measurements by the {} method.", result.field.width(),
        result.field.height(), result.measurements, method_name(result.method))};
    if (result.verdict) {
        lines.push_back(result.verdict->line);
    }
    if (result.dark_reference) {
        lines.push_back(fmt::format(
            "No picture: the reference is dark, so the numbers in {} do not show the object.",
            to_utf8(folder)));
        return join(lines, "\n");
    }
    if (!result.has_phase) {
        lines.emplace_back("These counts give the cosine image alone, and no phase.");
    }
    if (result.estimated_error_rad) {
        lines.push_back(fmt::format("Phase error estimated from the counts: {:.2g} rad",
                                    *result.estimated_error_rad));
    }
    if (bundle.phase_error_rad) {
        lines.push_back(fmt::format("Phase error against the object shown: {:.2g} rad",
                                    *bundle.phase_error_rad));
    }
    if (!bundle.processing.empty()) {
        lines.push_back("Processing: " + join(bundle.processing, "; "));
    }
    lines.push_back(fmt::format("The pictures are in {}; open {} first.", to_utf8(folder),
                                result.has_phase ? "phase.png" : "cos.png"));
    return join(lines, "\n");
}

}  // namespace

ResultReport report_result(const Path& folder, const ResultBundle& bundle) {
    ResultReport report{describe_result(folder, bundle), summarise_result(bundle),
                        bundle.warnings()};
    report.json["result"] = to_utf8(folder);
    return report;
}

}  // namespace ghostphase
