#include "core/analysis/fitted_scan.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/judging/verdict.hpp"
#include "core/review/joint_scan.hpp"

namespace ghostphase {
namespace {

std::string both_paths(const Source& first, const Source& second) {
    return to_utf8(first.paths().front()) + " and " + to_utf8(second.paths().front());
}

bool have_same_noise(const ScanData& first, const ScanData& second) {
    const auto coincidences = [](const Record& record) { return record.counts.coincidences; };
    return std::ranges::equal(first.records, second.records, {}, coincidences, coincidences) &&
           std::ranges::all_of(first.records, is_whole, coincidences);
}

bool cover_same_square(const Source& first, const Source& second) {
    Placement other = second.placement();
    const Placement own = first.placement();
    other.width = own.width;
    other.height = own.height;
    const auto map = map_between(own, other);
    const auto stays = [&](double column, double row) {
        constexpr double most_shift_px = 0.25;
        const PicturePoint place = (*map)(column, row);
        return std::hypot(place.column - column, place.row - row) < most_shift_px;
    };
    return map && stays(0, 0) && stays(own.width, 0) && stays(0, own.height) &&
           stays(own.width, own.height);
}

void check_pair(const Source& first, const Source& second) {
    const char* reason = nullptr;
    if (first.info && second.info && first.is_simulated() != second.is_simulated()) {
        reason = "one is simulated and one is real";
    } else if (!share_masks(first.data, second.data)) {
        reason = "their masks differ. Random masks must have the same size and seed";
    } else if (first.data.responses.empty() != second.data.responses.empty()) {
        reason = "only one was taken with a measured bench.response";
    } else if (!first.data.responses.empty() && first.data.width() != second.data.width()) {
        reason = "with a measured bench.response, they must be of one size";
    } else if (!cover_same_square(first, second)) {
        reason = "they cover different parts of the sample. Compare them instead";
    } else if (have_same_noise(first.data, second.data)) {
        reason =
            "they hold the very same counts, which would be counted twice. Name each once, and "
            "give simulated repeats each their own bench.simulator.seed";
    }
    if (reason != nullptr) {
        throw InputError(
            fmt::format("{} cannot be fitted together: {}.", both_paths(first, second), reason));
    }
}

void check_together(const std::vector<SharedSource>& sources) {
    for (std::size_t i = 0; i < sources.size(); ++i) {
        const ScanData& data = sources[i]->data;
        const auto has_dwell = [](const Record& record) { return record.counts.dwell_s > 0; };
        if (!data.photon_counts || std::ranges::none_of(data.records, has_dwell)) {
            throw InputError(
                fmt::format("{} holds no photon counts, so it cannot be fitted with others.",
                            to_utf8(sources[i]->paths().front())));
        }
        for (std::size_t earlier = 0; earlier < i; ++earlier) {
            check_pair(*sources[earlier], *sources[i]);
        }
    }
}

}  // namespace

FittedScan fit_scans(const FitRequest& request, const std::stop_token& stop) {
    const std::vector<SharedSource>& sources = request.sources;
    std::shared_ptr<const ScanData> counted(sources.front(), &sources.front()->data);
    if (request.records < counted->records.size()) {
        auto start = std::make_shared<ScanData>(*counted);
        start->records.resize(request.records);
        counted = start;
    }
    std::shared_ptr<const ScanData> fitted = counted;
    ReconstructionOptions options = request.options;
    std::vector<double> rates;
    std::vector<std::string> warnings;
    std::shared_ptr<const Verdict> first_verdict;
    if (sources.size() > 1) {
        check_together(sources);
        std::vector<ScanData> scans;
        for (const SharedSource& source : sources) {
            const ScanData& data = scans.empty() ? *counted : source->data;
            const Verdict verdict = judge(data, options.reject_outliers);
            if (!verdict.left_out.empty()) {
                warnings.push_back(to_utf8(source->paths().front()) + ": " + verdict.line);
            }
            first_verdict = scans.empty() ? std::make_shared<Verdict>(verdict) : first_verdict;
            scans.push_back(accepted_rows(data, verdict).value_or(data));
        }
        JointScan joint = join_scans(scans, std::exchange(options.correct_drift, false), stop);
        if (const auto found = find_disagreement(joint, stop)) {
            warnings.push_back(fmt::format(
                "{} disagree: their pictures differ by {:.1f} times what their noise explains, so "
                "the sample or the bench has changed between them.",
                both_paths(*sources[found->first], *sources[found->second]), found->excess));
            if (!request.combine_anyway) {
                throw InputError(warnings.back() + " Compare them, and leave one out.");
            }
        }
        counted = std::make_shared<ScanData>(std::move(joint.counted));
        fitted = std::make_shared<ScanData>(std::move(joint.levelled));
        rates = joint.rates;
    }
    const auto result = std::make_shared<Result>(reconstruct(*fitted, options, nullptr, stop));
    if (first_verdict) {
        result->verdict = first_verdict;
    } else if (result->verdict) {
        ScanData accepted = accepted_rows(*counted, *result->verdict).value_or(*counted);
        accepted.is_judged = true;
        fitted = std::make_shared<ScanData>(std::move(accepted));
    }
    Placement placement = sources.front()->placement();
    placement.width = fitted->width();
    placement.height = fitted->height();
    return {request,   counted, fitted,   result,
            placement, rates,   warnings, FieldDraws(fitted, options, result)};
}

}  // namespace ghostphase
