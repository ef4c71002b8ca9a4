#include "core/review/joint_scan.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "core/base/error.hpp"
#include "core/measurement/response_span.hpp"
#include "core/reconstruction/background.hpp"
#include "core/reconstruction/blur.hpp"
#include "core/reconstruction/spectrum.hpp"

namespace ghostphase {
namespace {

/// The number that `joint` gives this pattern, which is enlarged and added if it is new.
int joint_reference(ScanData& joint, const std::shared_ptr<const RealImage>& phase_rad) {
    if (!phase_rad) {
        return 0;
    }
    const int size = joint.masks.size;
    const int factor = size / phase_rad->width();
    RealImage fine(size, size);
    for (int row = 0; row < size; ++row) {
        for (int column = 0; column < size; ++column) {
            fine(row, column) = (*phase_rad)(row / factor, column / factor);
        }
    }
    const auto known = std::ranges::find_if(
        joint.references, [&](const auto& other) { return other && *other == fine; });
    const auto number = static_cast<int>(known - joint.references.begin());
    if (known == joint.references.end()) {
        joint.references.push_back(std::make_shared<const RealImage>(std::move(fine)));
    }
    return number;
}

/// The records of `scan` with the numbers that its masks and references have in `joint`.
std::vector<Record> renumbered(const ScanData& scan, ScanData& joint) {
    std::vector<int> references;
    references.reserve(scan.references.size());
    for (const auto& phase_rad : scan.references) {
        references.push_back(joint_reference(joint, phase_rad));
    }
    const int size = scan.masks.size;
    const int factor = joint.masks.size / size;
    std::vector<Record> records = scan.records;
    for (Record& record : records) {
        Measurement& gate = record.measurement;
        gate.reference = references.at(gate.reference);
        // A coarser Hadamard mask is the finer one whose row and column are so many times its own.
        gate.mask = factor * (gate.mask / size * joint.masks.size + gate.mask % size);
        record.time_s += elapsed_s(joint);
    }
    if (!records.empty() && !joint.records.empty()) {
        records.front().gap_s = least_gap_s;
    }
    if (!joint.responses.empty() && (scan.responses.empty() || scan.responses[0]->start_s > 0)) {
        add_response(joint, {}, response_at(joint)->grating);  // a perfect one
    }
    for (const auto& span : scan.responses) {
        CellGrating grating = span->grating;
        grating.cell_px /= factor;
        grating.is_regular =
            grating.is_regular && std::lround(grating.cell_px) % grating.period_px == 0;
        joint.responses.push_back(std::make_shared<const ResponseSpan>(
            elapsed_s(joint) + span->start_s, span->response, grating));
    }
    return records;
}

/// Each scan has its own drift and background, so those are found before the scans are mixed.
std::vector<Counts> levelled_counts(const ScanData& scan, bool correct_drift) {
    Tally tally = tally_records(scan, correct_drift);
    fit_background(scan, tally);
    const std::vector<double> background = expected_background(scan.records);
    const std::vector<double>& gains = tally.gains;
    const Reading first =
        tally.readings.empty() ? Reading{.exposure_s = 1} : tally.readings.front();
    std::vector<Counts> all;
    for (std::size_t i = 0; i < scan.records.size(); ++i) {
        const Counts& gate = scan.records[i].counts;
        const double exposure_s = gate.dwell_s * (gains.empty() ? 1 : gains[i]);
        const double accidentals =
            background.empty() ? first.background / first.exposure_s * exposure_s : background[i];
        all.push_back(
            {.dwell_s = exposure_s, .coincidences = gate.coincidences, .accidentals = accidentals});
    }
    return all;
}

/// The rate of `other` over that of `base`, from the gates that both took; nothing if those hold
/// too little of the light.
std::optional<double> rate_by_common_gates(std::span<const Record> base,
                                           std::span<const Record> other) {
    struct Sums {
        std::array<double, 2> signal{};
        std::array<double, 2> exposure_s{};
    };
    std::map<std::tuple<int, int, Step>, Sums> gates;
    std::array<double, 2> totals{};
    for (const int side : {0, 1}) {
        for (const Record& record : side == 0 ? base : other) {
            const Measurement& gate = record.measurement;
            const double signal =
                record.counts.coincidences - record.counts.accidentals.value_or(0);
            Sums& sums = gates[{gate.reference, gate.mask, gate.step}];
            sums.signal.at(side) += signal;
            sums.exposure_s.at(side) += record.counts.dwell_s;
            totals.at(side) += signal;
        }
    }
    std::array<double, 2> rates{};
    std::array<double, 2> common{};
    for (const auto& [gate, sums] : gates) {
        const double weight = std::min(sums.exposure_s[0], sums.exposure_s[1]);
        for (int side = 0; side < 2 && weight > 0; ++side) {
            rates.at(side) += weight * sums.signal.at(side) / sums.exposure_s.at(side);
            common.at(side) += sums.signal.at(side);
        }
    }
    constexpr double counts_for_one_percent = 2e4;
    const bool is_enough = std::min(common[0], common[1]) > counts_for_one_percent ||
                           common[0] > totals[0] / 2 || common[1] > totals[1] / 2;
    return is_enough && rates[0] > 0 ? std::optional(rates[1] / rates[0]) : std::nullopt;
}

/// The same from the pictures. Each is projected on the same smooth one, so noise adds nothing.
double rate_by_pictures(ScanData data, std::span<const Record> base, std::span<const Record> other,
                        const std::stop_token& stop) {
    const auto picture = [&](std::span<const Record> records) {
        data.records.assign(records.begin(), records.end());
        return without_corner(reconstruct(data, {.correct_drift = false}, nullptr, stop).field);
    };
    const ComplexImage first = picture(base);
    const ComplexImage second = picture(other);
    // A pixel's neighbours stand in for it, so that it never meets its own noise.
    Complex on_first;
    Complex on_second;
    for (int row = 0; row + 1 < first.height(); ++row) {
        for (int column = 0; column + 1 < first.width(); ++column) {
            const Complex guide = std::conj(first(row + 1, column) + first(row, column + 1));
            on_first += first(row, column) * guide;
            on_second += second(row, column) * guide;
        }
    }
    return std::norm(on_second) / std::norm(on_first);
}

}  // namespace

bool share_masks(const ScanData& first, const ScanData& second) {
    return !first.explicit_masks && !second.explicit_masks &&
           (first.masks == second.masks ||
            (first.has_hadamard_masks() && second.has_hadamard_masks()));
}

JointScan join_scans(std::span<const ScanData> scans, bool correct_drift,
                     const std::stop_token& stop) {
    JointScan joint;
    joint.counted.masks = std::ranges::max_element(scans, {}, &ScanData::width)->masks;
    std::vector<std::vector<Record>> levelled;
    for (const ScanData& scan : scans) {
        throw_if_stopped(stop);
        std::vector<Record> records = renumbered(scan, joint.counted);
        joint.starts.push_back(joint.counted.records.size());
        joint.counted.records.insert(joint.counted.records.end(), records.begin(), records.end());
        const std::vector<Counts> counts = levelled_counts(scan, correct_drift);
        for (std::size_t i = 0; i < records.size(); ++i) {
            records[i].counts = counts[i];
            records[i].gain = {};  // it is in the dwell now
        }
        levelled.push_back(std::move(records));
    }
    joint.levelled = {.masks = joint.counted.masks,
                      .references = joint.counted.references,
                      .is_judged = true,
                      .responses = joint.counted.responses};
    const ScanData no_records = joint.levelled;
    for (const std::vector<Record>& records : levelled) {
        const auto common = rate_by_common_gates(levelled.front(), records);
        const double rate =
            common ? *common : rate_by_pictures(no_records, levelled.front(), records, stop);
        if (!(rate > 0) || !std::isfinite(rate)) {
            throw InputError(fmt::format(
                "Scan {} of those to be combined shows no light above its background. Leave it "
                "out.",
                joint.rates.size() + 1));
        }
        joint.rates.push_back(rate);
        for (Record record : records) {
            record.counts.dwell_s *= rate;
            joint.levelled.records.push_back(record);
        }
    }
    return joint;
}

}  // namespace ghostphase
